package org.episcope.estimation.series;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.episcope.estimation.time.Period;
import org.episcope.estimation.time.TimeAxis;
import org.episcope.estimation.time.TimeFormat;
import org.episcope.runtime.Configurable;
import org.episcope.runtime.Description;
import org.episcope.runtime.InputKind;

/** An input at times of its own, in the form that {@link Configurable#setInput(String, double[], double[])} takes. */
@SuppressWarnings("ArrayRecordComponent") // They are handed to the observer as they are.
public record Timetable(InputKind kind, double[] times, double[] values) {
    /**
     * Makes the timetable of an input whose column has at least one value.
     *
     * @param axis the time axis of the rows. Its period is used for a counted input that has no evident period of its
     *     own
     */
    static Timetable of(RowTable table, SeriesRows rows, int input, TimeAxis axis) {
        Description description = table.roles.options.description();
        InputKind kind = description.inputKind(input);
        double[] column = rows.inputs().get(input);
        double[] times = Doubles.timesOf(column, rows.times());
        double[] values = Doubles.present(column);
        Period named = table.format.named();
        double day = table.format.scale() == TimeFormat.Scale.CALENDAR && !table.hasTimesOfDay(rows.times()) ? 1 : 0;
        DoubleUnaryOperator begin = time -> named == null ? time - day : named.shift(time, -1);
        Period given = table.period(table.roles
                .options
                .counts()
                .periods()
                .getOrDefault(description.inputs().get(input), ""));
        Period period = given != null ? given : ownPeriod(times, table.format, axis.period());
        double[] ends = Arrays.stream(times)
                .map(time -> table.endOfPeriod(time, period))
                .toArray();
        return switch (kind) {
            case HELD ->
                new Timetable(
                        kind, Arrays.stream(times).map(begin).map(axis::time).toArray(), values);
            case LINE -> new Timetable(kind, Arrays.stream(ends).map(axis::time).toArray(), values);
            case COUNTED ->
                table.roles
                                .options
                                .counts()
                                .cumulative()
                                .contains(description.inputs().get(input))
                        ? fromTotals(ends, values, period, axis)
                        : counted(ends, values, period, axis);
        };
    }

    /**
     * Returns the period that each amount of an input covers. That is the input's own spacing if it is regular or
     * shorter than the rows' period, and otherwise the rows' period.
     */
    private static Period ownPeriod(double[] times, TimeFormat format, Period ofRows) {
        Period own = Spacing.of(times, format);
        boolean isOwn =
                own != null && (own.mean() < ofRows.mean() || (times.length > 2 && Spacing.isRegular(times, own)));
        return own != null && isOwn ? own : ofRows;
    }

    /**
     * Converts a running total to amounts, each of which covers the time since the previous total. A total that exceeds
     * a later one is lowered to match it.
     */
    private static Timetable fromTotals(double[] ends, double[] totals, Period period, TimeAxis axis) {
        double[] amounts = totals.clone();
        for (int k = amounts.length - 2; k >= 0; k--) amounts[k] = Math.min(amounts[k], amounts[k + 1]);
        for (int k = amounts.length - 1; k > 0; k--) amounts[k] -= amounts[k - 1];
        return new Timetable(
                InputKind.COUNTED,
                DoubleStream.concat(DoubleStream.of(period.shift(ends[0], -1)), Arrays.stream(ends))
                        .map(axis::time)
                        .toArray(),
                amounts);
    }

    /**
     * Returns whether this is a counted input whose amounts often rise and never fall, which suggests a running total.
     */
    boolean looksCumulative() {
        if (kind != InputKind.COUNTED) return false;
        double[] given = Doubles.present(values);
        int rises = (int) IntStream.range(1, given.length)
                .filter(k -> given[k] > given[k - 1])
                .count();
        return rises >= Math.max(5, given.length / 2)
                && IntStream.range(1, given.length).noneMatch(k -> given[k] < given[k - 1]);
    }

    private static Timetable counted(double[] ends, double[] amounts, Period period, TimeAxis axis) {
        DoubleStream.Builder times = DoubleStream.builder();
        DoubleStream.Builder values = DoubleStream.builder();
        for (int k = 0; k < ends.length; k++) {
            if (k == 0 || Spacing.isGap(ends[k - 1], ends[k], period)) {
                times.add(period.shift(ends[k], -1));
                if (k > 0) values.add(Double.NaN);
            }
            times.add(ends[k]);
            values.add(amounts[k]);
        }
        return new Timetable(
                InputKind.COUNTED,
                times.build().map(axis::time).toArray(),
                values.build().toArray());
    }

    /**
     * Returns whether the timetable extends to {@code time}. The last value of a held input is taken to last for one
     * {@code period}.
     */
    public boolean reaches(double time, double period) {
        return times[times.length - 1] + (kind == InputKind.HELD ? period : 0) >= time - 1e-6 * period;
    }

    /** Returns the times, followed by the values, that affect the model up to {@code time}. */
    public DoubleStream upTo(double time) {
        int past = (int) Arrays.stream(times)
                .filter(each -> kind == InputKind.HELD ? each <= time : each < time)
                .count();
        int kept = kind == InputKind.HELD ? past : past + 1;
        return DoubleStream.concat(
                Arrays.stream(times).limit(kept), Arrays.stream(values).limit(kind == InputKind.LINE ? kept : past));
    }

    /** Returns this timetable, preceded by the entries of an earlier one that lie before its first time. */
    public Timetable after(Timetable earlier) {
        int kept = (int) Arrays.stream(earlier.times)
                .filter(time -> time < times[0] - 1e-9)
                .count();
        return new Timetable(
                kind,
                DoubleStream.concat(Arrays.stream(earlier.times).limit(kept), Arrays.stream(times))
                        .toArray(),
                DoubleStream.concat(
                                IntStream.range(0, kept)
                                        .mapToDouble(k -> k < earlier.values.length ? earlier.values[k] : Double.NaN),
                                Arrays.stream(values))
                        .toArray());
    }

    /** Sets this timetable as an input of a model or an observer. */
    public void giveTo(Configurable target, String input) {
        target.setInput(input, times, values);
    }
}
