package org.episcope.estimation.series;

import java.io.IOException;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.table.Column;
import org.episcope.estimation.table.Header;
import org.episcope.estimation.table.JoinedSheet;
import org.episcope.estimation.table.Source;
import org.episcope.estimation.time.Period;
import org.episcope.estimation.time.TimeAxis;
import org.episcope.estimation.time.TimeFormat;
import org.episcope.runtime.Description;
import org.jspecify.annotations.Nullable;

/** A table split into series, in a fixed order. Several threads may take series from it. */
public final class SeriesTable {
    private final RowTable data;
    private final ReadOptions options;
    private final InputTables inputs;
    private final JoinedTables joins;

    /** Each output's reporting period in the table as a whole, if one could be inferred. */
    private final List<Optional<Period>> periods;

    private final @Nullable LocalDate origin;

    /** The time of the last publication to use. Rows that were published later are ignored. */
    private final double published;

    /**
     * The times at which every series gets a row, in a line list or with {@code --missing-is-zero}, where an absent row
     * means 0.
     */
    private final double[] commonTimes;

    private SeriesTable(
            RowTable data,
            InputTables inputs,
            JoinedTables joins,
            List<Optional<Period>> periods,
            @Nullable LocalDate origin,
            double published) {
        this.data = data;
        this.inputs = inputs;
        this.joins = joins;
        this.periods = periods;
        this.origin = origin;
        this.published = published;
        options = data.roles.options;
        commonTimes =
                options.rows().areCases() || !options.counts().missingIsZero().isEmpty()
                        ? data.times(row -> data.publications.of(row) <= published)
                        : new double[0];
    }

    /** Reads a table, with those that are joined to it and those of its inputs. */
    public static SeriesTable read(
            ReadOptions options, Source source, List<ExtraFile> joined, List<ExtraFile> inputFiles) throws IOException {
        InputTables inputs = new InputTables(options, inputFiles);
        JoinedTables joins = new JoinedTables();
        RowTable data = new RowTable(
                roles(options, source, joined, inputs, joins),
                detector -> detector.format(
                        options.times().form(), options.description().timeUnit()));
        joins.load(data);
        inputs.load(data.format.scale());
        List<Optional<Period>> periods = IntStream.range(0, data.roles.outputs.size())
                .mapToObj(j -> Optional.ofNullable(period(joins.owner(j, data), j)))
                .toList();
        return new SeriesTable(data, inputs, joins, periods, origin(data, shortest(periods)), Double.POSITIVE_INFINITY);
    }

    static ColumnRoles roles(
            ReadOptions options, Source source, List<ExtraFile> joined, InputTables inputs, JoinedTables joins)
            throws IOException {
        Header header = ColumnRoles.header(options, source, ColumnRoles.Purpose.DATA, "");
        for (ExtraFile file : joined) {
            Header other = ColumnRoles.header(options, file.source(), ColumnRoles.Purpose.JOIN, file.timeColumns());
            if (other.hasTimes() || !file.timeColumns().isEmpty()) joins.add(options, other, file);
            else header = JoinedSheet.of(header, other);
        }
        Set<String> elsewhere = new HashSet<>(inputs.inputs());
        elsewhere.addAll(joins.given);
        return ColumnRoles.ofData(options, header, elsewhere);
    }

    private static @Nullable Period period(RowTable data, int output) {
        ReadOptions options = data.roles.options;
        String name = options.description().outputs().get(output);
        Period period = data.period(options.counts().periodOf(name));
        if (period != null) return period;
        if (options.rows().areCases()) return Objects.requireNonNullElse(data.format.named(), new Period(1, 0));
        if (options.counts().missingIsZero().contains(name))
            return Spacing.finest(data.times(row -> true), data.format);
        period = Spacing.of(data.times(row -> data.gives(row, data.roles.outputs.get(output))), data.format);
        if (period == null) period = data.format.named();
        return period != null ? period : Spacing.of(data.times(row -> true), data.format);
    }

    private static Period shortest(List<Optional<Period>> periods) {
        return periods.stream()
                .flatMap(Optional::stream)
                .min(Comparator.comparingDouble(Period::mean))
                .orElse(new Period(1, 0));
    }

