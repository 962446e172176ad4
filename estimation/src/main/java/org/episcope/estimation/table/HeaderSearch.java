package org.episcope.estimation.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.text.Text;
import org.episcope.estimation.time.TimeCell;
import org.jspecify.annotations.Nullable;

/** Finds a table's header, by ranking the early lines of the file under each possible separator or in each sheet. */
final class HeaderSearch {
    private static final int MOST_LINES_ABOVE = 200;
    private static final int SAMPLE = 60;
    private static final Pattern LONE_DATE = Pattern.compile("[\\w/.:+-]+(?: [\\d:]+)?");

    private static final Pattern STARTS_WITH_YEAR = Pattern.compile("(?:19|20)\\d\\d(?:\\.?\\d\\d){0,2}");

    private final Source source;
    private final Set<String> wanted;
    private final Set<String> others;
    private final List<String> words;
    private @Nullable DataException firstRefusal;
    private int mostLines;
    private boolean hasTriedUnsplit;

    private record Candidate(Header header, Rank rank) {
        boolean namesWantedColumns() {
            return rank.hasSeveralNames && rank.wantedNames > 0;
        }
    }

    /**
     * How well a line serves as a header. Ranks are compared component by component, so a later one only breaks ties.
     *
     * @param wantedNames how many of the columns that the model needs appear in the line
     * @param otherNames how many of the other names that the user gave appear in the line
     * @param fifthsFitting how many fifths of the rows below have the same number of cells, up to four
     * @param hasSeparator whether the cells are separated by something other than spaces
     * @param labels how many cells hold a name and not a value
     * @param nearness highest for a line that is not a comment, and next highest for the last comment above the rows
     */
    private record Rank(
            boolean hasSeveralNames,
            int wantedNames,
            int otherNames,
            int fifthsFitting,
            boolean hasSeparator,
            boolean runsThroughTime,
            int labels,
            long nearness) {
        static final Comparator<Rank> BY_NAMES = Comparator.comparing(Rank::hasSeveralNames)
                .thenComparingInt(Rank::wantedNames)
                .thenComparingInt(Rank::otherNames);

        static final Comparator<Rank> ORDER = BY_NAMES.thenComparingInt(Rank::fifthsFitting)
                .thenComparing(Rank::hasSeparator)
                .thenComparing(Rank::runsThroughTime)
                .thenComparingInt(Rank::labels)
                .thenComparingLong(Rank::nearness);
    }

    HeaderSearch(Source source, Collection<String> wanted, Collection<String> others) {
        this.source = source;
        this.wanted = wanted.stream().map(Header::squeeze).collect(Collectors.toSet());
        this.others = others.stream().map(Header::squeeze).collect(Collectors.toSet());
        words = Stream.concat(wanted.stream(), others.stream()).toList();
    }

    Header find() throws IOException {
        List<Candidate> found = new ArrayList<>();
        List<Sheet> sheets = Sheet.candidates(source, words);
        for (Sheet sheet : sheets) {
            Candidate candidate = best(sheet);
            if (candidate != null) found.add(candidate);
            if (candidate == null && !source.sheets().isEmpty())
                throw nothingIn(source.name() + ", sheet " + Text.quote(nameOf(sheet)));
        }
        if (found.isEmpty()) throw nothingIn(source.name());
        List<Header> headers = found.stream().map(Candidate::header).toList();
        if (headers.size() > 1 && !source.sheets().isEmpty())
            return StackedSheets.header(
                    headers, sheets.stream().map(HeaderSearch::nameOf).toList());
        Candidate best = found.stream()
                .reduce((leader, next) -> isBetter(next, leader) ? next : leader)
                .orElseThrow();
        Header header = best.header();
        List<String> rivals = found.stream()
                .filter(other -> Rank.BY_NAMES.compare(other.rank(), best.rank()) == 0)
                .map(other -> nameOf(other.header().sheet()))
                .filter(name -> !name.equals(nameOf(header.sheet())))
                .toList();
        return new Header(
                source,
                header.sheet(),
                header.line(),
                header.names(),
                header.sample(),
                header.timesAcross(),
                rivals.isEmpty()
                        ? List.of()
                        : List.of("only sheet " + Text.quote(nameOf(header.sheet()))
                                + " is read, but there is a table like it in " + Text.quote(rivals)
                                + "; choose with --sheet, or repeat that to stack them"));
    }

    private static String nameOf(Sheet sheet) {
        return sheet instanceof WorkbookSheet own ? own.name() : "";
    }

