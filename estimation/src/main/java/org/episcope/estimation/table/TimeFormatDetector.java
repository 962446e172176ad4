package org.episcope.estimation.table;

import java.time.DayOfWeek;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.text.Text;
import org.episcope.estimation.time.Period;
import org.episcope.estimation.time.TimeCell;
import org.episcope.estimation.time.TimeFormat;
import org.episcope.runtime.internal.model.TimeLayout;

/** Decides from a whole time column how to read it, or says which option would settle it. */
public final class TimeFormatDetector {
    /** A year, a point, and a week or a month. */
    private static final Pattern DOTTED = Pattern.compile("(?:1[89]|2[01])\\d\\d\\.(?:[0-4]?\\d|5[0-3])");

    private final Table table;
    private final Column column;
    private final Collection<String> allTimes;
    private final String name;
    private final char decimal;
    private final List<TimeCell> cells;

    /**
     * Creates a detector for a column. The evidence for its format is {@code allTimes}, which may include rows that
     * were filtered out.
     */
    public TimeFormatDetector(Table table, Column column, Collection<String> allTimes, char decimal) {
        this.column = column;
        this.allTimes = allTimes;
        this.table = table;
        this.decimal = decimal;
        name = column.name();
        cells = allTimes.stream().flatMap(text -> TimeCell.of(text).stream()).toList();
    }

    /** Returns a test of whether a cell could be a time, under the user's {@code --time-as} if there is one. */
    public static Predicate<String> recogniser(String form) {
        ToDoubleFunction<String> asked =
                form.isEmpty() ? cell -> Double.NaN : asked(form, '.').value();
        return cell -> TimeCell.of(cell).isPresent() || !Double.isNaN(asked.applyAsDouble(cell));
    }

    /**
     * Returns the format of a column that the user's {@code --time-as} may not be meant for. The format is detected
     * from the column, and the option is used only if it resolves an ambiguity or gives plain numbers a unit.
     */
    public TimeFormat ownOrElse(String form, String modelUnit) {
        try {
            TimeFormat own = format("", modelUnit);
            boolean isSettled = !form.isEmpty()
                    && allTimes.stream()
                            .mapToDouble(asked(form, decimal).value())
                            .noneMatch(Double::isNaN)
                    && (own.scale() == TimeFormat.Scale.NUMBERS
                            || asked(form, decimal).scale() == own.scale());
            return isSettled ? format(form, modelUnit) : own;
        } catch (DataException ambiguity) {
            if (form.isEmpty()) throw ambiguity;
            return format(form, modelUnit);
        }
    }

    /** Returns the format, which parses every time of the column; {@code form} is the user's {@code --time-as}. */
    public TimeFormat format(String form, String modelUnit) {
        if (Seasons.are(allTimes, name))
            throw table.error(
                    column,
                    0,
                    "and the times below it are seasons, which are neither months nor weeks. " + Seasons.REMEDY);
        TimeFormat format = dotted(form.isEmpty() ? guess(modelUnit) : asked(form, decimal));
        List<String> texts = column.texts();
        for (int code = 0; code < texts.size(); code++) {
            if (Double.isNaN(format.value().applyAsDouble(texts.get(code))) && !isEmptyWeek53(code, format)) {
                throw table.error(
                        column,
                        column.firstRow(code),
                        "does not fit this column, which is read as " + format.name()
                                + "; correct it, or see --time-as");
            }
        }
        return format;
    }

    /** Some tables give every year a week 53, and leave it empty in the years that have none. */
    private boolean isEmptyWeek53(int code, TimeFormat format) {
        return new Period(7, 0).equals(format.named())
                && column.texts().get(code).matches(".*53")
                && IntStream.range(0, table.size()).allMatch(row -> column.code(row) != code || table.isEmpty(row));
    }

    private boolean areDotted() {
        return allTimes.stream().allMatch(text -> DOTTED.matcher(text).matches());
    }

    /**
     * Adapts a format of weeks or months to read cells such as {@code 2024.10}. If they were stored as numbers,
     * trailing zeros are lost, so that week 1 is {@code 2024.01} and week 10 is {@code 2024.1}.
     */
    private TimeFormat dotted(TimeFormat format) {
        if (format.named() == null || !areDotted()) return format;
        boolean lostZeros = allTimes.stream().anyMatch(text -> text.matches(".*\\.0\\d"))
                || (allTimes.stream().noneMatch(text -> text.matches(".*\\.(?:\\d0|[6-9])"))
                        && allTimes.stream().anyMatch(text -> text.length() == 7));
        return new TimeFormat(
                format.name(),
                format.scale(),
                cell -> format.value()
                        .applyAsDouble(cell.replace('.', '-')
                                + (lostZeros && cell.indexOf('.') == cell.length() - 2 ? "0" : "")),
                format.unit(),
                format.named());
    }

