package org.episcope.estimation;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.table.Column;
import org.episcope.estimation.table.Table;
import org.episcope.estimation.table.Text;
import org.episcope.estimation.time.Clock;
import org.episcope.estimation.time.Period;
import org.episcope.estimation.time.Reading;
import org.episcope.estimation.time.ReadingChoice;
import org.episcope.estimation.time.TimeColumns;
import org.jspecify.annotations.Nullable;

/** A table that has been read, as one or more series in a fixed order. Several threads may take series from it. */
public final class DataSet {
    private final Layout layout;
    private final DataReader options;
    private final Table table;
    private final Cells cells;
    private final Reading reading;
    private final String unit;
    private final double[] timeByCode;
    private final List<Column> grouping;
    private final Groups groups;
    private final @Nullable Period givenPeriod;
    private final @Nullable Period tablePeriod;

    DataSet(Layout layout) throws IOException {
        this.layout = layout;
        options = layout.options;
        unit = options.description.timeUnit();
        table = layout.load();
        cells = new Cells(layout, table);
        reading = ReadingChoice.of(table, options.timeAs, cells.decimal, unit);
        timeByCode = table.time().texts().stream().mapToDouble(reading.value()).toArray();
        grouping = Stream.concat(
                        layout.by.stream().map(table::column),
                        layout.isByColumn() ? Stream.of(table.series()) : Stream.empty())
                .toList();
        groups = new Groups(grouping, table.size());
        givenPeriod = options.period.isEmpty() ? null : Period.parse(options.period, reading, unit);
        double[] all = withoutNeedlessClock(
                Arrays.stream(timeByCode).distinct().sorted().toArray());
        tablePeriod = all.length > 1 ? Period.usual(all, reading.scale()) : reading.named();
    }

    /** Returns the number of series. */
    public int size() {
        return groups.size();
    }

    /** Returns the names of the columns that tell the series apart; none for a single series. */
    public List<String> groupColumns() {
        return grouping.stream().map(Column::name).toList();
    }

    /** Returns a series' values in those columns. */
    public List<String> group(int series) {
        return grouping.stream()
                .map(column -> column.text(groups.firstRow(series)))
                .toList();
    }

    /**
     * Returns a series.
     *
     * @throws DataException if its rows cannot be used; the other series still can
     */
    public Series series(int series) {
        return build(rows(series));
    }

    /** Returns the options that decide what a file's numbers mean. */
    String meaning() {
        return String.join(
                "|",
                reading.scale().name(),
                reading.unit(),
                options.cumulative + String.join(",", options.sincePrevious),
                options.start,
                options.period,
                Boolean.toString(options.timeStartsPeriod));
    }

    String file() {
        return table.header().source().name();
    }

    String label(double time) {
        return Clock.of(reading, unit, time, new Period(1, 0)).label(time);
    }

    Series build(Rows rows) {
        Period period = givenPeriod != null
                ? givenPeriod
                : rows.times().length > 1 ? Period.usual(rows.times(), reading.scale()) : tablePeriod;
        return new SeriesBuilder(options, reading, file(), rows, period).build();
    }

    Rows rows(int series) {
        int[] rows = groups.rows(series);
        refuseTurnOfYear(rows);
        if (!IntStream.range(1, rows.length).allMatch(ascending(rows))) {
            rows = Arrays.stream(rows)
                    .boxed()
                    .sorted(Comparator.comparingDouble(this::timeOf))
                    .mapToInt(Integer::intValue)
                    .toArray();
        }
        int[] sorted = rows;
        for (int i = 1; i < sorted.length; i++) {
            if (timeOf(sorted[i]) == timeOf(sorted[i - 1])) throw twice(sorted[i - 1], sorted[i]);
        }
        List<double[]> inputs = options.description.inputs().stream()
                .map(layout.inputs::get)
                .map(position -> position == null ? new double[0] : cells.numbers(position, sorted))
                .toList();
        Map<String, double[]> parameters = new LinkedHashMap<>();
        layout.parameters.forEach((name, position) -> parameters.put(name, cells.numbers(position, sorted)));
        return new Rows(
                withoutNeedlessClock(
                        Arrays.stream(sorted).mapToDouble(this::timeOf).toArray()),
                Arrays.stream(sorted).map(table::line).toArray(),
                layout.outputs.stream()
                        .map(position -> cells.numbers(position, sorted))
                        .toList(),
                inputs,
                parameters);
    }

    private IntPredicate ascending(int[] rows) {
        return i -> timeOf(rows[i - 1]) < timeOf(rows[i]);
    }