    /** Returns the early line of a sheet that ranks highest as a header, or null if no line qualifies. */
    private @Nullable Candidate best(Sheet sheet) throws IOException {
        List<Line> lines = new ArrayList<>();
        try {
            sheet.read(line -> (line.width() == 0 || lines.add(line)) && lines.size() < MOST_LINES_ABOVE + SAMPLE);
        } catch (DataException refused) {
            firstRefusal = firstRefusal == null ? refused : firstRefusal;
        }
        mostLines = Math.max(mostLines, lines.size());
        if (sheet.separator() != 0
                && lines.stream().allMatch(line -> line.cells().size() == 1)) {
            // All separators that occur nowhere in the file give the same lines, so only one of them needs to be tried.
            if (hasTriedUnsplit) return null;
            hasTriedUnsplit = true;
        }
        List<Line> withValues = new ArrayList<>();
        int[] valuesBefore = new int[lines.size() + 1];
        for (int i = 0; i < lines.size(); i++) {
            if (hasValues(lines.get(i))) withValues.add(lines.get(i));
            valuesBefore[i + 1] = withValues.size();
        }
        Candidate best = null;
        for (int i = 0; i < Math.min(lines.size(), MOST_LINES_ABOVE); i++) {
            Line line = lines.get(i);
            // Below a header of times, a line of numbers is a data row, even if its label is a wanted name.
            if (best != null && best.header().timesAcross() && isMostlyValues(line)) continue;
            // A line that names none of the wanted columns cannot outrank one that does.
            if (best != null && best.namesWantedColumns() && !line.isComment() && matches(line.cells(), wanted) == 0)
                continue;
            List<Line> below =
                    withValues.subList(valuesBefore[i + 1], valuesBefore[Math.min(lines.size(), i + 1 + SAMPLE)]);
            Candidate candidate = rate(sheet, line, below);
            if (candidate != null && (best == null || isBetter(candidate, best))) best = candidate;
        }
        return best;
    }

    private static boolean isMostlyValues(Line line) {
        return line.cells().stream()
                                .limit(200)
                                .filter(cell -> Numbers.isNumber(cell) || Numbers.isMissing(cell))
                                .count()
                        * 2
                > Math.min(200, line.cells().size());
    }

    private DataException nothingIn(String place) {
        if (firstRefusal != null) return firstRefusal;
        return new DataException(
                place + ": "
                        + (mostLines == 0
                                ? "the file is empty"
                                : mostLines == 1
                                        ? "the file has no rows below its first line"
                                        : "found no table; it needs a line of column names, and below it a column of times and one of values"));
    }

    private static boolean isBetter(Candidate one, Candidate other) {
        return Rank.ORDER.compare(one.rank(), other.rank()) > 0;
    }

    private static boolean hasValues(Line line) {
        return !line.isComment()
                && line.cells().stream()
                        .limit(200)
                        .anyMatch(cell -> Header.isValue(cell) || cell.equals(WorkbookSheet.UNCOMPUTED));
    }

    private @Nullable Candidate rate(Sheet sheet, Line line, List<Line> below) {
        List<String> names = new ArrayList<>(line.cells());
        if (line.isComment() && names.get(0).length() > 1) {
            names.set(0, Text.trim(names.get(0).replaceFirst("^#+", "")));
        }
        if (line.isComment()
                && sheet.separator() == ' '
                && names.get(0).replace("#", "").isEmpty()) names.remove(0);
        int filled = (int) names.stream().filter(name -> !name.isEmpty()).count();
        boolean isListOfDates = names.size() == 1 && !line.isComment() && isListOfDates(below);
        if ((names.size() < 2 && !isListOfDates) || filled == 0 || below.isEmpty()) return null;
        int matches = matches(names, wanted);
        boolean across = matches == 0 && runsThroughTime(names);
        long values = names.stream().limit(200).filter(Header::isValue).count();
        if (!across && matches == 0 && (values * 2 >= Math.min(filled, 200) || Header.isValue(names.get(0))))
            return null;
        if (hasRowNames(sheet, names, below)) names.add(0, "");
        nameLabels(names, below);
        int fitting = (int) below.stream()
                .filter(row -> row.width() <= names.size() && row.cells().size() >= Math.min(2, names.size()))
                .count();
        int exact = (int) below.stream()
                .filter(row -> row.cells().size() == names.size() || row.width() == line.width())
                .count();
        if (fitting == 0 && matches == 0) return null;
        Rank rank = new Rank(
                filled > 1,
                2 * fitting > below.size() || sheet.separator() != ' ' ? matches : 0,
                matches > 0 || across ? matches(names, others) : 0,
                Math.min(4, 5 * exact / below.size()),
                sheet.separator() != ' ',
                across,
                line.isComment() ? 0 : across ? filled : filled - (int) values,
                line.isComment() ? line.number() : Long.MAX_VALUE);
        return new Candidate(new Header(source, sheet, line.number(), names, below, across, List.of()), rank);
    }

