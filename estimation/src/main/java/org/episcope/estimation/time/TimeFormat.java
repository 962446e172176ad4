package org.episcope.estimation.time;

import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.YearMonth;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalAdjusters;
import java.time.temporal.TemporalQueries;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import org.episcope.estimation.text.Numbers;
import org.episcope.runtime.internal.model.TimeLayout;
import org.jspecify.annotations.Nullable;

/**
 * One way to read a time column.
 *
 * @param name what the summary calls it
 * @param value gives a cell's time, or NaN if this format cannot take it. Dates are days from 1 January 1970
 * @param unit for numbers, the unit that they count, or empty for the model's own
 * @param named the period that each cell names, such as a week, whose last day is then the time; or null
 */
public record TimeFormat(
        String name,
        Scale scale,
        ToDoubleFunction<String> value,
        String unit,
        @Nullable Period named) {
    /** What the values are. */
    public enum Scale {
        NUMBERS,
        /** Whole days, perhaps with a time of day. */
        CALENDAR,
        /**
         * Days since 1970, counting every year as 365.25 days, so that evenly spaced decimal years stay evenly spaced.
         */
        DECIMAL_YEARS
    }

    public static TimeFormat numbers(String unit, char decimal) {
        return new TimeFormat(
                unit.isEmpty() ? "numbers" : unit + " numbers",
                Scale.NUMBERS,
                cell -> {
                    double plain = Numbers.parse(cell, decimal);
                    return !Double.isNaN(plain)
                            ? plain
                            : TimeCell.of(cell)
                                    .filter(time -> time.form().name().equalsIgnoreCase(unit))
                                    .map(TimeCell::number)
                                    .orElse(Double.NaN);
                },
                unit,
                null);
    }

    public static TimeFormat decimalYears(char decimal) {
        return new TimeFormat(
                "decimal years",
                Scale.DECIMAL_YEARS,
                cell -> {
                    double year = Numbers.parse(cell, decimal);
                    return year >= 1 && year < 9999 ? (year - 1970) * TimeLayout.days("year") : Double.NaN;
                },
                "",
                null);
    }

    public static TimeFormat years() {
        return calendar(
                "years",
                new Period(0, 12),
                time -> time.form() == TimeCell.Form.NUMBER && time.number() % 1 == 0
                        ? day((int) time.number(), 12, 31)
                        : Double.NaN);
    }

    /** Reads dates; {@code order} says where day and month stand when the year is not plainly first. */
    public static TimeFormat dates(String order) {
        return calendar(order.isEmpty() ? "dates" : "dates, " + order, null, time -> switch (time.form()) {
            case DATE -> day(time.year(), time.first(), time.second()) + time.number();
            case NUMBER ->
                time.number() % 1 != 0
                        ? Double.NaN
                        : day((int) time.number() / 10_000, (int) time.number() / 100 % 100, (int) time.number() % 100);
            case SLASHED, SHORT ->
                time.number()
                        + switch (order) {
                            case "day first" -> day(time.year(), time.second(), time.first());
                            case "month first" -> day(time.year(), time.first(), time.second());
                            default ->
                                time.form() == TimeCell.Form.SHORT
                                        ? day(TimeCell.century(time.first()), time.second(), time.year() % 100)
                                        : Double.NaN;
                        };
            default -> Double.NaN;
        });
    }

    public static TimeFormat spreadsheetDates() {
        return calendar(
                "spreadsheet dates",
                null,
                time -> time.form() == TimeCell.Form.NUMBER && time.number() > 60 && time.number() < 2e6
                        ? day(1899, 12, 30) + time.number()
                        : Double.NaN);
    }

    public static TimeFormat months() {
        return calendar("months", new Period(0, 1), time -> {
            TimeCell month = yearAndPart(time, TimeCell.Form.YEAR_AND_MONTH);
            double first = month == null ? Double.NaN : day(month.year(), month.first(), 1);
            return Double.isNaN(first)
                    ? first
                    : LocalDate.ofEpochDay((long) first).plusMonths(1).toEpochDay() - 1;
        });
    }

    /** In both systems week 1 is the one that holds 4 January; they differ in the day on which a week starts. */
    public static TimeFormat weeks(DayOfWeek start) {
        return calendar(start == DayOfWeek.MONDAY ? "ISO weeks" : "epidemiological weeks", new Period(7, 0), time -> {
            TimeCell week = yearAndPart(time, TimeCell.Form.YEAR_AND_WEEK);
            if (week == null || week.first() < 1) return Double.NaN;
            double last = firstDay(week.year(), start) + 7.0 * week.first() - 1;
            return last < firstDay(week.year() + 1, start) ? last : Double.NaN;
        });
    }

    private static long firstDay(int year, DayOfWeek start) {
        return LocalDate.of(year, 1, 4)
                .with(TemporalAdjusters.previousOrSame(start))
                .toEpochDay();
    }

    private static @Nullable TimeCell yearAndPart(TimeCell time, TimeCell.Form form) {
        if (time.form() == TimeCell.Form.NUMBER
                && time.number() % 1 == 0
                && time.number() >= 100_000
                && time.number() < 999_900) {
            return new TimeCell(form, (int) time.number() / 100, (int) time.number() % 100, 0, 0);
        }
        return time.form() == form || time.form() == TimeCell.Form.YEAR_AND_PART ? time : null;
    }

    /** Reads dates by a pattern of {@link DateTimeFormatter}; one without a day gives each month's end. */
    public static TimeFormat pattern(String pattern) {
        String lenient = pattern.replace("dd/", "d/")
                .replace("/dd", "/d")
                .replaceAll("(?<=^|/)MM(?=/)", "M")
                .replace('y', 'u')
                .replace("YYYY", "uuuu");
        DateTimeFormatterBuilder builder = new DateTimeFormatterBuilder().parseCaseInsensitive();
        String[] aroundShortYears = lenient.split("(?<!u)uu(?!u)", -1);
        for (int k = 0; k < aroundShortYears.length; k++) {
            if (k > 0) builder.appendValueReduced(ChronoField.YEAR, 2, 2, TimeCell.EARLIEST_SHORT_YEAR);
            builder.appendPattern(aroundShortYears[k]);
        }
        DateTimeFormatter format = builder.toFormatter(Locale.ENGLISH).withResolverStyle(ResolverStyle.STRICT);
        boolean hasDay = pattern.contains("d") || pattern.contains("D");
        return new TimeFormat(
                "dates as " + pattern,
                Scale.CALENDAR,
                cell -> {
                    try {
                        TemporalAccessor parsed = format.parse(cell);
                        LocalTime clock = parsed.query(TemporalQueries.localTime());
                        LocalDate date = hasDay
                                ? LocalDate.from(parsed)
                                : YearMonth.from(parsed).atEndOfMonth();
                        return day(date.getYear(), date.getMonthValue(), date.getDayOfMonth())
                                + (clock == null ? 0 : clock.toSecondOfDay() / 86_400.0);
                    } catch (DateTimeException unfit) {
                        return Double.NaN;
                    }
                },
                "",
                hasDay ? null : new Period(0, 1));
    }

    private static TimeFormat calendar(String name, @Nullable Period named, ToDoubleFunction<TimeCell> value) {
        return new TimeFormat(
                name,
                Scale.CALENDAR,
                cell -> TimeCell.of(cell).map(value::applyAsDouble).orElse(Double.NaN),
                "",
                named);
    }

    private static double day(int year, int month, int day) {
        boolean exists = year >= 1000
                && year <= 9999
                && month >= 1
                && month <= 12
                && YearMonth.of(year, month).isValidDay(day);
        return exists ? (double) LocalDate.of(year, month, day).toEpochDay() : Double.NaN;
    }
}
