package org.episcope.estimation.series;

import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.text.Decimals;
import org.episcope.estimation.text.Text;
import org.episcope.estimation.time.Period;
import org.episcope.estimation.time.TimeAxis;
import org.episcope.estimation.time.TimeFormat;
import org.episcope.runtime.Description;
import org.episcope.runtime.InputKind;
import org.jspecify.annotations.Nullable;

/** Applies the rules on periods, gaps, running totals and inputs to the rows of one series. */
final class SeriesBuilder {
    private final RowTable table;
    private final ReadOptions options;
    private final Description description;
    private final List<String> warnings = new ArrayList<>();
    private final SeriesRows rows;
    private final List<Period> periods;
    private final TimeAxis axis;

    /**
     * Prepares one series, using the periods and the origin that were inferred from the whole table.
     *
     * @param usual each output's reporting period in the whole table, if one could be inferred
     * @param zero the date of the row at {@code t} = 0, if there is one
     */
    SeriesBuilder(RowTable table, SeriesRows given, List<Optional<Period>> usual, @Nullable LocalDate zero) {
        this.table = table;
        options = table.roles.options;
        description = options.description();
        periods = IntStream.range(0, given.outputs().size())
                .mapToObj(j -> period(given, j, usual.get(j)))
                .toList();
        // Ignore outputs with fewer than two values, whose period would only reflect the spacing of empty rows.
        Period shortest = IntStream.range(0, periods.size())
                .filter(j -> Doubles.known(given.outputs().get(j)).length > 1)
                .mapToObj(periods::get)
                .min(Comparator.comparingDouble(Period::mean))
                .orElse(periods.get(0));
        axis = table.axis(zero, shortest, given.times());
        SeriesRows all = table.roles.isLineList() ? cases(given) : given;
        for (int j = 0; j < periods.size(); j++) {
            String name = description.outputs().get(j);
            if (options.counts().missingIsZero().contains(name)) all = ZeroRows.filled(all, j, periods.get(j));
            Period own = periods.get(j);
            if (description.isCount(j)
                    && usual.get(j)
                            .filter(period -> !Spacing.areAlike(period, own))
                            .isPresent())
                warnings.add(
                        "in this series, the period of `" + name + "` is " + axis.describe(own) + "; --period sets it");
        }
        rows = all;
        warnings.addAll(given.warnings());
    }

    private Period period(SeriesRows given, int output, Optional<Period> usual) {
        String name = description.outputs().get(output);
        boolean isTheTables = !options.counts().periodOf(name).isEmpty()
                || table.roles.isLineList()
                || options.counts().missingIsZero().contains(name);
        Period own = isTheTables
                ? null
                : Spacing.of(Doubles.timesOf(given.outputs().get(output), given.times()), table.format);
        if (own != null) return own;
        return usual.or(() -> Optional.ofNullable(Spacing.of(given.times(), table.format)))
                .orElseGet(() -> {
                    if (description.isCount(output))
                        throw error(given, "one row does not show the reporting period; give it with --period");
                    return new Period(1, 0);
                });
    }

    /**
     * Aggregates a line list into counts per period. Weeks are counted back from the last case, so that the last week
     * is complete. Months and years follow the calendar.
     */
    private SeriesRows cases(SeriesRows given) {
        double last = given.times()[given.times().length - 1];
        double end = last;
        if (!options.rows().last().isEmpty()) {
            end = axis.parse("--last", options.rows().last(), table.format);
        } else if (axis.period().months() > 0) {
            LocalDate date = LocalDate.ofEpochDay((long) last);
            int months = Math.floorMod(
                    -date.getMonthValue(), Math.min(12, axis.period().months()));
            end = (double)
                    YearMonth.from(date).plusMonths(months).atEndOfMonth().toEpochDay();
            if (end > last)
                warnings.add("the last case is from " + axis.label(last)
                        + ", so the last period may be incomplete; --last cuts it off");
        } else if (axis.scale() == TimeFormat.Scale.NUMBERS && last % 1 != 0) {
            end = Math.ceil(last / axis.period().mean()) * axis.period().mean();
        }
        warnOfStrayCases(given);
        double first = given.times()[0];
        if (!options.times().start().isEmpty()) {
            double start = axis.parse("--start", options.times().start(), table.format);
            first = Math.min(first, axis.period().shift(start, 1));
        }
        return ZeroRows.summed(given, axis.period(), first, end, table.table.header());
    }

