package org.episcope.estimation.time;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Year;
import java.util.Objects;
import org.episcope.estimation.text.Decimals;
import org.episcope.estimation.text.Text;
import org.episcope.runtime.Configurable;
import org.episcope.runtime.internal.model.TimeLayout;
import org.jspecify.annotations.Nullable;

/**
 * Turns the values of a time column into the model's {@code t}, and back into text.
 *
 * @param origin the value at {@code t} = 0
 * @param unit how much the values grow in one unit of {@code t}
 * @param zero the date of the row at {@code t} = 0; null if neither the table nor the model has dates
 * @param modelUnit the unit of {@code t}
 */
public record TimeAxis(
        TimeFormat.Scale scale,
        double origin,
        double unit,
        Period period,
        @Nullable LocalDate zero,
        String modelUnit) {
    private static final double YEAR = TimeLayout.days("year");
    private static final double SECOND = 1 / 86_400.0;

    /** Dates are printed no further than this many days from 1970, which is about the year 9999. */
    private static final double FURTHEST_DAY = 2_900_000;

    /**
     * Returns the axis of a time column. If the column holds dates, {@code zero} must give the date of the row at
     * {@code t} = 0.
     */
    public static TimeAxis of(TimeFormat format, String modelUnit, @Nullable LocalDate zero, Period period) {
        double days = TimeLayout.days(modelUnit);
        if (format.scale() == TimeFormat.Scale.NUMBERS) {
            double unit = format.unit().isEmpty() ? 1 : days / TimeLayout.days(format.unit());
            return new TimeAxis(format.scale(), 0, unit, period, zero, modelUnit);
        }
        LocalDate date = Objects.requireNonNull(zero);
        double origin = format.scale() == TimeFormat.Scale.CALENDAR ? (double) date.toEpochDay() : inEvenYears(date);
        return new TimeAxis(format.scale(), origin, days, period, zero, modelUnit);
    }

    /** Returns 1 January of the year of a dated value, from which a table counts its time. */
    public static LocalDate newYear(TimeFormat.Scale scale, double value) {
        return scale == TimeFormat.Scale.CALENDAR
                ? LocalDate.ofEpochDay((long) Math.floor(value)).withDayOfYear(1)
                : LocalDate.of(1970 + (int) Math.floor(value / YEAR + 1e-9), 1, 1);
    }

    private static double inEvenYears(LocalDate date) {
        return (date.getYear() - 1970 + (date.getDayOfYear() - 1.0) / date.lengthOfYear()) * YEAR;
    }

    /** Returns the axis for times of day in a model with dates, where {@code t} = 0 is the midnight that ends a day. */
    public TimeAxis byTheClock() {
        return new TimeAxis(scale, origin + 1, unit, period, zero, modelUnit);
    }

    /** Returns a dated value as days from 1 January 1970 by the calendar. */
    public double day(double value) {
        if (scale == TimeFormat.Scale.NUMBERS && zero != null)
            return zero.toEpochDay() + time(value) * TimeLayout.days(modelUnit);
        if (scale != TimeFormat.Scale.DECIMAL_YEARS) return value;
        double years = Math.floor(value / YEAR);
        Year year = Year.of(1970 + (int) years);
        return Math.rint(year.atDay(1).toEpochDay() + (value / YEAR - years) * year.length());
    }

    /** The inverse of {@link #day}. */
    public double valueAt(double day) {
        if (scale == TimeFormat.Scale.NUMBERS && zero != null)
            return (day - zero.toEpochDay()) / TimeLayout.days(modelUnit) * unit;
        if (scale != TimeFormat.Scale.DECIMAL_YEARS || Double.isNaN(day)) return day;
        return inEvenYears(LocalDate.ofEpochDay((long) day));
    }

    /** Returns whether times are printed as dates. */
    public boolean isDated() {
        return zero != null;
    }

    /** Returns a value's {@code t}. */
    public double time(double value) {
        return (value - origin) / unit;
    }

    /**
     * Parses the time that an option gives, and returns it as a value of the time column. The text may be an ISO date,
     * a time in the column's own format, a value of {@code t}, or a value with a unit such as {@code 90d}.
     */
    public double parse(String option, String text, TimeFormat format) {
        double value = Double.NaN;
        if (text.matches("\\d{4}-\\d\\d-\\d\\d.*")) {
            if (isDated()) value = valueAt(TimeFormat.dates("").value().applyAsDouble(text));
        } else {
            if (scale != TimeFormat.Scale.NUMBERS) value = format.value().applyAsDouble(text);
            if (Double.isNaN(value)) value = origin + Period.inUnit(text, modelUnit) * unit;
        }
        if (Double.isNaN(value)
                || (isDated() && !(Math.abs(day(Math.max(-1e8, Math.min(1e8, value)))) < FURTHEST_DAY))) {
            throw new IllegalArgumentException(option + " " + Text.quote(text) + " must be a number"
                    + (isDated() ? " or a date" : ", as the times are"));
        }
        return value;
    }

    /** Returns an ISO date, with its time of day if it has one; or else {@code t}. */
    public String label(double value) {
        double day = day(value);
        if (!isDated() || !(Math.abs(day) < FURTHEST_DAY)) return Decimals.text(time(value));
        if (scale == TimeFormat.Scale.NUMBERS) {
            // A whole number marks the end of a day, so a time with a fractional part falls on the following date.
            return Math.abs(day - Math.rint(day)) < SECOND / 2
                    ? LocalDate.ofEpochDay(Math.round(day)).toString()
                    : moment(day + 1).toString();
        }
        if (day == Math.rint(day)) return LocalDate.ofEpochDay((long) day).toString();
        LocalDateTime moment = moment(day);
        return moment.toLocalTime().equals(LocalTime.MIDNIGHT)
                ? moment.toLocalDate().toString()
                : moment.toString();
    }

    /** Returns the second that is nearest to a number of days from the start of 1970. */
    public static LocalDateTime moment(double day) {
        return LocalDate.EPOCH.atStartOfDay().plusSeconds(Math.round(day / SECOND));
    }

    /** Returns a period of this axis in words. */
    public String describe(Period length) {
        if (length.months() > 0) return Text.count(length.months(), "month");
        boolean isDays = scale != TimeFormat.Scale.NUMBERS;
        String number = Decimals.text(Decimals.round(length.length() / (isDays ? 1 : unit), 5));
        return number + " " + (isDays ? "day" : modelUnit) + (number.equals("1") ? "" : "s");
    }

    /** Returns the axis whose values are an observer's own times, with dates if the observer knows its origin. */
    public static TimeAxis ofTimes(Configurable observer, Period period) {
        LocalDate zero;
        try {
            zero = observer.datesOf(new double[] {0}).get(0);
        } catch (IllegalArgumentException | UnsupportedOperationException undated) {
            zero = null;
        }
        return new TimeAxis(
                TimeFormat.Scale.NUMBERS,
                0,
                1,
                period,
                zero,
                observer.description().timeUnit());
    }
}
