package org.episcope.estimation;

import static org.episcope.estimation.text.TextTable.number;
import static org.episcope.estimation.text.TextTable.range;
import static org.episcope.estimation.text.TextTable.table;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.episcope.estimation.run.ResultColumns;
import org.episcope.estimation.run.RunResult;
import org.episcope.estimation.text.Text;
import org.episcope.runtime.Description;

/** Sums up a result in a few lines that fit a terminal. */
final class Summaries {

    private Summaries() {}

    static String of(RunResult result) {
        ResultColumns columns = result.columns();
        Description names = columns.description();
        int last = result.rows().size() - result.forecastRows() - 1;
        if (last < 0) return "No row has an estimate.\n";
        String interval = columns.isGuaranteed() ? "guaranteed bounds" : "95% interval";
        List<List<String>> rows = new ArrayList<>(List.of(List.of("", "estimate", interval)));
        // List the derived values, such as Rt, first, because they interest most readers.
        int firstDerived = names.estimates().size() - names.derived().size();
        for (int k = 0; k < names.estimates().size(); k++) {
            int i = (k + firstDerived) % names.estimates().size();
            rows.add(line(names.estimates().get(i), result.rows().get(last), i * columns.stride(), columns.stride()));
        }
        int width = columns.stride() == 3 ? 3 : 2;
        String text = "Estimates at " + when(result, last) + ", the last of " + Text.count(last + 1, "row") + ":\n"
                + table(rows.stream().map(row -> row.subList(0, width)).toList());
        if (result.forecastRows() == 0) return text;
        List<List<String>> ahead = new ArrayList<>(List.of(List.of("", "forecast", interval)));
        for (int j = 0; j < names.outputs().size(); j++) {
            for (int row = last + 1; row < result.rows().size(); row++)
                ahead.add(line(
                        names.outputs().get(j) + " at " + when(result, row),
                        result.rows().get(row),
                        columns.output(j) + 1,
                        columns.predictions()));
        }
        return text + "\n"
                + table(ahead.stream().map(row -> row.subList(0, width)).toList());
    }

    private static String when(RunResult result, int row) {
        return (result.axis().isDated() ? "" : "time ") + result.label(row);
    }

    private static List<String> line(String name, double[] row, int at, int count) {
        if (count != 3) return List.of(name, number(row[at]), "");
        // Print no interval if either limit is undefined. One limit alone would mislead: a halving time of "9 days or
        // more" hides that cases may not be falling at all.
        boolean isOpen = Double.isNaN(row[at + 1]) || Double.isNaN(row[at + 2]);
        return List.of(name, number(row[at]), isOpen ? "no finite interval" : range(row[at + 1], row[at + 2]));
    }

    static String of(Forecast forecast) {
        StringBuilder text = new StringBuilder();
        for (String scenario : forecast.scenarios()) {
            Forecast own = forecast.under(scenario);
            for (String target : own.targets().subList(0, Math.min(own.targets().size(), 4))) {
                List<String> ends = own.labels(target);
                List<List<String>> rows =
                        new ArrayList<>(List.of(List.of("period ending", "median", "50% interval", "95% interval")));
                for (int k = ends.size(), stride = (k + 6) / 7; k > 0; k -= stride)
                    rows.add(
                            1,
                            List.of(
                                    ends.get(k - 1),
                                    number(own.quantile(target, k, 0.5)),
                                    range(own.quantile(target, k, 0.25), own.quantile(target, k, 0.75)),
                                    range(own.quantile(target, k, 0.025), own.quantile(target, k, 0.975))));
                text.append(text.isEmpty() ? "" : "\n")
                        .append("Forecast of " + target
                                + (forecast.scenarios().size() > 1 ? " in the scenario " + scenario : "") + ":\n")
                        .append(table(rows));
            }
        }
        return text.toString();
    }

    static String of(List<Score> scores) {
        List<List<String>> rows =
                new ArrayList<>(List.of(List.of("", "forecasts", "relative score", "inside 50%", "inside 95%")));
        Stream.concat(
                        scores.stream().filter(score -> score.horizon() == 0),
                        scores.stream().filter(score -> score.horizon() > 0))
                .forEach(score -> rows.add(List.of(
                        score.target() + (score.horizon() == 0 ? ", all horizons" : ", " + score.horizon() + " ahead"),
                        number(score.forecasts()),
                        number(score.relative()),
                        Math.round(100 * score.within50()) + "%",
                        Math.round(100 * score.within95()) + "%")));
        return "Scores of the past forecasts:\n" + table(rows)
                + "The relative score is the weighted interval score over that of a flat forecast, so under 1 is better.\n";
    }
}
