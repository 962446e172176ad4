package org.episcope.estimation.time;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.text.Text;

/**
 * The time in one cell, parsed as far as the cell alone allows. Ambiguities, such as the order of day and month, are
 * resolved later from the whole column.
 *
 * @param number a plain number; or, for a date, the time of day as a fraction of the day
 */
public record TimeCell(Form form, int year, int first, int second, double number) {
    /** The forms, with the meaning of {@code first} and {@code second}. */
    public enum Form {
        NUMBER,
        /** A date such as {@code 2020-03-23}. The fields are the month and the day. */
        DATE,
        /** A date such as {@code 03/04/2020}. The fields are the day and the month, in either order. */
        SLASHED,
        /**
         * A date such as {@code 03-04-20}. It is like {@link #SLASHED}, but all three fields have two digits, so the
         * year may come first.
         */
        SHORT,
        /** A year with a week or a month, such as {@code 2020-05}. The first field is the week or month. */
        YEAR_AND_PART,
        /** A year and a week, such as {@code 2020-W05}. The first field is the week. */
        YEAR_AND_WEEK,
        /** A year and a month, such as {@code May 2020}. The first field is the month. */
        YEAR_AND_MONTH,
        /** A numbered day, week or month with no year. */
        DAY,
        WEEK,
        MONTH
    }

    /** Two-digit years run from 1969 to 2068, as in POSIX. */
    static final int EARLIEST_SHORT_YEAR = 1969;

    private static final String WEEK_WORD =
            "(?:w|wk|week|epi ?week|epiweek|ew|s|se|sem|semana|semaine|settimana|kw|woche)";
    private static final String GAP = "[-/._ ,]*";
    private static final Pattern CLOCK = Pattern.compile(
            "(.*?\\d),?[ t](\\d{1,2}):(\\d\\d)(?::(\\d\\d)(?:[.,]\\d+)?)? ?([ap]m)? ?(?:z|utc|gmt)?(?:[-+]\\d\\d(?::?\\d\\d)?)?");
    private static final Pattern SPAN = Pattern.compile(
            "(\\d{4}-\\d\\d-\\d\\d) ?(?:/|--?|–|_|\\.\\.) ?(\\d{4}-\\d\\d-\\d\\d)|(\\d+[-/.]\\d+[-/.]\\d+) (?:to|a|au|bis|-|–) (\\d+[-/.]\\d+[-/.]\\d+)");
    private static final Pattern YEAR_FIRST = Pattern.compile("(\\d{4})([-/.])(\\d{1,2})\\2(\\d{1,2})\\.?");
    private static final Pattern YEAR_LAST = Pattern.compile("(\\d{1,2})([-/.])(\\d{1,2})\\2(\\d{4}|\\d\\d)");
    private static final Pattern YEAR_PART = Pattern.compile("(\\d{4})[-/_ ](\\d{1,2})|(\\d{1,2})[-/](\\d{4})");
    private static final Pattern YEAR_WEEK = Pattern.compile(
            "(\\d{4})" + GAP + WEEK_WORD + GAP + "(\\d{1,2})|" + WEEK_WORD + GAP + "(\\d{1,2})[-/._ ,]+(\\d{4})");
    private static final Pattern YEAR_MONTH = Pattern.compile("(\\d{4})[- ]?([mq])(\\d{1,2})");
    private static final Pattern LABEL = Pattern.compile(
            "(?:(" + WEEK_WORD + ")|(d|day|dia|jour|giorno|tag)|m|month|mes|mois|mese|monat)[-._ ]*(\\d{1,5})");
    private static final Pattern WORDS = Pattern.compile("[a-z]+|\\d+");
    private static final Set<String> FILLERS = Set.of(
            "de",
            "of",
            "st",
            "nd",
            "rd",
            "th",
            "mon",
            "tue",
            "wed",
            "thu",
            "fri",
            "sat",
            "sun",
            "monday",
            "tuesday",
            "wednesday",
            "thursday",
            "friday",
            "saturday",
            "sunday");

    /** Loaded only for a cell that has a word in it. */
    private static final class MonthNames {
        private static final List<String> LANGUAGES = List.of(
                "january february march april may june july august september october november december",
                "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
                "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
                "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
                "januar februar marz april mai juni juli august september oktober november dezember",
                "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre");
        private static final Map<String, Integer> NUMBERS = new HashMap<>();

        static {
            for (String language : LANGUAGES) {
                String[] months = language.split(" ", -1);
                for (int month = 1; month <= 12; month++) {
                    String name = months[month - 1];
                    for (int length : new int[] {3, 4, name.length()}) {
                        NUMBERS.merge(
                                name.substring(0, Math.min(length, name.length())),
                                month,
                                (one, other) -> one.equals(other) ? one : 0);
                    }
                }
            }
        }

        static int of(String word) {
            return NUMBERS.getOrDefault(word, 0);
        }
    }

    /**
     * Parses a cell, or returns empty if it cannot be a time. A number is read with whichever decimal mark fits, and is
     * parsed again once the file's mark is known.
     */
    public static Optional<TimeCell> of(String cell) {
        if (cell.isEmpty() || cell.length() > 48) return Optional.empty();
        if (Numbers.isNumber(cell)) {
            double value = Numbers.parse(cell, '.');
            return Optional.of(
                    new TimeCell(Form.NUMBER, 0, 0, 0, Double.isNaN(value) ? Numbers.parse(cell, ',') : value));
        }
        String text = Text.fold(cell);
        Matcher span = SPAN.matcher(text);
        if (span.matches())
            return endOfSpan(
                    span.group(1) != null ? span.group(1) : span.group(3),
                    span.group(1) != null ? span.group(2) : span.group(4));
        Matcher clock = CLOCK.matcher(text);
        if (!clock.matches()) return withoutClock(text, 0);
        int hour = clock.group(5) == null
                ? number(clock, 2)
                : number(clock, 2) % 12 + (clock.group(5).equals("pm") ? 12 : 0);
        return withoutClock(clock.group(1), (hour * 3600 + number(clock, 3) * 60 + number(clock, 4)) / 86_400.0);
    }

