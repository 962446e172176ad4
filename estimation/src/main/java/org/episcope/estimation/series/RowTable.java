package org.episcope.estimation.series;

import java.io.IOException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.table.Column;
import org.episcope.estimation.table.Table;
import org.episcope.estimation.table.TimeColumns;
import org.episcope.estimation.table.TimeFormatDetector;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.time.Period;
import org.episcope.estimation.time.TimeAxis;
import org.episcope.estimation.time.TimeCell;
import org.episcope.estimation.time.TimeFormat;
import org.episcope.runtime.Description;
import org.episcope.runtime.InputKind;
import org.jspecify.annotations.Nullable;

/** The rows of a file as numbers, by series and in time order. Several threads may take rows from it. */
final class RowTable {
    final ColumnRoles roles;
    final Table table;
    final NumericColumns cells;
    final TimeFormat format;
    final Publications publications;
    private final double[] timeByCode;
    private final List<Column> grouping;
    private final RowGroups groups;

    /** For each index column, its distinct cell texts normalised for comparison with the model's labels. */
    private final Map<Integer, List<String>> labels = new HashMap<>();

    private @Nullable Strata strata;

    /** Loads the rows; {@code formats} decides how their times are read. */
    RowTable(ColumnRoles roles, Function<TimeFormatDetector, TimeFormat> formats) throws IOException {
        this.roles = roles;
        table = roles.load(List.of());
        cells = new NumericColumns(roles, table);
        format = formats.apply(new TimeFormatDetector(table, table.time(), table.allTimes(), cells.decimal));
        timeByCode = table.time().texts().stream().mapToDouble(format.value()).toArray();
        publications = new Publications(table, roles.asOf, roles.options.times().form(), cells.decimal);
        grouping = Stream.concat(
                        roles.by.stream().map(table::column),
                        roles.isByColumn() ? Stream.of(table.series()) : Stream.empty())
                .toList();
        groups = new RowGroups(grouping, table.size());
        for (int column : roles.indices)
            labels.put(
                    column,
                    table.column(column).texts().stream()
                            .map(roles.options::labelOf)
                            .toList());
        if (roles.options.times().startsPeriod()
                && table.time().texts().stream().anyMatch(TimeCell::isSpan))
            throw table.error(
                    table.time(),
                    0,
                    "gives both ends of its period, so it cannot be combined with --time-starts-period");
    }

    int size() {
        return groups.size();
    }

    List<Column> grouping() {
        return grouping;
    }

    List<String> group(int series) {
        return grouping.stream()
                .map(column -> column.text(groups.firstRow(series)))
                .toList();
    }

    double timeOf(int row) {
        return timeByCode[table.time().code(row)];
    }

    /** Returns the distinct times, in order, of the rows that pass a test. */
    double[] times(IntPredicate test) {
        boolean[] occurs = new boolean[timeByCode.length];
        // Stop once every time has been seen, which is usually after the first series.
        for (int series = 0, found = 0; series < size() && found < occurs.length; series++)
            found += mark(groups.rows(series), test, occurs);
        double[] times = IntStream.range(0, occurs.length)
                .filter(code -> occurs[code] && !Double.isNaN(timeByCode[code]))
                .mapToDouble(code -> timeByCode[code])
                .distinct()
                .sorted()
                .toArray();
        return roles.isLineList() && isByDay()
                ? Arrays.stream(times).map(Math::floor).distinct().toArray()
                : withoutNeedlessTimeOfDay(times);
    }

    /** Marks the times of the rows that pass a test, and returns how many were new. */
    private int mark(int[] rows, IntPredicate test, boolean[] occurs) {
        int found = 0;
        for (int row : rows) {
            int code = table.time().code(row);
            if (occurs[code] || !test.test(row)) continue;
            occurs[code] = true;
            found++;
        }
        return found;
    }

    /**
     * Returns whether the times are calendar dates. The cases of a line list are then counted by day, ignoring the time
     * of day.
     */
    private boolean isByDay() {
        return format.scale() == TimeFormat.Scale.CALENDAR;
    }

    /** Returns whether a row has a value for a field, including a censored or non-detect value. */
    boolean gives(int row, Field field) {
        return field.isHere()
                && selects(field, row)
                && (cells.isGiven(field.column(), row)
                        || (!roles.options.cells().limits().isEmpty()
                                && NumericColumns.isNotDetected(
                                        table.column(field.column()).text(row))));
    }

    synchronized Strata strata() {
        if (strata == null) strata = new Strata(this);
        return strata;
    }

    /** Returns a row's value of the first count that it gives, or 0. */
    double firstCount(int row) {
        for (int j = 0; j < roles.outputs.size(); j++) {
            Field field = roles.outputs.get(j);
            if (field.column() == Field.CASES || !roles.options.description().isCount(j) || !gives(row, field))
                continue;
            double value = Numbers.parse(table.column(field.column()).text(row), cells.decimal);
            return Double.isNaN(value) ? 0 : value;
        }
        return 0;
    }