    private double timeOf(int row) {
        return timeByCode[table.time().code(row)];
    }

    /** A bulletin stamped 17:00 one day and 18:00 the next is daily: times of day count only if two share a date. */
    private double[] withoutNeedlessClock(double[] sorted) {
        if (reading.scale() != Reading.Scale.CALENDAR) return sorted;
        double[] days = Arrays.stream(sorted).map(Math::floor).toArray();
        return IntStream.range(1, days.length).anyMatch(i -> days[i] == days[i - 1]) ? sorted : days;
    }

    /** Sorting a season's weeks 40 to 52 and 1 to 20 would put its end first. */
    private void refuseTurnOfYear(int[] rows) {
        String counted =
                reading.unit().isEmpty() ? TimeColumns.unitIn(table.time().name()) : reading.unit();
        if (reading.scale() != Reading.Scale.NUMBERS || !(counted.equals("week") || counted.equals("month"))) return;
        int[] falls =
                IntStream.range(1, rows.length).filter(ascending(rows).negate()).toArray();
        if (falls.length != 1 || rows.length < 3 || timeOf(rows[falls[0]]) != 1) return;
        double before = timeOf(rows[falls[0] - 1]);
        if (counted.equals("week") ? before == 52 || before == 53 : before == 12 && timeOf(rows[0]) > 1) {
            throw table.error(
                    table.time(),
                    rows[falls[0]],
                    "seems to start a new year; give the year too, with --time YEAR,"
                            + table.time().name());
        }
    }

    private DataException twice(int first, int second) {
        Optional<String> differing =
                table.header().differingColumn(table.line(first), table.line(second), layout.valueColumns());
        return table.error(
                table.time(),
                second,
                "is also the time of line " + table.line(first)
                        + differing
                                .map(column -> ". The rows differ in " + Text.quote(column) + ": run each with --by "
                                        + shell(column) + ", or keep one with --where " + shell(column + "=VALUE"))
                                .orElse(
                                        ". Remove one of the rows, or add a column that tells the series apart for --by or --where"));
    }

    private static String shell(String word) {
        return word.matches("[\\w=./-]+") ? word : '"' + word.replaceAll("\\p{Cntrl}", " ") + '"';
    }

    /** Returns one line that says what was understood. */
    public String summary() {
        List<String> parts = new ArrayList<>();
        parts.add(Text.count(table.size(), "row") + (grouping.isEmpty() ? "" : " in " + size() + " series"));
        parts.add("time "
                + (table.header().timesAcross()
                        ? "across the header"
                        : "from " + Text.quote(table.time().name())) + " as " + reading.name());
        Period period = givenPeriod != null ? givenPeriod : tablePeriod;
        if (period != null)
            parts.add("period " + Clock.of(reading, unit, timeByCode[0], period).describePeriod(unit));
        layout.parameters.forEach((name, position) -> parts.add(
                "`" + name + "` from " + Text.quote(table.column(position).name())));
        for (String input : options.description.inputs()) {
            if (!layout.inputs.containsKey(input))
                parts.add("no column for input `" + input + "`, so its expression serves");
        }
        if (cells.decimal == ',') parts.add("decimal comma");
        if (!table.header().describe().isEmpty()) parts.add(table.header().describe());
        if (!cells.missingMarks().isEmpty()) parts.add(Text.quote(cells.missingMarks()) + " taken as missing");
        if (!table.skipped().isEmpty()) parts.add("skipped " + Text.list(table.skipped(), 8));
        return file() + ": " + String.join("; ", parts);
    }

    /** Returns doubts about how the table as a whole was read. */
    public List<String> warnings() {
        String name = table.time().name();
        String counted = TimeColumns.unitIn(name);
        if (options.timeAs.isEmpty()
                && reading.scale() == Reading.Scale.NUMBERS
                && reading.unit().isEmpty()
                && !counted.isEmpty()
                && !counted.equals(unit)) {
            return List.of("column " + Text.quote(name) + " is read as the model's time, in " + unit
                    + "s; if it counts " + counted + "s, add --time-as " + counted + "s");
        }
        boolean soundsLikeStart = Text.fold(name).matches(".*(start|begin|commenc|inicio|debut|_ini).*");
        if (soundsLikeStart
                && !options.timeStartsPeriod
                && reading.named() == null
                && IntStream.range(0, layout.outputs.size()).anyMatch(options.description::isCount)) {
            return List.of("each time in " + Text.quote(name)
                    + " is read as the end of its period; if it is the start, add --time-starts-period");
        }
        return List.of();
    }
}