    /**
     * Returns the format of a joined table or a table of inputs. If the main table has dates, whole numbers such as
     * 2020 are read as calendar years, whatever {@code --time-as} says about the main table.
     */
    public TimeFormat beside(TimeFormat.Scale ofData, String form, String modelUnit) {
        if (ofData == TimeFormat.Scale.NUMBERS
                || !allTimes.stream().allMatch(text -> text.matches("(?:1[89]|2[01])\\d\\d(?:\\.0)?")))
            return ownOrElse(form, modelUnit);
        if (ofData == TimeFormat.Scale.CALENDAR) return TimeFormat.years();
        ToDoubleFunction<String> start = TimeFormat.decimalYears('.').value();
        double year = TimeLayout.days("year");
        return new TimeFormat("years", ofData, cell -> start.applyAsDouble(cell) + year, "", new Period(year, 0));
    }

    private static TimeFormat asked(String form, char decimal) {
        return switch (form) {
            case "number" -> TimeFormat.numbers("", decimal);
            case "days", "weeks", "months", "years" ->
                TimeFormat.numbers(form.substring(0, form.length() - 1), decimal);
            case "decimal-year" -> TimeFormat.decimalYears(decimal);
            case "year" -> TimeFormat.years();
            case "year-month" -> TimeFormat.months();
            case "iso-week" -> TimeFormat.weeks(DayOfWeek.MONDAY);
            case "epi-week" -> TimeFormat.weeks(DayOfWeek.SUNDAY);
            case "day-first", "month-first", "year-first" -> TimeFormat.dates(form.replace('-', ' '));
            case "spreadsheet" -> TimeFormat.spreadsheetDates();
            default -> patterned(form);
        };
    }

    private static TimeFormat patterned(String form) {
        // Outside a clock time, people write mm for the month and DD for the day.
        String pattern = (form.contains("M")
                        ? form
                        : form.replaceAll("(?<!:)mm", "MM").replaceAll("(?<![:m])m(?!m)", "M"))
                .replace("Y", "y");
        try {
            if (pattern.matches(".*[yu].*") && pattern.matches(".*[MD].*"))
                return TimeFormat.pattern(pattern.contains("M") ? pattern.replace('D', 'd') : pattern);
        } catch (IllegalArgumentException notAPattern) {
            // Fall through to the general error below.
        }
        throw new IllegalArgumentException(
                "--time-as " + Text.quote(form)
                        + " is neither a date pattern such as dd/MM/yyyy nor one of: number, days, weeks, months,"
                        + " years, decimal-year, year, year-month, iso-week, epi-week, day-first, month-first, year-first, spreadsheet");
    }

    private TimeFormat guess(String modelUnit) {
        Map<TimeCell.Form, Long> forms =
                cells.stream().collect(Collectors.groupingBy(TimeCell::form, TreeMap::new, Collectors.counting()));
        TimeCell.Form usual =
                Collections.max(forms.entrySet(), Map.Entry.comparingByValue()).getKey();
        return switch (usual) {
            case NUMBER -> numeric(modelUnit);
            case DAY, WEEK, MONTH -> TimeFormat.numbers(usual.name().toLowerCase(Locale.ROOT), decimal);
            case YEAR_AND_MONTH -> TimeFormat.months();
            case YEAR_AND_WEEK -> weeks(column.texts().get(0).matches("\\d{4}-?W\\d\\d"));
            case YEAR_AND_PART ->
                isWeekly(cells.stream().mapToInt(TimeCell::first)) ? weeks(false) : TimeFormat.months();
            default ->
                forms.containsKey(TimeCell.Form.SLASHED) || forms.containsKey(TimeCell.Form.SHORT)
                        ? orderedDates()
                        : TimeFormat.dates("");
        };
    }

    private boolean isWeekly(IntStream parts) {
        int[] all = parts.toArray();
        String unit = TimeColumns.unitIn(name);
        return unit.equals("week")
                || (!unit.equals("month")
                        && Arrays.stream(all).filter(part -> part > 12).count() > 1);
    }

