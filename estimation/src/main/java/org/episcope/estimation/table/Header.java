package org.episcope.estimation.table;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.text.Text;
import org.episcope.estimation.time.TimeCell;
import org.jspecify.annotations.Nullable;

/**
 * Where a file's table starts, and how its cells are split.
 *
 * @param line the header's line
 * @param sample the first rows below it
 * @param timesAcross whether the header's cells are mostly times
 */
public record Header(
        Source source, Sheet sheet, long line, List<String> names, List<Line> sample, boolean timesAcross) {
    private static final int MOST_LINES_ABOVE = 200;
    private static final int SAMPLE = 60;

    private record Candidate(Header header, List<Integer> score) {}

    /** Tries each separator or sheet, and each early line, and takes the line that best heads the rows below it. */
    public static Header find(Source source, Collection<String> wanted) throws IOException {
        Set<String> folded = wanted.stream().map(Header::squeeze).collect(Collectors.toSet());
        Candidate best = null;
        DataException firstRefusal = null;
        int mostLines = 0;
        for (Sheet sheet : Sheet.candidates(source)) {
            List<Line> lines = new ArrayList<>();
            try {
                sheet.read(line -> (line.width() == 0 || lines.add(line)) && lines.size() < MOST_LINES_ABOVE + SAMPLE);
            } catch (DataException refused) {
                firstRefusal = firstRefusal == null ? refused : firstRefusal;
            }
            mostLines = Math.max(mostLines, lines.size());
            List<Boolean> hasValues = lines.stream().map(Header::hasValues).toList();
            for (int i = 0; i < Math.min(lines.size(), MOST_LINES_ABOVE); i++) {
                int end = Math.min(lines.size(), i + 1 + SAMPLE);
                List<Line> below = IntStream.range(i + 1, end)
                        .filter(hasValues::get)
                        .mapToObj(lines::get)
                        .toList();
                Candidate candidate = rate(source, sheet, lines.get(i), below, folded);
                if (candidate != null && (best == null || isBetter(candidate, best))) best = candidate;
            }
        }
        if (best != null) return best.header();
        if (firstRefusal != null) throw firstRefusal;
        throw new DataException(
                source.name() + ": "
                        + (mostLines == 0
                                ? "the file is empty"
                                : mostLines == 1
                                        ? "the file has no rows below its first line"
                                        : "found no table; it needs a line of column names, and below it a column of times and one of values"));
    }

    private static boolean isBetter(Candidate one, Candidate other) {
        for (int i = 0; i < one.score().size(); i++) {
            int order = one.score().get(i).compareTo(other.score().get(i));
            if (order != 0) return order > 0;
        }
        return false;
    }

    private static boolean isValue(String cell) {
        return Numbers.isNumber(cell) || TimeCell.of(cell).isPresent();
    }

    private static boolean hasValues(Line line) {
        return !line.isComment() && line.cells().stream().limit(200).anyMatch(Header::isValue);
    }

    private static @Nullable Candidate rate(
            Source source, Sheet sheet, Line line, List<Line> below, Set<String> wanted) {
        List<String> names = new ArrayList<>(line.cells());
        if (line.isComment() && names.get(0).length() > 1) {
            names.set(0, Text.trim(names.get(0).replaceFirst("^#+", "")));
        }
        if (line.isComment()
                && sheet.separator() == ' '
                && names.get(0).replace("#", "").isEmpty()) names.remove(0);
        int filled = (int) names.stream().filter(name -> !name.isEmpty()).count();
        if (names.size() < 2 || filled == 0 || below.isEmpty()) return null;
        int matches = (int)
                names.stream().filter(name -> wanted.contains(squeeze(name))).count();
        boolean across = matches == 0 && runsThroughTime(names);
        long values = names.stream().limit(200).filter(Header::isValue).count();
        if (!across && matches == 0 && (values * 2 >= Math.min(filled, 200) || isValue(names.get(0)))) return null;
        if (hasRowNames(sheet, names.size(), below)) names.add(0, "");
        int fitting = (int) below.stream()
                .filter(row -> row.width() <= names.size() && row.cells().size() >= 2)
                .count();
        int exact = (int) below.stream()
                .filter(row -> row.cells().size() == names.size() || row.width() == line.width())
                .count();
        if (fitting == 0 && matches == 0) return null;
        int nearness = line.isComment() ? (int) Math.min(line.number(), 1_000_000) : 2_000_000;
        List<Integer> score = List.of(
                filled > 1 ? 1 : 0,
                2 * fitting > below.size() || sheet.separator() != ' ' ? matches : 0,
                Math.min(4, 5 * exact / below.size()),
                sheet.separator() == ' ' ? 0 : 1,
                across ? 1 : 0,
                line.isComment() ? 0 : filled,
                nearness);
        return new Candidate(new Header(source, sheet, line.number(), names, below, across), score);
    }

    /** Returns whether the last cells are times: at least three dates, or numbers in even steps. */
    private static boolean runsThroughTime(List<String> names) {
        List<TimeCell> times =
                names.stream().flatMap(name -> TimeCell.of(name).stream()).toList();
        if (times.size() < 3 || times.size() * 3 < names.size()) return false;
        if (times.stream().noneMatch(time -> time.form() == TimeCell.Form.NUMBER)) return true;
        if (times.stream().anyMatch(time -> time.form() != TimeCell.Form.NUMBER) || isValue(names.get(0))) return false;
        double step = times.get(1).number() - times.get(0).number();
        long even = IntStream.range(1, times.size())
                .filter(i -> times.get(i).number() - times.get(i - 1).number() == step)
                .count();
        return step > 0 && even * 10 >= 9L * (times.size() - 1);
    }

    /**
     * R's {@code write.table} gives each row a name, and the header no cell for it. A decimal comma in a comma-separated
     * file adds a cell too, so there the names must be 1, 2, 3 and the cell after them a time in steps of its own.
     */
    private static boolean hasRowNames(Sheet sheet, int columns, List<Line> below) {
        if (!below.stream().allMatch(row -> row.cells().size() == columns + 1)
                || below.stream().allMatch(row -> row.width() <= columns)) return false;
        boolean numbered = IntStream.range(0, below.size())
                .allMatch(i -> below.get(i).cell(0).equals(Integer.toString(i + 1)));
        if (!numbered || sheet.separator() != ',') return numbered;
        if (!below.stream().allMatch(row -> Numbers.isNumber(row.cell(1)))) return true;
        return IntStream.range(1, below.size())
                        .mapToDouble(i -> Numbers.parse(below.get(i).cell(1), '.')
                                - Numbers.parse(below.get(i - 1).cell(1), '.'))
                        .map(step -> Math.rint(step * 1e6))
                        .distinct()
                        .count()
                == 1;
    }

    private static String squeeze(String name) {
        return Text.fold(name).replace(" ", "").replace("_", "");
    }

    /** Returns the position of a column: by its exact name, or else whatever its letter case, accents, spaces and underscores. */
    public OptionalInt column(String name) {
        for (UnaryOperator<String> form : List.<UnaryOperator<String>>of(String::strip, Text::fold, Header::squeeze)) {
            String sought = form.apply(name);
            int[] found = IntStream.range(0, names.size())
                    .filter(i -> form.apply(names.get(i)).equals(sought))
                    .toArray();
            if (found.length > 1)
                throw error("columns " + (found[0] + 1) + " and " + (found[1] + 1) + " are both named "
                        + Text.quote(name) + "; rename one");
            if (found.length == 1) return OptionalInt.of(found[0]);
        }
        return OptionalInt.empty();
    }

    /** Returns the position of a column that must be there; {@code remedy} follows the message. */
    public int require(String name, String remedy) {
        return column(name)
                .orElseThrow(() ->
                        error("there is no column " + Text.quote(name) + "; the columns are " + listNames() + remedy));
    }

    /** Lists the columns for a message. */
    public String listNames() {
        return Text.quote(names.stream().filter(name -> !name.isEmpty()).toList());
    }

    /** Returns the first cells of a column that are not empty. */
    public List<String> sampleOf(int column) {
        return sample.stream()
                .map(row -> row.cell(column))
                .filter(cell -> !cell.isEmpty())
                .toList();
    }

    /** Returns an error at the header's line. */
    public DataException error(String message) {
        return new DataException(place(line) + ": " + message);
    }

    /** Returns what is worth telling the user about the encoding or the sheet. */
    public String describe() {
        return sheet.describe();
    }

    /** Returns the first column, of those not listed, in which two lines differ. */
    public Optional<String> differingColumn(long oneLine, long otherLine, Set<Integer> except) {
        List<Line> two = new ArrayList<>();
        try {
            sheet.read(
                    row -> ((row.number() != oneLine && row.number() != otherLine) || two.add(row)) && two.size() < 2);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        return IntStream.range(0, two.size() < 2 ? 0 : names.size())
                .filter(i -> !except.contains(i)
                        && !names.get(i).isEmpty()
                        && !two.get(0).cell(i).equals(two.get(1).cell(i)))
                .boxed()
                .min(Comparator.comparing(i -> isValue(two.get(0).cell(i))))
                .map(names::get);
    }

    /** Returns what a message calls a line. */
    public String lineName(long number) {
        return sheet.lineName(number);
    }

    /** Returns the file and a line of it, for a message; the file alone for line 0. */
    public String place(long number) {
        return source.name() + (number == 0 ? "" : ":" + lineName(number));
    }

    /** Returns what the user should know of how the file was read. */
    public List<String> warnings() {
        return sheet.warnings();
    }

    /** Returns those warnings as sentences to follow a message, since they may name its cause. */
    public String otherSheets() {
        return warnings().stream().map(warning -> ". Note that " + warning).collect(Collectors.joining());
    }

    /** Returns whether some column of dates has one twice among the first rows, as in a list of cases. */
    public boolean repeatsTimes() {
        return IntStream.range(0, names.size()).mapToObj(this::sampleOf).anyMatch(cells ->
                cells.stream().allMatch(cell -> !Numbers.isNumber(cell) && isValue(cell)) && Set.copyOf(cells).size() < cells.size());
    }

    /** Returns, where times run across, the column in which a row has a label; nothing if the table has one row. */
    public OptionalInt labelColumn(String label) {
        int[] labels = IntStream.range(0, names.size()).filter(i -> TimeCell.of(names.get(i)).isEmpty()).toArray();
        OptionalInt holding = Arrays.stream(labels)
                .filter(i -> sampleOf(i).stream().map(Text::fold).anyMatch(Text.fold(label)::equals))
                .findFirst();
        return holding.isPresent() || sample.size() < 2 || labels.length != 1 ? holding : OptionalInt.of(labels[0]);
    }
}
