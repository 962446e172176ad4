package org.episcope.estimation;

import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.episcope.estimation.HubConfig.Node;
import org.episcope.estimation.forecast.Outlook;
import org.episcope.estimation.run.Mixture;
import org.episcope.estimation.text.Decimals;
import org.episcope.estimation.text.Text;

/** One target of one of a hub's modelling tasks. It turns a series' forecast into the rows that the task allows. */
final class HubTask {
    private static final List<String> TYPES = List.of("quantile", "median", "sample");

    private final HubConfig hub;
    private final Node ids;
    private final Node types;
    private final String output;
    private final String target;
    private final LocalDate round;
    private final ChronoUnit step;

    /**
     * The value of each task ID that is the same in every row. Of the other task IDs, {@code byColumn} holds those that
     * identify a series, and {@code endColumn} is the one for the last day of a period.
     */
    private final Map<String, String> fixed = new HashMap<>();

    private final Map<String, Integer> byColumn = new HashMap<>();
    private String endColumn = "";

    /** The values of each task ID that have been written. */
    private final Map<String, Set<String>> written = new HashMap<>();

    private int clamped;

    static List<String> targetsOf(Node task) {
        return task.get("target_metadata").items().stream()
                .map(target -> target.get("target_id").text())
                .toList();
    }

    HubTask(
            HubConfig hub,
            Node task,
            String output,
            String target,
            String roundColumn,
            LocalDate round,
            List<String> groupColumns) {
        this.hub = hub;
        this.output = output;
        this.target = target;
        this.round = round;
        ids = task.get("task_ids");
        types = task.get("output_type");
        Node about = task.get("target_metadata").items().get(targetsOf(task).indexOf(target));
        step = Map.of("day", ChronoUnit.DAYS, "week", ChronoUnit.WEEKS, "month", ChronoUnit.MONTHS)
                .getOrDefault(about.get("time_unit").text(), ChronoUnit.FOREVER);
        if (step == ChronoUnit.FOREVER
                || ids.get("horizon").allowed().isEmpty()
                || !ids.get("horizon").allowed().stream().allMatch(text -> text.matches("-?\\d{1,4}")))
            throw hub.error(Text.quote(target)
                    + " is not a forecast for some days, weeks or months ahead, which is all that Episcope submits");
        about.get("target_keys")
                .keys()
                .forEach(key -> fixed.put(key, about.get("target_keys").get(key).text()));
        if (ids.get(roundColumn).exists()) fixed.put(roundColumn, round.toString());
        List<String> open = new ArrayList<>();
        for (String id : ids.keys()) {
            List<String> allowed = ids.get(id).allowed();
            if (fixed.containsKey(id) || id.equals("horizon") || allowed.isEmpty()) continue;
            if (groupColumns.contains(id)) byColumn.put(id, groupColumns.indexOf(id));
            else if (id.matches("target_(end_)?date")) endColumn = id;
            else if (allowed.size() == 1) fixed.put(id, allowed.get(0));
            else open.add(id);
        }
        if (open.size() == 1 && groupColumns.size() == 1 && byColumn.isEmpty()) byColumn.put(open.remove(0), 0);
        if (!open.isEmpty())
            throw hub.error("the hub identifies each forecast by its " + Text.quote(open)
                    + "; give the table such a column, and name it with --by");
        if (byColumn.size() < groupColumns.size() && !byColumn.isEmpty())
            throw hub.error("the hub does not tell forecasts apart by all of " + Text.quote(groupColumns));
        for (String type : types.keys()) {
            if (isRequired(type) && !TYPES.contains(type))
                throw hub.error(Text.quote(target) + " requires the output type " + Text.quote(type)
                        + ", and Episcope writes " + Text.quote(TYPES));
        }
    }

    /**
     * Returns whether the hub requires an output type. Schema version 4 says so in {@code is_required}, and earlier
     * versions say so under the type's IDs.
     */
    private boolean isRequired(String type) {
        Node node = types.get(type);
        return node.get("is_required").exists()
                ? node.get("is_required").text().equals("true")
                : !node.get("output_type_id").get("required").items().isEmpty()
                        || node.get("output_type_id_params")
                                .get("is_required")
                                .text()
                                .equals("true");
    }

    private LocalDate end(String horizon) {
        return round.plus(Integer.parseInt(horizon), step);
    }

    int periodsAfter(LocalDate lastRow) {
        return ids.get("horizon").allowed().stream()
                .mapToInt(horizon -> (int) step.between(lastRow, end(horizon)))
                .max()
                .orElse(1);
    }

    int samples() {
        return (int) types.get("sample")
                .get("output_type_id_params")
                .get("min_samples_per_task")
                .number(0);
    }

