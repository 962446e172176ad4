package org.episcope.estimation;

import java.nio.file.Path;
import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.episcope.estimation.HubConfig.Node;
import org.episcope.estimation.text.CsvText;
import org.episcope.estimation.text.Text;

/**
 * The submission file for one round of a forecast hub. The round is the earliest one that is dated after the last row
 * of data, and not before the data's latest publication.
 */
final class HubSubmission {
    private static final String DATE = "\\d{4}-\\d\\d-\\d\\d";

    private final HubConfig hub;
    private final String modelId;
    private final LocalDate round;
    private final LocalDate lastRow;
    private final Set<String> columns = new LinkedHashSet<>();
    private final List<HubTask> tasks = new ArrayList<>();
    private final List<Map<String, String>> rows = new ArrayList<>();
    private final List<String> unknownSeries = new ArrayList<>();
    private int series;

    /** Checks the options, and returns the hub's target for each output. */
    static Map<String, String> targets(List<String> pairs, String modelId) {
        if (!modelId.matches("\\w+-\\w+"))
            throw new IllegalArgumentException(
                    "--hub needs --model-id TEAM-MODEL: two names of letters, digits and underscores, with one hyphen between them");
        if (pairs.isEmpty() || !pairs.stream().allMatch(pair -> pair.matches("[^=]+=.+")))
            throw new IllegalArgumentException(
                    "--hub needs --hub-target NAME=TARGET, which says what the hub calls an output");
        Map<String, String> targets = new LinkedHashMap<>();
        pairs.forEach(pair -> targets.put(pair.split("=", 2)[0].strip(), pair.split("=", 2)[1].strip()));
        if (Set.copyOf(targets.values()).size() < pairs.size())
            throw new IllegalArgumentException("--hub-target names an output or a target twice");
        return targets;
    }

    HubSubmission(HubConfig hub, Map<String, String> targets, String modelId, DataSet data) {
        this.hub = hub;
        this.modelId = modelId;
        lastRow = data.lastDate().orElseThrow(() -> new DataException("--hub needs a table with dates"));
        LocalDate earliest = data.publications().stream()
                .filter(text -> text.matches(DATE))
                .map(LocalDate::parse)
                .reduce(lastRow.plusDays(1), (one, other) -> one.isAfter(other) ? one : other);
        TreeMap<String, Node> rounds = new TreeMap<>();
        for (Node each : hub.tasks.get("rounds").items()) {
            String id = each.get("round_id").text();
            if (!each.get("round_id_from_variable").text().equals("true")) rounds.put(id, each);
            else
                each.get("model_tasks")
                        .items()
                        .forEach(
                                task -> task.get("task_ids").get(id).allowed().forEach(date -> rounds.put(date, each)));
        }
        rounds.keySet().removeIf(id -> !isDate(id));
        Map.Entry<String, Node> next = rounds.ceilingEntry(earliest.toString());
        if (next == null)
            throw hub.error("no round is dated " + earliest + " or later"
                    + (rounds.isEmpty() ? "" : "; the last is " + rounds.lastKey()));
        round = LocalDate.parse(next.getKey());
        if (ChronoUnit.DAYS.between(earliest, round) > 31)
            throw hub.error("the data end on " + lastRow + ", and the next round is not until " + round);
        List<Node> all = next.getValue().get("model_tasks").items();
        all.forEach(task -> columns.addAll(task.get("task_ids").keys()));
        columns.addAll(List.of("output_type", "output_type_id", "value"));
        List<String> offered =
                all.stream().flatMap(task -> HubTask.targetsOf(task).stream()).toList();
        for (Map.Entry<String, String> target : targets.entrySet()) {
            if (!offered.contains(target.getValue()))
                throw hub.error(
                        "there is no target " + Text.quote(target.getValue()) + "; there are " + Text.quote(offered));
            for (Node task : all) {
                if (HubTask.targetsOf(task).contains(target.getValue()))
                    tasks.add(new HubTask(
                            hub,
                            task,
                            target.getKey(),
                            target.getValue(),
                            next.getValue().get("round_id").text(),
                            round,
                            data.groupColumns()));
            }
        }
        for (Node task : all) {
            for (String target :
                    task.get("task_ids").get("target").get("required").texts()) {
                if (!targets.containsValue(target))
                    throw hub.error(
                            "the target " + Text.quote(target) + " is required; give it an output with --hub-target");
            }
        }
    }

    /** Returns the number of periods from the last row of data to the hub's furthest horizon. */
    int periods() {
        return tasks.stream().mapToInt(task -> task.periodsAfter(lastRow)).max().orElse(1);
    }

    int samples() {
        return tasks.stream().mapToInt(HubTask::samples).max().orElse(0);
    }

    void add(List<String> group, Forecast forecast) {
        int before = rows.size();
        for (HubTask task : tasks) rows.addAll(task.rows(group, series, forecast));
        series++;
        if (rows.size() == before) unknownSeries.add(SeriesNames.of(group));
    }

    /** Returns the path at which the hub expects the file. */
    Path file() {
        return hub.outputFolder.resolve(modelId).resolve(round + "-" + modelId + ".csv");
    }

    /** Checks that the submission has everything that the hub requires, and returns the file's text. */
    String csv(Messages messages) {
        if (rows.isEmpty())
            throw hub.error("no series and date of the forecast is among the hub's tasks; the series are "
                    + Text.quote(unknownSeries));
        tasks.forEach(task -> task.check().forEach(messages::note));
        if (!unknownSeries.isEmpty())
            messages.warn("the hub has no task for " + Text.quote(unknownSeries) + ", which the file leaves out");
        StringBuilder text = new StringBuilder(CsvText.header(List.copyOf(columns)));
        for (Map<String, String> row : rows)
            text.append(String.join(
                            ",",
                            columns.stream()
                                    .map(column -> row.getOrDefault(column, "NA"))
                                    .map(cell -> cell.matches("-?[\\d.]+") ? cell : CsvText.cell(cell))
                                    .toList()))
                    .append('\n');
        return text.toString();
    }

    private static boolean isDate(String text) {
        try {
            return LocalDate.parse(text).toString().equals(text);
        } catch (DateTimeParseException other) {
            return false;
        }
    }
}