    /**
     * Warns of a few cases that are separated from the rest by a gap longer than the rest span. Their dates are
     * probably mistyped.
     */
    private void warnOfStrayCases(SeriesRows given) {
        double[] times = given.times();
        double[] cases = IntStream.range(0, times.length)
                .mapToDouble(row -> given.outputs().stream()
                        .mapToDouble(column -> Double.isNaN(column[row]) ? 0 : column[row])
                        .sum())
                .toArray();
        double all = Arrays.stream(cases).sum();
        double before = 0;
        for (int row = 1; row < times.length; row++) {
            before += cases[row - 1];
            boolean isEarly = before < all / 2;
            double span = isEarly ? times[times.length - 1] - times[row] : times[row - 1] - times[0];
            double gap = times[row] - times[row - 1];
            if (Math.min(before, all - before) > Math.max(2, 0.01 * all)
                    || all < 20
                    || gap < Math.max(span, 20 * axis.period().mean())) continue;
            int stray = isEarly ? row - 1 : row;
            if (isEarly && times[stray] < first()) continue;
            warnings.add("the case of " + axis.label(times[stray]) + ", on line "
                    + table.table.header().lineName(given.lines()[stray]) + ", lies far from the others, and adds "
                    + Decimals.text(Math.rint(gap / axis.period().mean()) - 1)
                    + " periods without cases. If its date is mistyped, correct it, or add "
                    + (isEarly ? "--first " + axis.label(times[row]) : "--last " + axis.label(times[row - 1])));
        }
    }

    private DataException error(SeriesRows where, String message) {
        int line = Arrays.stream(where.lines())
                .filter(each -> each > 0)
                .findFirst()
                .orElse(0);
        return new DataException(table.table.header().place(line) + ": " + message);
    }

    private double first() {
        return options.rows().first().isEmpty()
                ? Double.NEGATIVE_INFINITY
                : table.endOfPeriod(axis.parse("--first", options.rows().first(), table.format), axis.period())
                        - 1e-9 * axis.period().mean();
    }

    private List<OutputColumn> outputs() {
        List<OutputColumn> outputs = IntStream.range(0, periods.size())
                .mapToObj(j -> output(j).from(first()))
                .toList();
        rows.ranges()
                .forEach((place, ranges) -> outputs.get(place.output())
                        .ranges
                        .put(
                                table.endOfPeriod(
                                        place.time(),
                                        description.isCount(place.output())
                                                ? periods.get(place.output())
                                                : axis.period()),
                                ranges));
        return outputs;
    }

    /** Returns the sum of the exact values of each output, followed by the number of censored values of each output. */
    double[] sums() {
        double[] sums = new double[2 * periods.size()];
        List<OutputColumn> outputs = outputs();
        for (int j = 0; j < outputs.size(); j++) {
            OutputColumn output = outputs.get(j);
            for (int k : Doubles.known(output.values)) {
                List<Range> ranges = output.ranges.isEmpty() ? null : output.ranges.get(output.times[k]);
                if (ranges == null) sums[j] += output.values[k];
                else
                    sums[outputs.size() + j] += (double) ranges.stream()
                            .filter(range -> !range.isExact() && !range.isUnknown())
                            .count();
            }
        }
        return sums;
    }

    /**
     * Builds the series. The function {@code otherInputs} gives the timetables of the inputs from other tables, on a
     * given time axis.
     */
    PreparedSeries build(Function<TimeAxis, Map<String, Timetable>> otherInputs) {
        double first = first();
        List<OutputColumn> outputs = outputs();
        double[] ends = table.endsOfPeriods(rows.times(), axis.period());
        double[] times = Doubles.union(
                Stream.concat(Stream.of(from(first, ends)), outputs.stream().map(output -> output.times))
                        .toList());
        if (times.length == 0)
            throw error(rows, "no row is at or after --first " + options.rows().first());
        double start = start(
                outputs,
                times,
                Doubles.union(rows.inputs().stream()
                        .map(input -> from(first, Doubles.timesOf(input, ends)))
                        .toList()));
        int early = Doubles.countBefore(times, start);
        if (early > 0) {
            warnings.add("the initial estimate applies at " + axis.label(start) + ", which leaves "
                    + Text.count(early, "earlier row") + " with no value and no estimate; --start moves it");
        }
        StepGrid grid = new StepGrid(
                axis, outputs, times, start, !options.times().start().isEmpty());
        Map<String, Timetable> timetables = new LinkedHashMap<>(otherInputs.apply(axis));
        List<double[][]> lines = new ArrayList<>();
        for (int i = 0; i < rows.inputs().size(); i++) {
            double[] column = rows.inputs().get(i);
            double[] knots = Doubles.timesOf(column, ends);
            boolean isLine = description.inputKind(i) == InputKind.LINE;
            if (isLine && knots.length == 0 && column.length > 0)
                warnings.add(emptyInput(description.inputs().get(i)));
            boolean isByStep = isLine && knots.length > 0 && grid.stopsAt(knots);
            if (!isByStep && knots.length > 0)
                timetables.put(description.inputs().get(i), Timetable.of(table, rows, i, axis));
            lines.add(isByStep ? new double[][] {knots, Doubles.present(column)} : new double[2][0]);
        }
        warnings.addAll(Denominators.warnings(rows, description, table.table.header()));
        timetables.forEach((input, timetable) -> {
            double[] own = timetable.times();
            boolean isBefore =
                    !timetable.reaches(axis.time(start), axis.period().mean() / axis.unit());
            if (own.length > 2
                    && (isBefore
                            || (timetable.kind() == InputKind.LINE && own[0] > axis.time(times[times.length - 1]))))
                warnings.add("the values of input `" + input + "` "
                        + (isBefore ? "end before the data begin" : "begin after the data end") + ", so "
                        + (timetable.kind() == InputKind.COUNTED
                                ? "the default from the model is used"
                                : "it has one value")
                        + " throughout the data; check the years of both tables");
            if (timetable.looksCumulative() && !options.counts().cumulative().contains(input))
                warnings.add("`" + input + "` never falls; if it is a running total, add --cumulative " + input);
        });
        List<Step> steps = grid.steps(time -> {
            double[] inputs = new double[lines.size()];
            for (int i = 0; i < inputs.length; i++) inputs[i] = onLine(lines.get(i)[0], lines.get(i)[1], time);
            return inputs;
        });
        // Snap a start that differs from 0 only by rounding error to 0. Otherwise it could fall on the wrong side of a
        // switch at time 0.
        double from = Math.abs(axis.time(start)) < 1e-9 * axis.period().mean() / axis.unit()
                        && steps.get(0).time() >= 0
                ? 0
                : axis.time(start);
        return new PreparedSeries(axis, from, steps, parameters(outputs), timetables, warnings, description, periods);
    }

