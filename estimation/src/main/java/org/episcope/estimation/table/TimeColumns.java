package org.episcope.estimation.table;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.text.Text;
import org.episcope.estimation.time.TimeCell;

/**
 * The columns that together give a row's time: one; a year and a week or month; or a year, a month and a day.
 *
 * @param name what messages call them
 * @param firstWeek where a season stands for the year, the week in which it begins; otherwise 0
 */
public record TimeColumns(String name, List<Integer> positions, int firstWeek) {
    private static final Pattern YEAR =
            Pattern.compile("(?:(?:iso|epi|mmwr)[-_ .]?)?(?:year|yr|ano|anio|annee|anno|jahr)");
    private static final Pattern WEEK = Pattern.compile(".*(?:week|semana|semaine|settimana|woche).*|se|ew|wk|kw|sem");
    private static final Pattern MONTH = Pattern.compile(".*month.*|mes|mois|mese|monat");
    private static final Pattern DAY = Pattern.compile("days?|dias?|jours?|giorno|tage?");
    private static final Pattern DATE =
            Pattern.compile(".*(?:date|data|fecha|datum|time).*|t|dt.*|tempo|tiempo|period");

    /** Stands for the times of a table whose header holds them. */
    public static final TimeColumns ACROSS = new TimeColumns("header", List.of(), 0);

    /** Returns the time of a row as one text. */
    public String text(IntFunction<String> cells) {
        if (positions.size() == 1) return cells.apply(positions.get(0));
        if (firstWeek > 0) {
            int year = Seasons.firstYear(cells.apply(positions.get(0)));
            int week = Seasons.week(cells.apply(positions.get(1)));
            if (year > 0 && week > 0) return (week < firstWeek ? year + 1 : year) + "w" + week;
        }
        return positions.stream()
                .map(cells::apply)
                .filter(cell -> !cell.isEmpty())
                .map(cell -> cell.endsWith(".0") ? cell.substring(0, cell.length() - 2) : cell)
                .collect(Collectors.joining("-"));
    }

    /** Returns "day", "week", "month" or "year" if a column's name says so, and else the empty string. */
    public static String unitIn(String name) {
        String folded = Text.fold(name.substring(name.lastIndexOf(',') + 1));
        if (WEEK.matcher(folded).matches()) return "week";
        if (MONTH.matcher(folded).matches()) return "month";
        return YEAR.matcher(folded).matches() ? "year" : DAY.matcher(folded).matches() ? "day" : "";
    }

    /** Returns whether a column's name says that it holds times. */
    public static boolean isNamedAsTime(String name) {
        return DATE.matcher(Text.fold(name)).matches() || !unitIn(name).isEmpty();
    }

    /** Finds the columns that the user named. */
    public static TimeColumns named(Header header, String names) {
        OptionalInt whole = header.column(names);
        List<String> each = whole.isPresent() ? List.of(names) : List.of(names.split(",", -1));
        return at(header, each.stream().map(name -> header.require(name, "")).toList());
    }

    private static TimeColumns at(Header header, List<Integer> positions) {
        String name = positions.stream().map(header.names()::get).collect(Collectors.joining(","));
        boolean hasSeason = positions.size() == 2 && Seasons.couldBe(header.sampleOf(positions.get(0)));
        if (hasSeason && unitIn(name).equals("month")) throw seasons(header, positions.get(0));
        return new TimeColumns(
                name, positions, hasSeason ? Seasons.firstWeek(header, positions.get(0), positions.get(1)) : 0);
    }

    private static DataException seasons(Header header, int column) {
        return header.error(Text.quote(header.names().get(column)) + " holds seasons such as "
                + Text.quote(header.sampleOf(column).get(0)) + ", which are neither months nor weeks. "
                + Seasons.REMEDY);
    }