    /** Returns whether a cell names a span between two dates. */
    public static boolean isSpan(String cell) {
        return SPAN.matcher(Text.fold(cell)).matches();
    }

    /**
     * Returns the last day of a span of dates. The end date is treated as exclusive if the span runs for one or two
     * weeks to the same weekday, or from the first of one month to the first of another.
     */
    private static Optional<TimeCell> endOfSpan(String from, String to) {
        return withoutClock(from, 0)
                .flatMap(first -> withoutClock(to, 0).map(last -> {
                    if (first.form != Form.DATE || last.form != Form.DATE) return last;
                    try {
                        LocalDate start = LocalDate.of(first.year, first.first, first.second);
                        LocalDate end = LocalDate.of(last.year, last.first, last.second);
                        boolean isOpen = end.isAfter(start)
                                && ((start.getDayOfWeek() == end.getDayOfWeek() && end.isBefore(start.plusDays(15)))
                                        || (first.second == 1 && last.second == 1));
                        end = end.minusDays(isOpen ? 1 : 0);
                        return new TimeCell(Form.DATE, end.getYear(), end.getMonthValue(), end.getDayOfMonth(), 0);
                    } catch (DateTimeException impossible) {
                        return last;
                    }
                }));
    }

    private static Optional<TimeCell> withoutClock(String text, double ofDay) {
        Matcher parts = YEAR_FIRST.matcher(text);
        if (parts.matches())
            return Optional.of(new TimeCell(Form.DATE, number(parts, 1), number(parts, 3), number(parts, 4), ofDay));
        if (parts.usePattern(YEAR_LAST).matches()) {
            boolean anyOrder = text.length() == 8
                    && parts.group(4).length() == 2
                    && parts.group(2).equals("-");
            return Optional.of(new TimeCell(
                    anyOrder ? Form.SHORT : Form.SLASHED,
                    fullYear(parts.group(4)),
                    number(parts, 1),
                    number(parts, 3),
                    ofDay));
        }
        if (parts.usePattern(YEAR_PART).matches()) return yearAnd(Form.YEAR_AND_PART, parts);
        if (parts.usePattern(YEAR_WEEK).matches()) return yearAnd(Form.YEAR_AND_WEEK, parts);
        if (parts.usePattern(YEAR_MONTH).matches()) {
            return Optional.of(new TimeCell(
                    Form.YEAR_AND_MONTH,
                    number(parts, 1),
                    number(parts, 3) * (parts.group(2).equals("q") ? 3 : 1),
                    0,
                    0));
        }
        if (parts.usePattern(LABEL).matches()) {
            return Optional.of(new TimeCell(
                    parts.group(1) != null ? Form.WEEK : parts.group(2) != null ? Form.DAY : Form.MONTH,
                    0,
                    0,
                    0,
                    number(parts, 3)));
        }
        return withMonthName(text, ofDay);
    }

    private static Optional<TimeCell> yearAnd(Form form, Matcher parts) {
        return Optional.of(
                new TimeCell(form, number(parts, 1) + number(parts, 4), number(parts, 2) + number(parts, 3), 0, 0));
    }

    private static Optional<TimeCell> withMonthName(String text, double ofDay) {
        List<String> words = WORDS.matcher(text)
                .results()
                .map(MatchResult::group)
                .filter(word -> !FILLERS.contains(word))
                .toList();
        List<String> numbers = words.stream()
                .filter(word -> Character.isDigit(word.charAt(0)) && word.length() <= 4)
                .toList();
        List<Integer> months =
                words.stream().map(MonthNames::of).filter(month -> month > 0).toList();
        if (months.size() != 1 || numbers.size() != words.size() - 1 || numbers.size() > 2) return Optional.empty();
        int month = months.get(0);
        if (numbers.isEmpty()) return Optional.of(new TimeCell(Form.MONTH, 0, 0, 0, month));
        String year = numbers.get(numbers.get(0).length() == 4 ? 0 : numbers.size() - 1);
        if (numbers.size() == 1) {
            // Excel writes a month as Jan-20, and a day without its year as 20-Jan or Jan 20.
            boolean isMonth = year.length() == 4 || text.matches("[a-z]+\\.?[-/]\\d\\d");
            return isMonth
                    ? Optional.of(new TimeCell(Form.YEAR_AND_MONTH, fullYear(year), month, 0, 0))
                    : Optional.empty();
        }
        return Optional.of(new TimeCell(
                Form.DATE,
                fullYear(year),
                month,
                Integer.parseInt(numbers.get(numbers.get(0).length() == 4 ? 1 : 0)),
                ofDay));
    }

    private static int number(Matcher parts, int group) {
        return parts.group(group) == null ? 0 : Integer.parseInt(parts.group(group));
    }

    private static int fullYear(String digits) {
        return digits.length() > 2 ? Integer.parseInt(digits) : century(Integer.parseInt(digits));
    }

    static int century(int year) {
        return EARLIEST_SHORT_YEAR + Math.floorMod(year - EARLIEST_SHORT_YEAR, 100);
    }
}