    boolean selects(Field field, int row) {
        for (Map.Entry<Integer, String> label : field.labels().entrySet()) {
            List<String> keys = Objects.requireNonNull(labels.get(label.getKey()));
            if (!keys.get(table.column(label.getKey()).code(row)).equals(label.getValue())) return false;
        }
        return true;
    }

    /** Returns the numbers of one series as they were known at a time of publication. */
    SeriesRows rows(int series, double published) {
        int[] all = Arrays.stream(groups.rows(series))
                .filter(row -> !Double.isNaN(timeOf(row)) && isOfAMeasure(row))
                .toArray();
        if (!roles.isLineList() && roles.indices.isEmpty()) refuseTurnOfYear(all);
        int[] rows = inOrder(publications.knownAt(all, published));
        double[] each = timesOf(rows);
        if (roles.isLineList() && isByDay()) Arrays.setAll(each, i -> Math.floor(each[i]));
        int[] firsts = firstsOfEachTime(each);
        int size = firsts.length - 1;
        for (int k = 0; size < rows.length && k < size && !roles.isLineList(); k++) {
            if (firsts[k + 1] - firsts[k] > 1) refuseRepeats(Arrays.copyOfRange(rows, firsts[k], firsts[k + 1]));
        }
        Description description = roles.options.description();
        double[] times = withoutNeedlessTimeOfDay(Doubles.at(each, Arrays.copyOf(firsts, size)));
        SeriesRows read = new SeriesRows(
                times, lastLines(rows, firsts), new ArrayList<>(), new ArrayList<>(), new LinkedHashMap<>());
        BiFunction<String, FieldValues.Kind, Function<Field, FieldValues>> values = (name, kind) -> field -> {
            FieldValues own = new FieldValues(this, field, name, kind, rows, firsts);
            read.warnings().addAll(own.warnings);
            return own;
        };
        for (int j = 0; j < roles.outputs.size(); j++) {
            int output = j;
            FieldValues own = values.apply(
                            description.outputs().get(j),
                            description.isCount(j) ? FieldValues.Kind.COUNT : FieldValues.Kind.LEVEL)
                    .apply(roles.outputs.get(j));
            read.outputs().add(own.numbers);
            own.ranges.forEach((k, ranges) -> read.ranges().put(new SeriesRows.Place(output, times[k]), ranges));
        }
        for (int i = 0; i < description.inputs().size(); i++) {
            String name = description.inputs().get(i);
            Field field = roles.inputs.get(name);
            read.inputs()
                    .add(
                            field == null
                                    ? new double[0]
                                    : values.apply(
                                                    name,
                                                    description.inputKind(i) == InputKind.COUNTED
                                                            ? FieldValues.Kind.COUNTED_INPUT
                                                            : FieldValues.Kind.INPUT)
                                            .apply(field)
                                            .numbers);
        }
        roles.parameters.forEach((name, field) -> read.parameters()
                .put(name, values.apply(name, FieldValues.Kind.PARAMETER).apply(field).numbers));
        return read;
    }

    /**
     * Returns whether the last publication for a time is typically well below the largest. That is true of increments,
     * but not of revisions.
     */
    boolean looksLikeIncrements() {
        double[] sums = new double[2];
        for (int series = 0; series < size(); series++) {
            int[] rows = inOrder(Arrays.stream(groups.rows(series))
                    .filter(row -> firstCount(row) > 0)
                    .toArray());
            int[] firsts = firstsOfEachTime(timesOf(rows));
            for (int k = 0; k + 1 < firsts.length; k++) {
                SortedMap<Double, Double> published = new TreeMap<>();
                for (int i = firsts[k]; i < firsts[k + 1]; i++)
                    published.merge(publications.of(rows[i]), firstCount(rows[i]), Double::sum);
                if (published.size() < 2) continue;
                sums[0] += published.getOrDefault(published.lastKey(), 0.0);
                sums[1] += Collections.max(published.values());
            }
        }
        return sums[0] < 0.7 * sums[1];
    }

    /**
     * Returns whether a row belongs to a measure that some output or input reads. Without {@code --select}, every row
     * does.
     */
    private boolean isOfAMeasure(int row) {
        return roles.measures.isEmpty()
                || Stream.concat(roles.outputs.stream(), roles.inputs.values().stream())
                        .anyMatch(field -> field.isHere() && selects(field, row));
    }

    private double[] timesOf(int[] rows) {
        double[] times = new double[rows.length];
        for (int i = 0; i < rows.length; i++) times[i] = timeOf(rows[i]);
        return times;
    }

    /** Returns where each run of equal times begins, and then where the last one ends. */
    private static int[] firstsOfEachTime(double[] times) {
        int[] firsts = new int[times.length + 1];
        int count = 0;
        for (int i = 0; i <= times.length; i++) {
            if (i == 0 || i == times.length || times[i] != times[i - 1]) firsts[count++] = i;
        }
        return Arrays.copyOf(firsts, count);
    }

