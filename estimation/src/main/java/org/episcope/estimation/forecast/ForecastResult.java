package org.episcope.estimation.forecast;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.Peak;
import org.episcope.estimation.text.CsvText;
import org.episcope.estimation.text.Decimals;

/**
 * A forecast from one origin, with an {@link Outlook} for each scenario and target. The scenario with no changes comes
 * first.
 */
public record ForecastResult(Horizon horizon, List<Outlook> outlooks) {
    /** Combines models that have some targets in common. */
    public static ForecastResult combine(List<ForecastResult> models) {
        ForecastResult first = models.get(0);
        if (models.size() == 1) return first;
        List<Outlook> outlooks = new ArrayList<>();
        for (Outlook outlook : first.outlooks) {
            List<Outlook> all = models.stream()
                    .flatMap(model -> model.find(outlook.scenario().name(), outlook.target()).stream())
                    .toList();
            if (all.stream().anyMatch(other -> other.paths().length != outlook.paths().length))
                throw new IllegalArgumentException("forecasts that are combined must have the same number of samples");
            if (all.size() == models.size()) outlooks.add(Outlook.averaged(all));
        }
        if (models.stream().anyMatch(model -> !model.labels().equals(first.labels())))
            throw new IllegalArgumentException(
                    "forecasts that are combined need the same times, so their models need the same unit of time and dates");
        if (outlooks.isEmpty())
            throw new IllegalArgumentException("the models have no target in common; give their outputs one name");
        return new ForecastResult(first.horizon, outlooks);
    }

    /** Returns the time of each row ahead, as it is printed. */
    public List<String> labels() {
        return Arrays.stream(horizon.ends()).mapToObj(horizon.axis()::label).toList();
    }

    /** Returns the end of each of an outlook's own periods, as it is printed. */
    public List<String> labels(Outlook outlook) {
        return Arrays.stream(outlook.ends()).mapToObj(horizon.axis()::label).toList();
    }

    /** Returns the outlook of a target under a scenario. */
    public Optional<Outlook> find(String scenario, String target) {
        return outlooks.stream()
                .filter(outlook -> outlook.scenario().name().equals(scenario)
                        && outlook.target().equals(target))
                .findFirst();
    }

    private boolean hasScenarios() {
        return outlooks.stream()
                .anyMatch(outlook -> !outlook.scenario().changes().isEmpty());
    }

    /**
     * Returns the CSV header line of the hubverse's long format, which begins with the given columns that identify a
     * series.
     */
    public String csvHeader(List<String> groupColumns) {
        return CsvText.header(Stream.of(
                        groupColumns,
                        hasScenarios() ? List.of("scenario") : List.<String>of(),
                        List.of(
                                "origin_date",
                                "target",
                                "horizon",
                                "target_end_date",
                                "output_type",
                                "output_type_id",
                                "value"))
                .flatMap(List::stream)
                .toList());
    }

    /** Returns the rows as CSV, each beginning with the given cells that identify the series. */
    public String csvRows(List<String> group) {
        StringBuilder text = new StringBuilder();
        List<String> levels =
                ForecastOptions.LEVELS.stream().map(Decimals::text).toList();
        for (Outlook outlook : outlooks) {
            String prefix = Stream.of(
                            group,
                            hasScenarios() ? List.of(outlook.scenario().name()) : List.<String>of(),
                            List.of(horizon.axis().label(horizon.origin()), outlook.target()))
                    .flatMap(List::stream)
                    .map(cell -> CsvText.cell(cell) + ",")
                    .collect(Collectors.joining());
            List<String> labels = labels(outlook);
            for (int k = 0; k < labels.size(); k++) {
                String row = prefix + (horizon.ends().length - labels.size() + k + 1) + "," + labels.get(k);
                for (int q = 0; q < levels.size(); q++)
                    append(text, row + ",quantile," + levels.get(q), outlook.quantiles()[k][q]);
                for (int path = 0; path < outlook.paths().length; path++)
                    append(text, row + ",sample," + (path + 1), outlook.paths()[path][k]);
            }
        }
        return text.toString();
    }

    private static void append(StringBuilder text, String row, double value) {
        text.append(row)
                .append(',')
                .append(Double.isFinite(value) ? Decimals.text(value) : "")
                .append('\n');
    }

    /** Returns the peak of an outlook's paths, if it has any. */
    public Optional<Peak> peak(Outlook outlook) {
        if (outlook.paths().length == 0 || outlook.kind() == Outlook.Kind.TOTAL) return Optional.empty();
        List<String> labels = labels(outlook);
        int[] rows = Arrays.stream(outlook.paths())
                .mapToInt(path -> IntStream.range(0, path.length)
                        .reduce((best, k) -> path[k] > path[best] ? k : best)
                        .orElseThrow())
                .toArray();
        double[] sizes = IntStream.range(0, rows.length)
                .mapToDouble(path -> outlook.paths()[path][rows[path]])
                .sorted()
                .toArray();
        Arrays.sort(rows);
        int middle = rows.length / 2;
        int low = (int) (0.025 * rows.length);
        int high = rows.length - 1 - low;
        return Optional.of(new Peak(
                labels.get(rows[middle]),
                labels.get(rows[low]),
                labels.get(rows[high]),
                sizes[middle],
                sizes[low],
                sizes[high],
                Arrays.stream(rows).filter(row -> row == labels.size() - 1).count() / (double) rows.length));
    }

    /**
     * Returns the names of the scenarios that have no effect, in that all their quantiles equal those of the forecast
     * with no changes.
     */
    public List<String> idleScenarios() {
        Map<String, List<double[][]>> quantiles = outlooks.stream()
                .collect(Collectors.groupingBy(
                        outlook -> outlook.scenario().name(),
                        LinkedHashMap::new,
                        Collectors.mapping(Outlook::quantiles, Collectors.toList())));
        Object[] unchanged = quantiles.values().iterator().next().toArray();
        return quantiles.entrySet().stream()
                .skip(1)
                .filter(entry -> Arrays.deepEquals(entry.getValue().toArray(), unchanged))
                .map(Map.Entry::getKey)
                .toList();
    }
}
