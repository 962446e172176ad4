package org.episcope.estimation.table;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.episcope.estimation.text.Text;

/** Seasons such as {@code 2003-04} or {@code 2020/2021}, which look like months or weeks but span a turn of the year. */
final class Seasons {
    static final String REMEDY = "Add a column of weeks, and name both with --time SEASON,WEEK, or add one of dates";

    private static final Pattern SEASON = Pattern.compile("(\\d{4}) ?[-/_\u2013] ?(\\d\\d|\\d{4})");
    private static final Pattern NAME = Pattern.compile(".*(?:season|saison|temporada|stagione|winter).*");
    private static final Pattern WEEK = Pattern.compile("\\D{0,8}(\\d{1,2})(?:\\.0)?");
    private static final int MIDYEAR = 27;

    private Seasons() {}

    /** Returns the year in which a season begins, or -1 if the cell is not a season. */
    static int firstYear(String cell) {
        Matcher parts = SEASON.matcher(cell);
        if (!parts.matches()) return -1;
        int year = Integer.parseInt(parts.group(1));
        return Integer.parseInt(parts.group(2)) == (parts.group(2).length() == 2 ? (year + 1) % 100 : year + 1)
                ? year
                : -1;
    }

    /** Returns a week's number, or -1. */
    static int week(String cell) {
        Matcher parts = WEEK.matcher(cell);
        int week = parts.matches() ? Integer.parseInt(parts.group(1)) : -1;
        return week >= 1 && week <= 53 ? week : -1;
    }

    /**
     * Returns whether a column's cells are seasons. A single value such as {@code 2003-04} could be a month, so it
     * counts only if the column's name suggests a season.
     */
    static boolean are(Collection<String> cells, String name) {
        return couldBe(cells)
                && (Set.copyOf(cells).size() > 1
                        || NAME.matcher(Text.fold(name)).matches());
    }

    static boolean couldBe(Collection<String> cells) {
        List<String> timeLike = cells.stream()
                .filter(cell -> !cell.isEmpty() && Character.isDigit(cell.charAt(0)))
                .toList();
        return !timeLike.isEmpty() && timeLike.stream().allMatch(cell -> firstYear(cell) > 0);
    }

    /**
     * Returns the week number at which a season begins. That week and higher ones belong to the season's first year. It
     * is inferred from the rows at which one season follows another, or else from a summer gap in the weeks, or else
     * from the first row.
     */
    static int firstWeek(Header header, int seasons, int weeks) {
        BitSet present = new BitSet();
        Set<Integer> turns = new HashSet<>();
        int[] before = {-1, -1};
        List<Integer> opening = new ArrayList<>();
        try {
            header.sheet().read(line -> {
                int year = firstYear(line.cell(seasons));
                int week = week(line.cell(weeks));
                if (line.number() <= header.line() || year < 0 || week < 0) return true;
                present.set(week);
                if (Math.abs(year - before[0]) == 1 && week - before[1] == year - before[0])
                    turns.add(Math.max(week, before[1]));
                if (opening.size() < 2 && !opening.contains(week)) opening.add(week);
                before[0] = year;
                before[1] = week;
                return true;
            });
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        if (turns.size() == 1) return turns.iterator().next();
        int first = -1;
        for (int week = 14, longest = 0; week <= 45; week++) {
            int end = present.nextSetBit(week) < 0 ? 54 : present.nextSetBit(week);
            if (end - week > longest) {
                longest = end - week;
                // A table that begins or ends in summer has its gap on one side only.
                first = present.previousSetBit(week) < 0 || end == 54 ? Math.min(Math.max(week, MIDYEAR), end) : end;
            }
        }
        if (first > 0 && (first > 20 || present.previousSetBit(first - 1) > 0)) return first;
        if (opening.size() == 2
                && Math.max(opening.get(0), opening.get(1)) > 20
                && Math.min(opening.get(0), opening.get(1)) < 46)
            return opening.get(0) + (opening.get(1) < opening.get(0) ? 1 : 0);
        throw header.error(
                Text.quote(header.names().get(seasons))
                        + " holds seasons, and the rows do not show in which week one begins; list them in order of time, or give each its calendar year");
    }
}