    private int[] lastLines(int[] rows, int[] firsts) {
        int[] lines = new int[firsts.length - 1];
        for (int k = 0; k < lines.length; k++) lines[k] = table.line(rows[firsts[k + 1] - 1]);
        return lines;
    }

    private int[] inOrder(int[] rows) {
        if (Doubles.rise(timesOf(rows))) return rows;
        return Arrays.stream(rows)
                .boxed()
                .sorted(Comparator.comparingDouble(this::timeOf).thenComparingDouble(publications::of))
                .mapToInt(Integer::intValue)
                .toArray();
    }

    /**
     * Throws if two rows have the same time, publication and labels but differ in an unused column, because they may
     * belong to different series. The options {@code --sum} and {@code --replicates} allow such rows.
     */
    private void refuseRepeats(int[] rows) {
        ReadOptions.Repeats repeats = roles.options.repeats();
        Map<List<Object>, Integer> seen = new HashMap<>();
        for (int row : rows) {
            boolean holdsValue = Stream.concat(roles.outputs.stream(), roles.inputs.values().stream())
                    .anyMatch(field -> gives(row, field));
            List<Object> key = new ArrayList<>(List.of(publications.of(row)));
            labels.forEach(
                    (column, keys) -> key.add(keys.get(table.column(column).code(row))));
            Integer earlier = holdsValue ? seen.put(key, row) : null;
            if (earlier != null && !repeats.areStrata() && !repeats.areReplicates() && strata().differ(earlier, row))
                throw repeatedTime(earlier, row, "");
        }
    }

    private IntPredicate ascending(int[] rows) {
        return i -> timeOf(rows[i - 1]) < timeOf(rows[i]);
    }

    /**
     * Drops the times of day unless they matter, so that a bulletin stamped 17:00 one day and 18:00 the next is daily.
     * They are kept if two times share a date. They are also kept if the model has dates and the times are evenly
     * spaced by other than a whole number of days, as in the model's own simulated output.
     */
    private double[] withoutNeedlessTimeOfDay(double[] sorted) {
        if (!hasTimesOfDay(sorted)) return sorted;
        double[] days = Arrays.stream(sorted).map(Math::floor).toArray();
        double step = sorted.length > 2 ? sorted[1] - sorted[0] : 0;
        boolean isEven = roles.options.description().origin().isPresent()
                && Math.abs(step - Math.rint(step)) > 1e-4
                && IntStream.range(1, sorted.length).allMatch(i -> Math.abs(sorted[i] - sorted[i - 1] - step) < 1e-4);
        return isEven || IntStream.range(1, days.length).anyMatch(i -> days[i] == days[i - 1]) ? sorted : days;
    }

    /** Returns the axis for some of this table's times. */
    TimeAxis axis(@Nullable LocalDate zero, Period period, double[] times) {
        Description description = roles.options.description();
        TimeAxis axis = TimeAxis.of(format, description.timeUnit(), zero, period);
        return description.origin().isPresent() && hasTimesOfDay(times) ? axis.byTheClock() : axis;
    }

    boolean hasTimesOfDay(double[] times) {
        if (!isByDay()) return false;
        for (double time : times) {
            if (time != Math.rint(time)) return true;
        }
        return false;
    }

    /**
     * Returns the end of the period that begins at {@code time} if {@code --time-starts-period} applies, and otherwise
     * the time itself.
     */
    double endOfPeriod(double time, Period period) {
        if (!roles.options.times().startsPeriod() || format.named() != null) return time;
        // A date is the first day of its period, so the last is one day short of the next period's first.
        return period.shift(time, 1) - (isByDay() && period.mean() >= 1 ? 1 : 0);
    }

    double[] endsOfPeriods(double[] times, Period period) {
        return roles.options.times().startsPeriod()
                ? Arrays.stream(times).map(time -> endOfPeriod(time, period)).toArray()
                : times;
    }

    /** Returns the period that the user wrote, or null if the text is empty. */
    @Nullable
    Period period(String given) {
        return given.isEmpty()
                ? null
                : Period.parse(given, format, roles.options.description().timeUnit());
    }

    /**
     * Throws if week or month numbers start again at 1 without a column for the year. Sorting a season's weeks 40 to 52
     * and 1 to 20 would put the end of the season first.
     */
    private void refuseTurnOfYear(int[] rows) {
        if (format.scale() != TimeFormat.Scale.NUMBERS) return;
        String counted =
                format.unit().isEmpty() ? TimeColumns.unitIn(table.time().name()) : format.unit();
        if (!(counted.equals("week") || counted.equals("month"))) return;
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

    /**
     * Returns the error for two rows with the same time. The {@code remark} is inserted after the message's first
     * sentence.
     */
    DataException repeatedTime(int first, int second, String remark) {
        return table.error(
                table.time(),
                second,
                "is also the time of line " + table.header().lineName(table.line(first)) + remark
                        + RepeatedTimes.remedy(roles, table.line(first), table.line(second)));
    }
}
