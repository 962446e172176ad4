package org.episcope.estimation.time;

import java.time.LocalDate;
import java.util.Locale;
import org.episcope.estimation.table.Decimals;
import org.episcope.estimation.table.Text;

/**
 * Turns the values of a time column into the model's {@code t}, and back into text.
 *
 * @param origin the value at {@code t} = 0
 * @param unit how much the values grow in one unit of {@code t}
 */
public record Clock(Reading.Scale scale, double origin, double unit, Period period) {
    /** Returns the clock of a series that begins at the given value. With dates, {@code t} counts from its 1 January. */
    public static Clock of(Reading reading, String modelUnit, double first, Period period) {
        if (reading.scale() == Reading.Scale.NUMBERS) {
            return new Clock(
                    reading.scale(),
                    0,
                    reading.unit().isEmpty() ? 1 : Reading.days(modelUnit) / Reading.days(reading.unit()),
                    period);
        }
        return new Clock(
                reading.scale(),
                (double) date(reading.scale(), first).withDayOfYear(1).toEpochDay(),
                Reading.days(modelUnit),
                period);
    }

    private static LocalDate date(Reading.Scale scale, double value) {
        return LocalDate.ofEpochDay((long) Math.floor(value + (scale == Reading.Scale.DECIMAL_YEARS ? 0.5 : 1e-7)));
    }

    public boolean isDated() {
        return scale != Reading.Scale.NUMBERS;
    }

    /** Returns a value's {@code t}. */
    public double time(double value) {
        return (value - origin) / unit;
    }

    /** Returns an ISO date, with its time of day if it has one; or else {@code t}. */
    public String label(double value) {
        if (!isDated()) return Decimals.text(time(value));
        LocalDate date = date(scale, value);
        long second = scale == Reading.Scale.CALENDAR ? Math.round((value - date.toEpochDay()) * 86_400) : 0;
        return second <= 0
                ? date.toString()
                : date.atStartOfDay().plusSeconds(second).toString();
    }

    /** Returns the period in words. */
    public String describePeriod(String modelUnit) {
        if (period.months() > 0) return Text.count(period.months(), "month");
        String length = Decimals.text(
                Double.parseDouble(String.format(Locale.ROOT, "%.5g", period.length() / (isDated() ? 1 : unit))));
        return length + " " + (isDated() ? "day" : modelUnit) + (length.equals("1") ? "" : "s");
    }
}