    /** Returns the submission's rows for one series, given the values that identify it and its index. */
    List<Map<String, String>> rows(List<String> group, int series, Forecast forecast) {
        List<Map<String, String>> rows = new ArrayList<>();
        List<String> ends = forecast.labels(output);
        if (ends.size() > 1
                && !LocalDate.parse(ends.get(0))
                        .plusDays(1)
                        .plus(1, step)
                        .minusDays(1)
                        .toString()
                        .equals(ends.get(1)))
            throw hub.error(Text.quote(target) + " is counted in "
                    + step.toString().toLowerCase(Locale.ROOT) + ", and `" + output + "` is not");
        if (byColumn.isEmpty() && series > 0) throw hub.error("the hub takes one series, and the table has several");
        for (String horizon : ids.get("horizon").allowed()) {
            Map<String, String> task = new HashMap<>(fixed);
            byColumn.forEach((id, position) -> task.put(id, group.get(position)));
            task.put("horizon", horizon);
            if (!endColumn.isEmpty()) task.put(endColumn, end(horizon).toString());
            int period = ends.indexOf(end(horizon).toString());
            if (period < 0
                    || task.entrySet().stream()
                            .anyMatch(id -> !ids.get(id.getKey()).allowed().contains(id.getValue()))) continue;
            task.forEach((id, value) ->
                    written.computeIfAbsent(id, unused -> new HashSet<>()).add(value));
            for (String type : TYPES) {
                if (!types.get(type).exists()) continue;
                values(type, series, forecast, period).forEach((id, value) -> {
                    Map<String, String> row = new HashMap<>(task);
                    row.putAll(Map.of(
                            "output_type",
                            type,
                            "output_type_id",
                            id,
                            "value",
                            text(value, types.get(type).get("value"))));
                    rows.add(row);
                });
            }
        }
        return rows;
    }

    private Map<String, Double> values(String type, int series, Forecast forecast, int period) {
        Map<String, Double> values = new LinkedHashMap<>();
        if (type.equals("median")) return Map.of("NA", forecast.quantile(output, period + 1, 0.5));
        if (type.equals("quantile")) {
            double[] levels =
                    Forecast.levels().stream().mapToDouble(Mixture::deviations).toArray();
            double[] quantiles = Forecast.levels().stream()
                    .mapToDouble(level -> forecast.quantile(output, period + 1, level))
                    .toArray();
            Node offered = types.get(type).get("output_type_id");
            Stream.of("required", "optional")
                    .flatMap(key -> offered.get(key).items().stream())
                    .sorted(Comparator.comparingDouble(level -> level.number(Double.NaN)))
                    .forEach(level -> values.put(
                            level.text(),
                            Outlook.interpolate(levels, quantiles, Mixture.deviations(level.number(Double.NaN)))));
            return values;
        }
        Node rules = types.get(type).get("output_type_id_params");
        double[][] paths = forecast.samples(output);
        if (paths.length < samples()
                || paths.length > rules.get("max_samples_per_task").number(Double.POSITIVE_INFINITY))
            throw hub.error("the hub takes from " + samples() + " to "
                    + rules.get("max_samples_per_task").text() + " samples; leave out --samples");
        // The hub reads rows with the same sample number as one joint draw. The series are forecast independently, so
        // each gets its own numbers, unless the hub asks for samples that are joint across series.
        boolean isApart = !rules.get("compound_taskid_set").exists()
                || rules.get("compound_taskid_set").texts().containsAll(byColumn.keySet());
        for (int path = 0; path < paths.length; path++)
            values.put(Long.toString((isApart ? (long) series * paths.length : 0) + path + 1), paths[path][period]);
        return values;
    }

    private String text(double value, Node rules) {
        if (!Double.isFinite(value))
            throw hub.error("a value of " + Text.quote(target) + " is not a number, so there is no submission");
        double inside = Math.max(
                rules.get("minimum").number(Double.NEGATIVE_INFINITY),
                Math.min(rules.get("maximum").number(Double.POSITIVE_INFINITY), value));
        if (Math.abs(inside - value) > 1e-9) clamped++;
        return Decimals.text(rules.get("type").text().equals("integer") ? Math.rint(inside) : inside);
    }

    /**
     * Throws if the submission lacks a required value. Otherwise returns notes on omitted horizons and clamped values.
     */
    List<String> check() {
        for (String id : ids.keys()) {
            List<String> lacking = ids.get(id).get("required").texts().stream()
                    .filter(value -> !fixed.containsKey(id)
                            && !written.getOrDefault(id, Set.of()).contains(value))
                    .toList();
            if (!lacking.isEmpty())
                throw hub.error("the hub requires " + Text.quote(lacking) + " as `" + id + "` of " + Text.quote(target)
                        + ", and there is no such forecast");
        }
        List<String> notes = new ArrayList<>();
        List<String> left = ids.get("horizon").allowed().stream()
                .filter(value -> !written.getOrDefault("horizon", Set.of()).contains(value))
                .toList();
        if (!left.isEmpty())
            notes.add(Text.quote(target) + " leaves out the optional horizon " + Text.list(left, 8)
                    + ", which is not among the periods that are forecast");
        if (clamped > 0)
            notes.add(Text.count(clamped, "value") + " of " + Text.quote(target)
                    + " lay outside the range that the hub allows; the nearest allowed value is submitted");
        return notes;
    }
}
