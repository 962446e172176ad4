package org.episcope.estimation;

import java.io.IOException;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.episcope.estimation.Settings.Option;
import org.episcope.estimation.forecast.Replay;
import org.episcope.estimation.series.RowEvidence;
import org.episcope.estimation.table.Line;
import org.episcope.estimation.table.Source;
import org.episcope.estimation.text.CsvText;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link Job} on a table that is too large for one machine, a few series at a time, with the same results as for
 * the whole table. It is immutable and serializable.
 *
 * <p>How a series is parsed depends on the other series, because the time format, the decimal mark, the reporting
 * period and the time origin are inferred from the whole table. Each series is therefore read together with a small
 * sample of the table that leads to the same inferences. The sample has one row for each key that {@link #evidence}
 * returns.
 *
 * <p>The caller collects that sample and passes it to {@link #withSample}, groups the rows by {@link #seriesOf}, and
 * passes the groups to {@link #run}. A row is a list of cells as text, with the empty string for a missing cell.
 */
@SuppressWarnings("serial") // The collections are serializable ones.
public final class SplitTable implements Serializable {
    private static final long serialVersionUID = 1L;

    /** How many of a table's first rows the reader looks at to find the roles of its columns. */
    public static final int FIRST_ROWS = 60;

    private static final String NAME = "the table";
    private static final Pattern PLACE = Pattern.compile(NAME + "(?::(\\d+))?: ");

    /** The options that need all series at once, each with advice on what to do instead. */
    private static final Map<Option, String> REFUSED = Map.of(
            Option.SHARED,
                    "fit the shared unknowns with the command on some of the series, and give the result to --parameters",
            Option.CALIBRATE, "run the command on one machine",
            Option.HUB, "run the command on one machine",
            Option.AS_OF,
                    "the reporting delay is estimated from all of them, so keep each time's latest value, or run the command",
            Option.SUM, "add up the rows first",
            Option.EACH_COLUMN, "give the table a row for each series and time, and use --by");

    private final Job.Command command;
    private final List<String> columns;
    private final char separator;
    private final List<RowEvidence> evidence;
    private final List<List<String>> sample;

    /**
     * The result of one series.
     *
     * @param header the CSV header, or the empty string if there are no rows
     * @param csv the rows as the command prints them; none in a backtest, whose {@code scores} are pooled by {@link #pooled}
     * @param failure why the series has no result, or the empty string
     */
    public record Part(
            List<String> series,
            String header,
            String csv,
            List<Score> scores,
            List<String> notes,
            List<String> warnings,
            String failure) {}

    private SplitTable(
            Job.Command command,
            List<String> columns,
            char separator,
            List<RowEvidence> evidence,
            List<List<String>> sample) {
        this.command = command;
        this.columns = List.copyOf(columns);
        this.separator = separator;
        this.evidence = List.copyOf(evidence);
        this.sample = sample.stream().map(List::copyOf).toList();
    }

    /**
     * Detects the roles of a table's columns, and throws if the job needs all series at once.
     *
     * @param separator the field separator of the table's file, which helps to infer the decimal mark; a comma if there
     *     is no such file
     */
    public static SplitTable of(
            Job job, Job.Command command, List<String> columns, char separator, List<List<String>> firstRows) {
        check(job, command);
        SplitTable bare = new SplitTable(command, columns, separator, List.of(), firstRows);
        List<RowEvidence> evidence = new ArrayList<>();
        try {
            for (JobModel model : job.models)
                evidence.add(model.reader(job.settings).evidence(bare.source(firstRows), columns.size()));
        } catch (IOException failure) {
            throw Assignments.unreadable(NAME, failure);
        }
        return new SplitTable(command, columns, separator, evidence, firstRows);
    }

    /** Refuses a job that needs all series at once, or whose settings do not suit the command. */
    public static void check(Job job, Job.Command command) {
        for (Option option : Option.values()) {
            if (job.settings.has(option) && REFUSED.containsKey(option))
                throw new IllegalArgumentException(
                        option + " needs all series at once, so it cannot run on a table that is split: "
                                + REFUSED.get(option));
        }
        if (!job.settings.has(Option.BY))
            throw new IllegalArgumentException("name the column that tells the series apart, with --by");
        job.checkedFor(command);
    }

    /** Returns the names of the columns that identify a series. */
    public List<String> seriesColumns() {
        return evidence.get(0).seriesColumns().stream().map(line(columns)::cell).toList();
    }

    private static String onOneLine(String cell) {
        return cell.replace('\n', ' ').replace('\r', ' ');
    }

    private static Line line(List<String> row) {
        return Line.of(NAME, 0, row.stream().map(SplitTable::onOneLine).toList());
    }

    /** Returns a row's values in the {@link #seriesColumns}, or empty if {@code --where} excludes the row. */
    public Optional<List<String>> seriesOf(List<String> row) {
        Line line = line(row);
        RowEvidence first = evidence.get(0);
        return first.keeps(line)
                ? Optional.of(first.seriesColumns().stream().map(line::cell).toList())
                : Optional.empty();
    }

    /**
     * Returns the features of a row that affect how the whole table is parsed, as keys with a numeric priority. For
     * each key that occurs in the table, the sample must include a row that has the highest priority for that key.
     */
    public Map<String, Double> evidence(List<String> row) {
        Line line = line(row);
        Map<String, Double> all = new HashMap<>();
        for (int m = 0; m < evidence.size(); m++) {
            for (Map.Entry<String, Double> piece : evidence.get(m).of(line).entrySet())
                all.put(m + " " + piece.getKey(), piece.getValue());
        }
        return all;
    }

    /**
     * Returns this table with its sample. A row that the reader refuses is left out of the sample, so that it fails only its own series.
     *
     * @throws DataException if the table as a whole cannot be read
     */
    public SplitTable withSample(Job job, List<List<String>> rows) {
        List<List<String>> kept = new ArrayList<>(
                Stream.concat(sample.stream(), rows.stream()).distinct().toList());
        DataException first = null;
        for (int left = 10 + kept.size() / 10; ; left--) {
            try {
                Objects.requireNonNull(read(job, kept));
                return new SplitTable(command, columns, separator, evidence, kept);
            } catch (DataException refusal) {
                if (first == null) first = refusal;
                Matcher place = PLACE.matcher(String.valueOf(refusal.getMessage()));
                int row = place.lookingAt() && place.group(1) != null ? Integer.parseInt(place.group(1)) - 2 : -1;
                // An ambiguity in a whole column, such as its date format, is reported at the column's first row.
                // Removing that row would not resolve it.
                if (row < 0
                        || row >= kept.size()
                        || left == 0
                        || String.valueOf(refusal.getMessage()).contains("; settle it with"))
                    throw new DataException(withoutLines(first.getMessage()));
                kept.remove(row);
            }
        }
    }

    /** Runs the job on some series, each given as all of its rows, in the table's order. A series that fails stops no other. */
    public List<Part> run(Job job, List<List<List<String>>> series) {
        Set<List<String>> wanted = new LinkedHashSet<>();
        series.forEach(rows -> wanted.add(seriesOf(rows.get(0)).orElseThrow()));
        DataSet data;
        try {
            data = read(
                    job,
                    Stream.concat(
                                    sample.stream()
                                            .filter(row -> !wanted.contains(
                                                    seriesOf(row).orElse(List.of()))),
                                    series.stream().flatMap(List::stream))
                            .toList());
        } catch (DataException refusal) {
            if (series.size() == 1) return List.of(failed(wanted.iterator().next(), refusal));
            return series.stream()
                    .flatMap(rows -> run(job, List.of(rows)).stream())
                    .toList();
        }
        List<Part> parts = new ArrayList<>();
        for (int index = 0; index < data.size(); index++) {
            if (!wanted.remove(data.group(index))) continue;
            try {
                parts.add(part(job, data, index));
            } catch (DataException failure) {
                parts.add(failed(data.group(index), failure));
            }
        }
        for (List<String> rest : wanted)
            parts.add(new Part(
                    rest,
                    "",
                    "",
                    List.of(),
                    List.of(),
                    List.of("no row of this series has a time, so its rows are skipped as notes or totals"),
                    ""));
        return parts;
    }

    private static Part failed(List<String> series, DataException cause) {
        return new Part(series, "", "", List.of(), List.of(), List.of(), withoutLines(cause.getMessage()));
    }

    private Part part(Job job, DataSet data, int index) {
        List<String> group = data.group(index);
        List<String> none = List.of();
        return switch (command) {
            case ESTIMATE -> {
                EstimateJob estimator = new EstimateJob(job);
                Estimates estimates = estimator.of(data, index, null);
                boolean hasRows = estimator.keepsRows(estimates, false);
                yield new Part(
                        group,
                        hasRows ? estimates.csvHeader(data.groupColumns()) : "",
                        hasRows ? estimates.csvRows(group) : "",
                        List.of(),
                        estimates.notes(),
                        withoutLines(estimates.warnings()),
                        estimates.failure().orElse(""));
            }
            case FIT -> {
                Fit fit = job.fit(data, index);
                List<String> lines = fit.csv().lines().toList();
                yield new Part(
                        group,
                        CsvText.header(Stream.concat(
                                        data.groupColumns().stream(),
                                        Stream.of(lines.get(0).split(",")))
                                .toList()),
                        lines.stream()
                                .skip(1)
                                .map(line -> csvLine(group) + "," + line + "\n")
                                .collect(Collectors.joining()),
                        List.of(),
                        none,
                        withoutLines(Stream.concat(data.series(index).warnings().stream(), fit.warnings().stream())
                                .toList()),
                        "");
            }
            case FORECAST -> {
                Forecast forecast = job.forecast(data, index);
                yield new Part(
                        group,
                        forecast.csvHeader(data.groupColumns()),
                        forecast.csvRows(group),
                        List.of(),
                        new ForecastJob(job).peaks(forecast),
                        withoutLines(forecast.warnings()),
                        "");
            }
            case BACKTEST -> {
                ForecastJob forecasts = new ForecastJob(job);
                Replay.Outcome outcome =
                        forecasts.plain().replay(forecasts.contenders(data)).run(index, Thread.currentThread());
                List<String> failures = withoutLines(outcome.failures());
                boolean hasFailed = outcome.rounds().isEmpty() && !failures.isEmpty();
                yield new Part(
                        group,
                        "",
                        "",
                        Replay.pooled(List.of(outcome)),
                        none,
                        Stream.concat(
                                        withoutLines(outcome.warnings()).stream(),
                                        failures.stream().limit(hasFailed ? 0 : 1))
                                .toList(),
                        hasFailed ? failures.get(0) : "");
            }
        };
    }

    /** Returns the scores of a backtest over all series as CSV, given those of each. */
    public static String pooled(List<Score> scores) {
        return Backtest.csv(Replay.pooledAgain(scores));
    }

    /**
     * Joins cells into a line of CSV, without a line terminator. Each cell is escaped so that a spreadsheet does not
     * read it as a formula.
     */
    public static String csvLine(List<String> cells) {
        return cells.stream().map(CsvText::cell).collect(Collectors.joining(","));
    }

    private static List<String> withoutLines(List<String> messages) {
        return messages.stream().map(SplitTable::withoutLines).toList();
    }

    /**
     * Removes the line numbers from a message. They refer to the partial table that was read, and not to the user's
     * table.
     */
    private static String withoutLines(@Nullable String message) {
        return PLACE.matcher(String.valueOf(message)).replaceAll("").replaceAll("\\bline \\d+", "another row");
    }

    private DataSet read(Job job, List<List<String>> rows) {
        try {
            return job.read(source(rows));
        } catch (IOException failure) {
            throw Assignments.unreadable(NAME, failure);
        }
    }

    private Source source(List<List<String>> rows) {
        StringBuilder text = new StringBuilder();
        Stream.concat(Stream.of(columns), rows.stream()).forEach(row -> {
            for (int c = 0; c < row.size(); c++) {
                String cell = onOneLine(row.get(c));
                boolean isQuoted = cell.indexOf(separator) >= 0 || cell.indexOf('"') >= 0;
                text.append(isQuoted ? '"' + cell.replace("\"", "\"\"") + '"' : cell)
                        .append(c + 1 < row.size() ? separator : '\n');
            }
        });
        return new Source(
                NAME, null, text.toString().getBytes(StandardCharsets.UTF_8), StandardCharsets.UTF_8, List.of());
    }
}
