package org.episcope.estimation.time;

import java.time.LocalDate;
import java.time.Year;
import org.episcope.estimation.text.Decimals;
import org.episcope.estimation.text.Text;

/**
 * Turns the values of a time column into the model's {@code t}, and back into text.
 *
 * @param origin the value at {@code t} = 0
 * @param unit how much the values grow in one unit of {@code t}
 */
public record TimeAxis(TimeFormat.Scale scale, double origin, double unit, Period period) {
    private static final double YEAR = TimeFormat.days("year");

    /** Returns the axis of a series that begins at the given value. With dates, {@code t} counts from its 1 January. */
    public static TimeAxis of(TimeFormat format, String modelUnit, double first, Period period) {
        if (format.scale() == TimeFormat.Scale.NUMBERS) {
            return new TimeAxis(
                    format.scale(),
                    0,
                    format.unit().isEmpty() ? 1 : TimeFormat.days(modelUnit) / TimeFormat.days(format.unit()),
                    period);
        }
        double origin = format.scale() == TimeFormat.Scale.CALENDAR
                ? (double) LocalDate.ofEpochDay((long) Math.floor(first))
                        .withDayOfYear(1)
                        .toEpochDay()
                : Math.floor(first / YEAR + 1e-9) * YEAR;
        return new TimeAxis(format.scale(), origin, TimeFormat.days(modelUnit), period);
    }

    /** Returns a dated value as days from 1 January 1970 by the calendar. */
    public double day(double value) {
        if (scale != TimeFormat.Scale.DECIMAL_YEARS) return value;
        double years = Math.floor(value / YEAR);
        Year year = Year.of(1970 + (int) years);
        return Math.rint(year.atDay(1).toEpochDay() + (value / YEAR - years) * year.length());
    }

    /** The inverse of {@link #day}. */
    public double valueAt(double day) {
        if (scale != TimeFormat.Scale.DECIMAL_YEARS || Double.isNaN(day)) return day;
        LocalDate date = LocalDate.ofEpochDay((long) day);
        return (date.getYear() - 1970 + (date.getDayOfYear() - 1.0) / date.lengthOfYear()) * YEAR;
    }

    public boolean isDated() {
        return scale != TimeFormat.Scale.NUMBERS;
    }

    /** Returns a value's {@code t}. */
    public double time(double value) {
        return (value - origin) / unit;
    }

    /** Returns an ISO date, with its time of day if it has one; or else {@code t}. */
    public String label(double value) {
        if (!isDated()) return Decimals.text(time(value));
        LocalDate date = LocalDate.ofEpochDay((long) Math.floor(day(value) + 1e-7));
        long second = scale == TimeFormat.Scale.CALENDAR ? Math.round((value - date.toEpochDay()) * 86_400) : 0;
        return second <= 0
                ? date.toString()
                : date.atStartOfDay().plusSeconds(second).toString();
    }

    /** Returns the period in words. */
    public String describePeriod(String modelUnit) {
        if (period.months() > 0) return Text.count(period.months(), "month");
        String length = Decimals.text(Decimals.round(period.length() / (isDated() ? 1 : unit), 5));
        return length + " " + (isDated() ? "day" : modelUnit) + (length.equals("1") ? "" : "s");
    }
}
