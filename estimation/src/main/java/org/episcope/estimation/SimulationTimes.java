package org.episcope.estimation;

import java.time.LocalDate;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.time.Period;
import org.episcope.estimation.time.TimeAxis;
import org.episcope.estimation.time.TimeFormat;
import org.episcope.runtime.internal.model.TimeLayout;
import org.jspecify.annotations.Nullable;

/** The times of a simulation's rows, and how they are printed. */
final class SimulationTimes {
    private static final int MOST_ROWS = 100_000_000;

    /** The time axis. Its values are days since 1970 if there are dates, and otherwise {@code t}. */
    private final TimeAxis axis;

    private final double start;
    private final int last;
    private final boolean isByTheClock;

    /** Reads the options; {@code origin} is the date of the row at {@code t} = 0, if there is one. */
    SimulationTimes(String unit, @Nullable LocalDate origin, String start, String until, String every) {
        TimeFormat numbers = TimeFormat.numbers("", '.');
        TimeFormat format = origin == null ? numbers : TimeFormat.dates("");
        double length = Period.inUnit(every, unit);
        if (!(length > 0 && Double.isFinite(length))) throw outOfBounds();
        boolean isMonths = origin != null && !Numbers.isNumber(every) && length < 1e9;
        Period period = isMonths
                ? Period.parse(every, format, unit)
                : new Period(origin == null ? length : length * TimeLayout.days(unit), 0);
        axis = TimeAxis.of(format, unit, origin, period);
        if (origin == null && isDate(until)) {
            throw new IllegalArgumentException("the model has no dates, so --until " + until
                    + " cannot be converted to a time; give --start a date too, or the model a line such as `time "
                    + unit
                    + " from 2020-01-01`");
        }
        this.start = axis.parse("--start", start, format);
        double end = axis.parse("--until", until, format);
        double rows = Math.floor((end - this.start) / period.mean() + 1e-9);
        if (!(end >= this.start && rows <= MOST_ROWS)) throw outOfBounds();
        int count = (int) rows;
        if (period.months() > 0) {
            count++;
            while (period.shift(this.start, count) > end + 1e-9) count--;
        }
        last = count;
        isByTheClock = origin != null && !(isWhole(this.start) && isWhole(period.length()));
    }

    static boolean isDate(String text) {
        return text.matches("\\d{4}-\\d\\d-\\d\\d");
    }

    private static boolean isWhole(double days) {
        return Math.abs(days - Math.rint(days)) < 1e-9;
    }

    private static IllegalArgumentException outOfBounds() {
        return new IllegalArgumentException(
                "--every must be above 0, and --until must not be before --start, which is 0 by default. Together they may give at most "
                        + MOST_ROWS + " rows");
    }

    /** Returns the index of the last row. The row at the start time has index 0. */
    int last() {
        return last;
    }

    /** Returns a row's {@code t}. */
    double time(int row) {
        return axis.time(value(row));
    }

    /** Returns the time between rows, in the model's unit. */
    double period() {
        return axis.period().mean() / axis.unit();
    }

    private double value(int row) {
        double value = axis.period().shift(start, row);
        return axis.isDated() && !isByTheClock ? Math.rint(value) : value;
    }

    /**
     * Returns a row's time as it is printed. If some rows fall partway through a day, a time of day is printed too, and
     * the end of a day appears as 00:00 of the next day.
     */
    String label(int row) {
        return isByTheClock ? TimeAxis.moment(value(row) + 1).toString() : axis.label(value(row));
    }

    /** Returns a row's time for a message. */
    String describe(int row) {
        return (axis.isDated() ? "" : "t = ") + label(row);
    }

    boolean isDated() {
        return axis.isDated();
    }
}