    /**
     * Detects the time columns among those that have no other role. If the choice is unclear, it throws an error that
     * asks for {@code --time}.
     */
    public static TimeColumns evident(Header header, Set<Integer> taken) {
        List<Integer> free = IntStream.range(0, header.names().size())
                .filter(i -> !taken.contains(i))
                .boxed()
                .toList();
        boolean hasWeeks = free.stream()
                .anyMatch(i -> unitIn(header.names().get(i)).equals("week")
                        && mostly(header, i, cell -> Seasons.week(cell) > 0));
        List<Integer> seasons = free.stream()
                .filter(i -> hasWeeks
                        ? Seasons.couldBe(header.sampleOf(i))
                        : Seasons.are(header.sampleOf(i), header.names().get(i)))
                .toList();
        List<Integer> timeLike = free.stream()
                .filter(i -> !seasons.contains(i))
                .filter(i -> mostly(header, i, cell -> TimeCell.of(cell).isPresent()))
                .toList();
        Function<Predicate<String>, List<Integer>> called = test -> timeLike.stream()
                .filter(i -> test.test(Text.fold(header.names().get(i))))
                .toList();
        Function<String, List<Integer>> counting =
                unit -> called.apply(name -> unitIn(name).equals(unit));
        List<Integer> dated = timeLike.stream()
                .filter(i ->
                        mostly(header, i, cell -> isDated(cell, header.names().get(i))))
                .toList();
        List<Integer> timeNamed = called.apply(TimeColumns::isNamedAsTime);
        List<Integer> years = counting.apply("year");
        for (List<Integer> one : List.of(
                timeLike.stream()
                        .filter(i -> Set.of("time", "t").contains(header.names().get(i)))
                        .toList(),
                called.apply(Set.of("time", "t")::contains),
                dated.stream().filter(called.apply("date"::equals)::contains).toList(),
                dated,
                dated.stream().filter(timeNamed::contains).toList())) {
            if (one.size() == 1) return at(header, one);
        }
        if (dated.isEmpty() && years.size() == 1) {
            List<Integer> weeks = counting.apply("week");
            List<Integer> monthAndDay = Stream.concat(
                            counting.apply("month").stream().limit(1),
                            counting.apply("day").stream().limit(1))
                    .toList();
            boolean byMonth = !counting.apply("month").isEmpty() && (weeks.isEmpty() || monthAndDay.size() == 2);
            if (byMonth || weeks.size() == 1)
                return at(
                        header,
                        Stream.concat(years.stream(), (byMonth ? monthAndDay : weeks).stream())
                                .toList());
        }
        if (dated.isEmpty() && !seasons.isEmpty()) {
            List<Integer> weeks = counting.apply("week");
            if (weeks.size() == 1) return at(header, List.of(seasons.get(0), weeks.get(0)));
            if (timeNamed.isEmpty()) throw seasons(header, seasons.get(0));
        }
        if (dated.isEmpty() && timeNamed.size() == 1) return at(header, timeNamed);
        List<Integer> named =
                timeLike.stream().filter(i -> !header.names().get(i).isEmpty()).toList();
        if (timeNamed.isEmpty() && (free.size() == 1 || (named.size() == 1 && rises(header, named.get(0)))))
            return at(header, free.size() == 1 ? free : named);
        List<Integer> rivals = dated.isEmpty() ? timeNamed : dated;
        throw header.error((rivals.size() > 1
                        ? "the time could be in any of "
                                + Text.quote(
                                        rivals.stream().map(header.names()::get).toList())
                        : "it is not clear which column holds the time, among " + header.listNames())
                + "; name it with --time");
    }

    private static boolean mostly(Header header, int column, Predicate<String> test) {
        List<String> cells = header.sampleOf(column);
        return cells.stream().filter(test).count() * 2 > cells.size();
    }

    private static boolean rises(Header header, int column) {
        double[] values = header.sampleOf(column).stream()
                .mapToDouble(cell -> TimeCell.of(cell).map(TimeCell::number).orElse(Double.NaN))
                .toArray();
        return IntStream.range(2, values.length)
                .allMatch(i -> values[i] - values[i - 1] == values[1] - values[0] && values[1] > values[0]);
    }

    /** Returns whether a cell is a time by its form alone, or a six-digit number under the name of a week or month. */
    private static boolean isDated(String cell, String name) {
        Optional<TimeCell.Form> form = TimeCell.of(cell).map(TimeCell::form);
        if (form.isEmpty()) return false;
        return switch (form.get()) {
            case NUMBER ->
                cell.matches("(?:19|20)\\d{4}") && Set.of("week", "month").contains(unitIn(name));
            case DAY, WEEK, MONTH -> false;
            default -> true;
        };
    }
}