    private static double[] from(double first, double[] sorted) {
        return Arrays.copyOfRange(sorted, Doubles.countBefore(sorted, first), sorted.length);
    }

    private OutputColumn output(int index) {
        double[] values = rows.outputs().get(index);
        Period period = periods.get(index);
        if (Doubles.known(values).length == 0
                && !description.isOptional(description.outputs().get(index)))
            warnings.add("`" + description.outputs().get(index) + "` has no value in any row");
        if (description.isCount(index)) return new CountRules(table, rows, index, axis, period, warnings).apply();
        double[] times = table.endsOfPeriods(Doubles.timesOf(values, rows.times()), axis.period());
        return new OutputColumn(
                period,
                OutputColumn.Cover.INSTANT,
                times,
                Doubles.present(values),
                times.length == 0 ? Double.NaN : times[0]);
    }

    /**
     * Returns the time at which the initial estimate applies, given the times of all rows and of the rows that have an
     * input.
     */
    private double start(List<OutputColumn> outputs, double[] times, double[] inputs) {
        List<OutputColumn> reported =
                outputs.stream().filter(output -> output.times.length > 0).toList();
        double firstReport =
                reported.stream().mapToDouble(output -> output.times[0]).min().orElse(times[0]);
        if (!options.times().start().isEmpty()) return chosenStart(firstReport);
        // If no count is read and the first row is at the plain time 0, the initial estimate applies then, even if that
        // row is empty.
        if (!options.readsCounts() && axis.scale() == TimeFormat.Scale.NUMBERS && times[0] == 0) return 0;
        int lead = options.readsCounts() ? -1 : 0;
        double start = reported.stream()
                .mapToDouble(output -> output.begin)
                .min()
                .orElse(axis.period().shift(times[0], lead));
        if (inputs.length == 0 || inputs[0] >= firstReport) return start;
        Period spacing = Objects.requireNonNullElse(Spacing.of(inputs, table.format), axis.period());
        return Math.min(
                start, (spacing.mean() < axis.period().mean() ? spacing : axis.period()).shift(inputs[0], lead));
    }

    private double chosenStart(double firstReport) {
        String text = options.times().start();
        double start = axis.parse("--start", text, table.format);
        if (start > firstReport || (options.readsCounts() && start == firstReport)) {
            throw error(
                    rows,
                    "--start " + text + " must " + (options.readsCounts() ? "be before" : "not be after")
                            + " the first row, which is at " + axis.label(firstReport)
                            + "; --first leaves out earlier rows");
        }
        return start;
    }

    /**
     * Interpolates linearly between the given values, and is constant before the first and after the last. Returns NaN
     * if there are no values.
     */
    private static double onLine(double[] times, double[] values, double time) {
        if (times.length == 0) return Double.NaN;
        int found = Arrays.binarySearch(times, time);
        if (found >= 0) return values[found];
        int to = -found - 1;
        if (to == 0 || to == times.length) return values[Math.max(0, to - 1)];
        return values[to - 1] + (time - times[to - 1]) / (times[to] - times[to - 1]) * (values[to] - values[to - 1]);
    }

    private Map<String, Double> parameters(List<OutputColumn> outputs) {
        Map<String, Double> parameters = new LinkedHashMap<>();
        for (String name : description.parameters()) {
            if (!options.columns().setElsewhere().contains(name))
                description
                        .fromData(name)
                        .flatMap(source -> DataScales.of(name, source, description, outputs, axis))
                        .ifPresent(value -> parameters.put(name, value));
        }
        parameters.putAll(options.tables());
        rows.parameters().forEach((name, column) -> {
            double[] given = Doubles.present(column);
            if (given.length == 0) throw error(rows, "the column of parameter `" + name + "` is empty in this series");
            if (!Doubles.areAllSame(given)) {
                warnings.add("the column of parameter `" + name + "` varies; its earliest value, "
                        + Decimals.text(given[0]) + ", is used");
            }
            parameters.put(name, given[0]);
        });
        return parameters;
    }

    static String emptyInput(String input) {
        return "the column of input `" + input + "` has no value, so the default from the model is used";
    }
}
