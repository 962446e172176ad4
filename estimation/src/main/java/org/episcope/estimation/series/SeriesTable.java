package org.episcope.estimation.series;

import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.table.Column;
import org.episcope.estimation.table.Source;
import org.episcope.estimation.table.Table;
import org.episcope.estimation.table.TimeColumns;
import org.episcope.estimation.table.TimeFormatDetector;
import org.episcope.estimation.text.Text;
import org.episcope.estimation.time.Period;
import org.episcope.estimation.time.TimeAxis;
import org.episcope.estimation.time.TimeFormat;
import org.jspecify.annotations.Nullable;

/** A table split into series, in a fixed order. Several threads may take series from it. */
public final class SeriesTable {
    private final ColumnRoles roles;
    private final ReadOptions options;
    private final Table table;
    private final NumericColumns cells;
    private final TimeFormat format;
    private final String unit;
    private final double[] timeByCode;
    private final List<Column> grouping;
    private final RowGroups groups;
    private final @Nullable Period givenPeriod;
    private final @Nullable Period tablePeriod;

    private SeriesTable(ColumnRoles roles) throws IOException {
        this.roles = roles;
        options = roles.options;
        unit = options.description().timeUnit();
        table = roles.load();
        cells = new NumericColumns(roles, table);
        format = TimeFormatDetector.of(table, options.timeAs(), cells.decimal, unit);
        timeByCode = table.time().texts().stream().mapToDouble(format.value()).toArray();
        grouping = Stream.concat(
                        roles.by.stream().map(table::column),
                        roles.isByColumn() ? Stream.of(table.series()) : Stream.empty())
                .toList();
        groups = new RowGroups(grouping, table.size());
        givenPeriod = options.period().isEmpty() ? null : Period.parse(options.period(), format, unit);
        double[] all = withoutNeedlessTimeOfDay(
                Arrays.stream(timeByCode).distinct().sorted().toArray());
        tablePeriod = all.length > 1 ? Period.usual(all, format.scale()) : format.named();
    }

    /** Reads a table. */
    public static SeriesTable read(ReadOptions options, Source source) throws IOException {
        return new SeriesTable(new ColumnRoles(options, source));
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
    public PreparedSeries series(int series) {
        return build(rows(series));
    }

    /** Returns the options that decide what a file's numbers mean. */
    public String meaning() {
        return String.join(
                "|",
                format.scale().name(),
                format.unit(),
                options.cumulative() + String.join(",", options.sincePrevious()),
                options.start(),
                options.period(),
                Boolean.toString(options.timeStartsPeriod()));
    }

    /** Returns what messages call the table. */
    public String file() {
        return table.header().source().name();
    }

    /** Returns a value of the time column as it is printed. */
    public String label(double time) {
        return TimeAxis.of(format, unit, time, new Period(1, 0)).label(time);
    }

    /** Applies the rules on periods, gaps and running totals to the rows of one series. */
    public PreparedSeries build(SeriesRows rows) {
        Period period = givenPeriod != null
                ? givenPeriod
                : rows.times().length > 1 ? Period.usual(rows.times(), format.scale()) : tablePeriod;
        return new SeriesBuilder(options, format, file(), rows, period).build();
    }

    /** Returns the numbers of one series, in time order. */
    public SeriesRows rows(int series) {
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
            if (timeOf(sorted[i]) == timeOf(sorted[i - 1])) throw repeatedTime(sorted[i - 1], sorted[i]);
        }
        List<double[]> inputs = options.description().inputs().stream()
                .map(roles.inputs::get)
                .map(position -> position == null ? new double[0] : cells.numbers(position, sorted))
                .toList();
        Map<String, double[]> parameters = new LinkedHashMap<>();
        roles.parameters.forEach((name, position) -> parameters.put(name, cells.numbers(position, sorted)));
        return new SeriesRows(
                withoutNeedlessTimeOfDay(
                        Arrays.stream(sorted).mapToDouble(this::timeOf).toArray()),
                Arrays.stream(sorted).map(table::line).toArray(),
                roles.outputs.stream()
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
    private double[] withoutNeedlessTimeOfDay(double[] sorted) {
        if (format.scale() != TimeFormat.Scale.CALENDAR) return sorted;
        double[] days = Arrays.stream(sorted).map(Math::floor).toArray();
        return IntStream.range(1, days.length).anyMatch(i -> days[i] == days[i - 1]) ? sorted : days;
    }

    /** Sorting a season's weeks 40 to 52 and 1 to 20 would put its end first. */
    private void refuseTurnOfYear(int[] rows) {
        String counted =
                format.unit().isEmpty() ? TimeColumns.unitIn(table.time().name()) : format.unit();
        if (format.scale() != TimeFormat.Scale.NUMBERS || !(counted.equals("week") || counted.equals("month"))) return;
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

    private DataException repeatedTime(int first, int second) {
        Optional<String> differing =
                table.header().differingColumn(table.line(first), table.line(second), roles.valueColumns());
        return table.error(
                table.time(),
                second,
                "is also the time of line " + table.line(first)
                        + differing
                                .map(column -> ". The rows differ in " + Text.quote(column) + ": run each with --by "
                                        + quotedForShell(column) + ", or keep one with --where "
                                        + quotedForShell(column + "=VALUE"))
                                .orElse(
                                        ". Remove one of the rows, or add a column that tells the series apart for --by or --where"));
    }

    private static String quotedForShell(String word) {
        return word.matches("[\\w=./-]+") ? word : '"' + word.replaceAll("\\p{Cntrl}", " ") + '"';
    }

    /** Returns how the table was understood. */
    public TableSummary summary() {
        Period period = givenPeriod != null ? givenPeriod : tablePeriod;
        String spacing = period == null
                ? ""
                : TimeAxis.of(format, unit, timeByCode[0], period).describePeriod(unit);
        return new TableSummary(roles, table, cells, format, grouping.isEmpty() ? 0 : size(), spacing);
    }
}