    /**
     * Returns the date at {@code t} = 0, or null if there are no dates. If the model declares no origin, it is 1
     * January of the year of the first row that has a value and is not filtered out.
     */
    private static @Nullable LocalDate origin(RowTable data, Period period) {
        ReadOptions options = data.roles.options;
        Optional<LocalDate> declared = options.description().origin();
        TimeFormat.Scale scale = data.format.scale();
        if (declared.isPresent() || scale == TimeFormat.Scale.NUMBERS) return declared.orElse(null);
        List<Field> fields = Stream.concat(data.roles.outputs.stream(), data.roles.inputs.values().stream())
                .toList();
        double[] given = options.counts().missingIsZero().isEmpty()
                ? data.times(row -> fields.stream().anyMatch(field -> data.gives(row, field)))
                : new double[0];
        double[] times = given.length > 0 ? given : data.times(row -> true);
        String first = options.rows().first();
        // --first moves the origin only if it is a date. A value of t is relative to the origin, so it cannot also
        // determine it.
        boolean isDate = !first.isEmpty()
                && (Double.isNaN(Period.inUnit(first, "day"))
                        || !Double.isNaN(data.format.value().applyAsDouble(first)));
        double least =
                isDate ? data.axis(LocalDate.EPOCH, period, times).parse("--first", first, data.format) : times[0];
        double earliest =
                Arrays.stream(times).filter(time -> time >= least).findFirst().orElse(times[0]);
        return TimeAxis.newYear(scale, data.endOfPeriod(earliest, period));
    }

    /** Returns the number of series. */
    public int size() {
        return data.size();
    }

    /** Returns the names of the columns that tell the series apart; none for a single series. */
    public List<String> groupColumns() {
        return data.grouping().stream().map(Column::name).toList();
    }

    /** Returns a series' values in the {@link #groupColumns}. */
    public List<String> group(int series) {
        return data.group(series);
    }

    /** Returns the date of the row at {@code t} = 0, if the table or the model has dates. */
    public Optional<LocalDate> origin() {
        return Optional.ofNullable(origin);
    }

    /**
     * Returns the origin that a series would have if it were alone in a table, the model declared no origin, and every
     * row counted.
     */
    public Optional<LocalDate> ownOrigin(SeriesRows rows) {
        if (data.format.scale() == TimeFormat.Scale.NUMBERS) return Optional.empty();
        Period period = data.period(options.counts().period());
        if (period == null)
            period = rows.times().length > 1 ? Period.usual(rows.times(), data.format.scale()) : shortest(periods);
        return Optional.of(TimeAxis.newYear(data.format.scale(), data.endOfPeriod(rows.times()[0], period)));
    }

    public Description description() {
        return options.description();
    }

    /** Returns the times of publication, in order, as they are printed. */
    public List<String> publications() {
        return data.publications.upTo(published);
    }

    /** Returns the table as it was known at one of its publications. It shares the rows, the origin and the order of series. */
    public SeriesTable asOf(int publication) {
        Objects.checkIndex(publication, publications().size());
        return new SeriesTable(data, inputs, joins, periods, origin, data.publications.time(publication));
    }

    /**
     * Returns a series.
     *
     * @throws DataException if its rows cannot be used; the other series still can
     */
    public PreparedSeries series(int series) {
        return build(rows(series, origin), origin, axis -> inputs(series, axis));
    }

    /**
     * Returns a signature of the options that determine what a file's numbers mean. Some options appear only when they
     * are used, so that a signature saved without them still matches.
     */
    public String meaning() {
        ReadOptions.Counts counts = options.counts();
        List<Object> later = List.of(
                counts.periods(),
                counts.missingIsZero(),
                options.rows().first(),
                options.rows().areCases());
        return String.join(
                        "|",
                        data.format.scale().name(),
                        data.format.unit(),
                        counts.cumulative() + String.join(",", counts.sincePrevious()),
                        options.times().start(),
                        counts.period(),
                        Boolean.toString(options.times().startsPeriod()))
                + (later.equals(List.of(Map.of(), Set.of(), "", false)) ? "" : "|" + later)
                + (options.repeats().equals(ReadOptions.Repeats.NONE)
                                && options.cells().limits().isEmpty()
                        ? ""
                        : "|"
                                + List.of(
                                        options.repeats().areStrata(),
                                        options.repeats().areIncrements(),
                                        options.repeats().areReplicates(),
                                        options.cells().limits()));
    }