    private static int matches(List<String> names, Set<String> sought) {
        return (int) names.stream()
                .map(Header::squeeze)
                .filter(sought::contains)
                .distinct()
                .count();
    }

    /** Returns whether each row is one date, as in the shortest kind of line list. */
    private static boolean isListOfDates(List<Line> rows) {
        return rows.stream()
                .allMatch(row ->
                        row.width() == 1 && LONE_DATE.matcher(row.cell(0)).matches() && !Numbers.isNumber(row.cell(0)));
    }

    /** Gives the first column a name if it has none and holds words or dates, so that options can refer to it. */
    private static void nameLabels(List<String> names, List<Line> below) {
        boolean hasLabels = below.stream().anyMatch(row -> !row.cell(0).isEmpty() && !Numbers.isNumber(row.cell(0)));
        if (names.get(0).isEmpty() && hasLabels && names.stream().noneMatch("label"::equalsIgnoreCase))
            names.set(0, "label");
    }

    /** Returns whether the last cells are times: at least three dates, or numbers in even steps. */
    private static boolean runsThroughTime(List<String> names) {
        List<TimeCell> times =
                names.stream().flatMap(name -> TimeCell.of(name).stream()).toList();
        if (times.size() < 3 || times.size() * 3 < names.size()) return false;
        if (times.stream().noneMatch(time -> time.form() == TimeCell.Form.NUMBER)) return true;
        if (times.stream().anyMatch(time -> time.form() != TimeCell.Form.NUMBER) || Header.isValue(names.get(0)))
            return false;
        double step = times.get(1).number() - times.get(0).number();
        long even = IntStream.range(1, times.size())
                .filter(i -> times.get(i).number() - times.get(i - 1).number() == step)
                .count();
        return step > 0 && even * 10 >= 9L * (times.size() - 1);
    }

    /**
     * Returns whether each row starts with a row name that has no header cell, as R's {@code write.table} writes them.
     * A decimal comma in a comma-separated file also adds a cell. So if the rows of such a file start with 1, 2, 3, the
     * next cell must be a date, other text, or an evenly spaced time.
     */
    private static boolean hasRowNames(Sheet sheet, List<String> names, List<Line> below) {
        int columns = names.size();
        if (!below.stream().allMatch(row -> row.cells().size() == columns + 1)
                || below.stream().allMatch(row -> row.width() <= columns)) return false;
        boolean numbered = IntStream.range(0, below.size())
                .allMatch(i -> below.get(i).cell(0).equals(Integer.toString(i + 1)));
        if (!numbered) return sheet.separator() != 0 && areRowNames(names.get(0), below);
        if (sheet.separator() != ',') return true;
        if (!below.stream().allMatch(row -> Numbers.isNumber(row.cell(1)))) return true;
        if (TimeColumns.isNamedAsTime(names.get(0))
                && below.stream()
                        .allMatch(row -> STARTS_WITH_YEAR.matcher(row.cell(1)).matches())) return true;
        return IntStream.range(1, below.size())
                        .mapToDouble(i -> Numbers.parse(below.get(i).cell(1), '.')
                                - Numbers.parse(below.get(i - 1).cell(1), '.'))
                        .map(step -> Math.rint(step * 1e6))
                        .distinct()
                        .count()
                == 1;
    }

    /**
     * Returns whether first cells other than 1, 2, 3 are row names. Row names are distinct, and are followed by a
     * column of times. If the first cells could themselves be the times, they count as row names only if a later column
     * is a better candidate (dates, or evenly spaced numbers), or if they are dates and the header's first name does
     * not suggest a time.
     */
    private static boolean areRowNames(String firstName, List<Line> below) {
        List<String> cells = below.stream().map(row -> row.cell(0)).toList();
        if (cells.size() < 2 || Set.copyOf(cells).size() < cells.size()) return false;
        boolean hasDates = IntStream.range(1, below.get(0).cells().size())
                .anyMatch(k -> below.stream().allMatch(row -> isDate(row.cell(k))));
        if (hasDates || cells.stream().noneMatch(Header::isValue)) return true;
        if (cells.stream().allMatch(HeaderSearch::isDate)) return !TimeColumns.isNamedAsTime(firstName);
        double[] next = below.stream()
                .mapToDouble(row -> Numbers.parse(row.cell(1), '.'))
                .toArray();
        return cells.stream().noneMatch(HeaderSearch::isDate)
                && next.length > 2
                && next[1] > next[0]
                && IntStream.range(2, next.length).allMatch(i -> next[i] - next[i - 1] == next[1] - next[0]);
    }

    private static boolean isDate(String cell) {
        return TimeCell.of(cell).filter(time -> time.year() > 0).isPresent();
    }
}