    private TimeFormat numeric(String modelUnit) {
        double[] values = times(TimeFormat.numbers("", decimal));
        String unit = TimeColumns.unitIn(name);
        double least = values[0];
        double most = values[values.length - 1];
        boolean whole = Arrays.stream(values).allMatch(value -> value % 1 == 0);
        if (!whole
                && areDotted()
                && (unit.equals("week")
                        || unit.equals("month")
                        || (values.length > 2 && Math.abs(Period.usualStep(values) - 0.01) < 1e-6))) {
            if (unit.equals("month")) return TimeFormat.months();
            if (unit.equals("week")) return weeks(false);
            throw ask(
                    "could be a year and a week or month, or decimal years",
                    "epi-week, iso-week, year-month or decimal-year");
        }
        if (whole && least >= 18_000_101 && most <= 22_000_000) return TimeFormat.dates("");
        if (whole
                && least >= 180_001
                && most <= 220_000
                && Arrays.stream(values).allMatch(value -> value % 100 >= 1 && value % 100 <= 53)) {
            if (isWeekly(Arrays.stream(values).mapToInt(value -> (int) value % 100))) return weeks(false);
            if (unit.equals("month") || (int) least / 100 < (int) most / 100) return TimeFormat.months();
            throw ask("could be weeks, months or plain numbers", "epi-week, iso-week, year-month or number");
        }
        if (least >= 1_000
                && most <= 2_200
                && (unit.isEmpty() || unit.equals("year"))
                && (least >= 1_800 || unit.equals("year"))) {
            if (whole && unit.equals("year")) return TimeFormat.years();
            double step = values.length < 2 ? 0 : Period.usualStep(values) * TimeLayout.days("year");
            boolean calendarStep =
                    DoubleStream.of(1, 7, 14, 28, 30.4375, 91.3125).anyMatch(days -> Math.abs(step / days - 1) < 0.04);
            if (!whole && (calendarStep || unit.equals("year") || modelUnit.equals("year")))
                return TimeFormat.decimalYears(decimal);
            if (!modelUnit.equals("year"))
                throw ask("could be years or plain numbers", whole ? "year or number" : "decimal-year or number");
        }
        if (least > 20_000 && most < 70_000 && !Set.of("t", "time").contains(Text.fold(name))) {
            throw ask("could be a spreadsheet's dates or plain numbers", "spreadsheet or number");
        }
        return TimeFormat.numbers("", decimal);
    }

    private TimeFormat weeks(boolean isoForm) {
        TimeFormat iso = dotted(TimeFormat.weeks(DayOfWeek.MONDAY));
        TimeFormat epi = dotted(TimeFormat.weeks(DayOfWeek.SUNDAY));
        List<TimeFormat> best = parsingMost(List.of(iso, epi));
        if (best.size() == 1) return best.get(0);
        double[] isoDays = times(iso);
        double[] epiDays = times(epi);
        // A year with 53 weeks in one system has a week missing when it is read in the other.
        if (isoDays.length != epiDays.length || isoDays.length == 0) return iso;
        int last = isoDays.length - 1;
        double longer = (isoDays[last] - isoDays[0]) - (epiDays[last] - epiDays[0]);
        String folded = Text.fold(name);
        if (folded.contains("iso")) return iso;
        if (folded.matches(".*(epi|mmwr|semana).*|(.*,)?se")) return epi;
        if (longer != 0) return longer > 0 ? epi : iso;
        if (isoForm || IntStream.rangeClosed(0, last).allMatch(i -> Math.abs(isoDays[i] - epiDays[i]) <= 1)) return iso;
        throw ask(
                "could be ISO or epidemiological weeks, which lie six days apart in these years",
                "iso-week or epi-week");
    }

    private TimeFormat orderedDates() {
        List<TimeFormat> best = parsingMost(Stream.of("day first", "month first", "year first")
                .map(TimeFormat::dates)
                .toList());
        if (best.stream().allMatch(format -> Arrays.equals(times(format), times(best.get(0))))) return best.get(0);
        List<TimeFormat> even =
                best.stream().filter(format -> isEvenlySpaced(times(format))).toList();
        if (even.size() == 1) return even.get(0);
        throw ask(
                "could have the day or the month first",
                best.stream()
                        .map(format ->
                                format.name().substring("dates, ".length()).replace(' ', '-'))
                        .collect(Collectors.joining(" or ")));
    }

    private static boolean isEvenlySpaced(double[] sorted) {
        double[] steps = IntStream.range(1, sorted.length)
                .mapToDouble(i -> sorted[i] - sorted[i - 1])
                .sorted()
                .toArray();
        return steps.length > 1 && steps[steps.length - 1] <= 1.2 * steps[0];
    }

    /** Returns the formats that parse the most cells. */
    private List<TimeFormat> parsingMost(List<TimeFormat> formats) {
        List<Long> taken = formats.stream()
                .map(format -> allTimes.stream()
                        .mapToDouble(format.value())
                        .filter(Double::isFinite)
                        .count())
                .toList();
        return IntStream.range(0, formats.size())
                .filter(i -> taken.get(i).equals(Collections.max(taken)))
                .mapToObj(formats::get)
                .toList();
    }

    private double[] times(TimeFormat format) {
        return allTimes.stream()
                .mapToDouble(format.value())
                .filter(Double::isFinite)
                .distinct()
                .sorted()
                .toArray();
    }

    private DataException ask(String ambiguity, String forms) {
        return table.error(column, 0, "and the times below it " + ambiguity + "; settle it with --time-as " + forms);
    }
}
