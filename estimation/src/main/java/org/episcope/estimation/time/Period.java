package org.episcope.estimation.time;

import java.time.LocalDate;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.text.Text;
import org.episcope.runtime.internal.model.TimeLayout;

/**
 * A reporting period, which is either a fixed length or a number of calendar months.
 *
 * @param length the length in the units of the time column's values, used if {@code months} is 0
 * @param months the number of calendar months, or 0 for a fixed length
 */
public record Period(double length, int months) {
    /** A step longer than this many periods is a gap, or covers more than one period. */
    public static final double LONGEST_STEP = 1.5;

    private static final Pattern WRITTEN =
            Pattern.compile("(\\d*\\.?\\d*(?:e-?\\d+)?) ?(?:(d|w|m|y)(?:ays?|eeks?|onths?|ears?)?)?");

    /** Returns the usual spacing of two or more times in order. */
    public static Period usual(double[] times, TimeFormat.Scale scale) {
        double step = usualStep(times);
        int months = (int) Math.round(step / TimeLayout.days("month"));
        boolean monthly = scale == TimeFormat.Scale.CALENDAR
                && months > 0
                && Math.abs(step - months * TimeLayout.days("month")) < 2.5;
        if (monthly) {
            Period candidate = new Period(0, months);
            long onTheDay = IntStream.range(1, times.length)
                    .filter(i -> candidate.shift(times[i], -1) == times[i - 1]
                            || candidate.shift(times[i - 1], 1) == times[i])
                    .count();
            long sameStep = IntStream.range(1, times.length)
                    .filter(i -> times[i] - times[i - 1] == step)
                    .count();
            if (onTheDay >= sameStep) return candidate;
        }
        return new Period(step, 0);
    }

    /**
     * Returns the usual step between sorted times. Absent rows make steps longer, so this is the shortest step that
     * accounts for a fifth of all steps and divides the median step. If there is none, it is the median.
     */
    public static double usualStep(double[] times) {
        double[] steps = new double[times.length - 1];
        boolean isEven = true;
        for (int i = 0; i < steps.length; i++) {
            steps[i] = times[i + 1] - times[i];
            isEven &= steps[i] == steps[0];
        }
        if (!isEven) Arrays.sort(steps);
        double median = steps[(steps.length - 1) / 2];
        for (int from = 0, to = 0; from < steps.length && steps[from] < 0.6 * median; from++) {
            while (to < steps.length && steps[to] <= 1.12 * steps[from]) to++;
            double step = steps[(from + to - 1) / 2];
            double multiple = median / step;
            if (5 * (to - from) >= steps.length && Math.abs(multiple - Math.rint(multiple)) < 0.12) return step;
        }
        return median;
    }

    /** Reads {@code 7}, in the model's unit, or {@code 7d}, {@code week}, {@code 2 months}. */
    public static Period parse(String text, TimeFormat format, String modelUnit) {
        Matcher parts = WRITTEN.matcher(text.strip().toLowerCase(Locale.ROOT));
        double count = !parts.matches() || text.isBlank()
                ? Double.NaN
                : parts.group(1).isEmpty() ? 1 : Numbers.parse(parts.group(1), '.');
        if (!(count > 0 && count < 1e9)) {
            throw new IllegalArgumentException("--period " + Text.quote(text)
                    + " must be a positive number in the model's unit, or a length such as week, 10d or 3 months");
        }
        String unit = unit(parts, modelUnit);
        double months = count * (unit.equals("year") ? 12 : 1);
        if (format.scale() == TimeFormat.Scale.CALENDAR
                && TimeLayout.days(unit) > 7
                && months % 1 == 0
                && months < 12_000) return new Period(0, (int) months);
        String own = format.scale() != TimeFormat.Scale.NUMBERS
                ? "day"
                : format.unit().isEmpty() ? modelUnit : format.unit();
        return new Period(count * (TimeLayout.days(unit) / TimeLayout.days(own)), 0);
    }

    /** Moves a time by whole periods. The last day of a month goes to the last day of another. */
    public double shift(double time, int periods) {
        if (months == 0) return time + periods * length;
        LocalDate date = LocalDate.ofEpochDay((long) Math.floor(time));
        LocalDate moved = date.plusMonths((long) periods * months);
        return (date.getDayOfMonth() == date.lengthOfMonth() ? moved.withDayOfMonth(moved.lengthOfMonth()) : moved)
                        .toEpochDay()
                + (time - Math.floor(time));
    }

    /** Returns the length, using the average length of a month for calendar months. */
    public double mean() {
        return months == 0 ? length : months * TimeLayout.days("month");
    }

    /** Reads a time or a length, such as {@code -3}, {@code 90d} or {@code 2 weeks}, in a model's unit; NaN if it is none. */
    public static double inUnit(String text, String modelUnit) {
        double plain = text.contains(",") ? Double.NaN : Numbers.parse(text.strip(), '.');
        if (!Double.isNaN(plain)) return plain;
        String written = text.strip().toLowerCase(Locale.ROOT);
        Matcher parts = WRITTEN.matcher(written.replaceFirst("^-", ""));
        if (!parts.matches() || parts.group(2) == null) return Double.NaN;
        double count = parts.group(1).isEmpty() ? 1 : Numbers.parse(parts.group(1), '.');
        return (written.startsWith("-") ? -count : count)
                * TimeLayout.days(unit(parts, modelUnit))
                / TimeLayout.days(modelUnit);
    }

    private static String unit(Matcher parts, String modelUnit) {
        return Stream.of("day", "week", "month", "year")
                .filter(word -> word.substring(0, 1).equals(parts.group(2)))
                .findFirst()
                .orElse(modelUnit);
    }
}