    /** Returns the file and a line of it, for a message. */
    public String place(int line) {
        return data.table.header().place(line);
    }

    /** Returns whether a later table may revise the values of an earlier one. */
    public boolean isRevised() {
        return data.roles.asOf.isPresent();
    }

    /** Returns a value of the time column as it is printed. */
    public String label(double time) {
        return data.axis(origin, shortest(periods), new double[0]).label(time);
    }

    /**
     * Returns the time at which a row is printed, given its value in the time column. With
     * {@code --time-starts-period}, that is the end of the row's period.
     */
    public double printedTime(double time, PreparedSeries series) {
        return data.endOfPeriod(time, series.axis().period());
    }

    /** Applies the rules on periods, gaps and running totals to the rows of one series. */
    public PreparedSeries build(
            SeriesRows rows, @Nullable LocalDate zero, Function<TimeAxis, Map<String, Timetable>> otherInputs) {
        return new SeriesBuilder(data, rows, periods, zero).build(otherInputs);
    }

    /** Returns what the tables of inputs have for a series. */
    public Map<String, Timetable> inputs(int series, TimeAxis axis) {
        return inputs.timetables(named(series), axis.zero(), axis.period().mean() / axis.unit(), published);
    }

    private Map<String, String> named(int series) {
        Map<String, String> group = new LinkedHashMap<>();
        for (int k = 0; k < data.grouping().size(); k++)
            group.put(data.grouping().get(k).name(), group(series).get(k));
        return group;
    }

    /** Returns the numbers of one series in time order, up to {@code --last} if that is given. */
    public SeriesRows rows(int series, @Nullable LocalDate zero) {
        SeriesRows rows = joins.addTo(data.rows(series, published), named(series), published);
        if (commonTimes.length > 0) rows = rows.withTimes(commonTimes);
        if (rows.times().length == 0) {
            List<String> known = publications();
            throw data.table.header().error("this series had no row as of " + known.get(known.size() - 1));
        }
        String last = options.rows().last();
        if (last.isEmpty()) return rows;
        TimeAxis axis = data.axis(zero, shortest(periods), rows.times());
        double end = axis.parse("--last", last, data.format);
        boolean isWholeDay = data.hasTimesOfDay(rows.times()) && last.matches("\\d{4}-\\d\\d-\\d\\d");
        double limit = end + (isWholeDay ? 1 - 1e-7 : 1e-9 * axis.period().mean());
        if (rows.times()[0] > limit) throw data.table.header().error("no row is at or before --last " + last);
        return rows.upTo(limit);
    }

    /** Returns how the table was understood. */
    public TableSummary summary() {
        return new TableSummary(
                data, inputs, joins, periods, data.axis(origin, shortest(periods), new double[0]), this::sums);
    }

    /**
     * Returns the sum of each output over all series, followed by each output's number of censored values. All are NaN
     * if a series cannot be read.
     */
    private double[] sums() {
        return IntStream.range(0, size())
                .parallel()
                .mapToObj(series -> {
                    try {
                        return new SeriesBuilder(data, rows(series, origin), periods, origin).sums();
                    } catch (DataException | IllegalArgumentException toldLater) {
                        return DoubleStream.generate(() -> Double.NaN)
                                .limit(2L * periods.size())
                                .toArray();
                    }
                })
                .toList()
                .stream()
                .reduce((a, b) -> IntStream.range(0, a.length)
                        .mapToDouble(k -> a[k] + b[k])
                        .toArray())
                .orElseThrow();
    }

    /** Returns whether a later publication adds to the earlier ones. */
    public boolean hasIncrements() {
        return options.repeats().areIncrements();
    }
}
