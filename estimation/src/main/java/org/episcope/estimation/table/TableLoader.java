package org.episcope.estimation.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.text.Text;
import org.jspecify.annotations.Nullable;

/** Reads the rows below a header, and separates the data from the comments, totals and notes around them. */
public final class TableLoader {
    private static final Pattern TOTAL = Pattern.compile(
            "(?:grand |sub-?)?(?:total|totals|totale|totaal|sum|soma|suma|summe|gesamt|insgesamt|all|both|overall|todos|ambos|tous|ensemble|alle)\\b.*");

    private final Header header;
    private final Plan plan;
    private final Table table;
    private final Map<String, Boolean> isTime = new HashMap<>();
    private final Map<Integer, Set<String>> offered = new HashMap<>();
    private final Map<String, Integer> skipped = new LinkedHashMap<>();
    private final List<Line> strays = new ArrayList<>();
    private int rows;
    private @Nullable String lastTime;

    /**
     * What to read.
     *
     * @param time the columns that together give a row's time; none if times run across the header
     * @param values the columns of the outputs
     * @param across whether the table is wide, so that each of those columns holds one series or one time of a single
     *     output
     * @param others further columns to keep
     * @param where for each filtered column, the texts that a row may have there, normalised by {@link Text#fold}
     */
    public record Plan(
            TimeColumns time,
            Predicate<String> readsAsTime,
            List<Integer> values,
            boolean across,
            List<Integer> others,
            Map<Integer, Set<String>> where) {}

    private TableLoader(Header header, Plan plan) {
        this.header = header;
        this.plan = plan;
        Set<Integer> kept = new LinkedHashSet<>(plan.across() ? List.of(Table.ACROSS) : plan.values());
        kept.addAll(plan.others());
        table = new Table(header, plan.time().name(), kept);
        table.valued.addAll(
                plan.across() ? List.of(Table.ACROSS) : plan.values().isEmpty() ? kept : plan.values());
    }

    /** Reads a table. */
    public static Table load(Header header, Plan plan) throws IOException {
        TableLoader loader = new TableLoader(header, plan);
        Relay.read(header.sheet(), loader::take);
        return loader.finish();
    }

    private void take(Line line) {
        if (line.width() == 0 || line.number() == header.line()) return;
        if (line.number() > header.line()) refuseUncomputed(line);
        if (line.number() < header.line()) {
            skipped.merge("title line", 1, Integer::sum);
        } else if (line.isComment() && !isRow(line)) {
            refuseSwallowedRows(line);
            skipped.merge("comment", 1, Integer::sum);
        } else if (isRow(line)) {
            settleStrays(rows == 0);
            addRow(withoutMergedValues(line));
        } else if (line.cells().equals(header.names())) {
            skipped.merge("repeated header", 1, Integer::sum);
        } else if (line.cells().stream().limit(8).anyMatch(TableLoader::isTotal) && !startsWithDigit(timeOf(line))) {
            refuseSwallowedRows(line);
            skipped.merge("total row", 1, Integer::sum);
        } else if (plan.values().isEmpty() && Numbers.isMissing(timeOf(line))) {
            refuseSwallowedRows(line);
            skipped.merge("undated case", 1, Integer::sum);
        } else {
            refuseSwallowedRows(line);
            strays.add(line);
            if (strays.size() > 10_000) throw notATime(strays.get(0));
        }
    }

    /**
     * Throws if a column that is read has a formula with no stored value. It would otherwise be mistaken for a note, a
     * label or a missing value.
     */
    private void refuseUncomputed(Line line) {
        if (header.sheet().separator() != 0 || !line.cells().contains(WorkbookSheet.UNCOMPUTED)) return;
        if (line.cells().stream().limit(8).anyMatch(TableLoader::isTotal) && !isRow(line)) return;
        Optional<Integer> column = Stream.of(
                        plan.time().positions(),
                        plan.values(),
                        plan.others(),
                        plan.where().keySet())
                .flatMap(Collection::stream)
                .filter(position -> line.cell(position).equals(WorkbookSheet.UNCOMPUTED))
                .findFirst();
        if (column.isPresent()) {
            throw error(
                    line,
                    "column " + Text.quote(header.names().get(column.get()))
                            + ": this is a formula with no stored value; open the file in a spreadsheet program and save it again");
        }
    }

    /**
     * Blanks the values that were copied from a merged cell above. A merged label applies to every row that it spans,
     * but a merged count must be counted only once.
     */
    private Line withoutMergedValues(Line line) {
        if (line.merged().isEmpty() || Collections.disjoint(line.merged(), plan.values())) return line;
        List<String> cells = new ArrayList<>(line.cells());
        plan.values().stream().filter(line.merged()::contains).forEach(column -> cells.set(column, ""));
        skipped.merge("merged value", 1, Integer::sum);
        return new Line(line.number(), cells);
    }

    /** Returns whether a cell labels a sum of other rows or columns. */
    public static boolean isTotal(String cell) {
        return TOTAL.matcher(Text.fold(cell)).matches();
    }

    private String timeOf(Line line) {
        return plan.time().text(line::cell);
    }

    private boolean isRow(Line line) {
        if (!header.timesAcross()) {
            String time = timeOf(line);
            if (time.equals(lastTime)) return true;
            boolean readsAsTime = isTime.computeIfAbsent(time, plan.readsAsTime()::test);
            if (readsAsTime) lastTime = time;
            return readsAsTime;
        }
        return !line.isComment() && !line.cells().equals(header.names()) && hasNumber(line);
    }

    private boolean hasNumber(Line line) {
        return plan.values().stream().anyMatch(column -> Numbers.isNumber(line.cell(column)));
    }

    private static boolean startsWithDigit(String text) {
        return !text.isEmpty() && Character.isDigit(text.charAt(0));
    }

    /**
     * Skips or rejects the pending lines that have no valid time. A line is skipped if it has no value and does not
     * look like a row with a mistyped time. If the lines are {@code outside} the table, above or below it, a line that
     * is labelled with a word or holds the column's total is skipped too.
     */
    private void settleStrays(boolean outside) {
        for (Line line : strays) {
            String time = timeOf(line);
            if (!hasNumber(line)) {
                boolean isCase = plan.values().isEmpty()
                        && line.width() > 1
                        && header.sheet().separator() != 0;
                boolean mangledRow = !outside && (isCase || startsWithDigit(time)) && !header.timesAcross();
                if (mangledRow
                        || (startsWithDigit(time)
                                && time.chars().noneMatch(Character::isLetter)
                                && !header.timesAcross())) throw notATime(line);
                skipped.merge("note", 1, Integer::sum);
            } else if (outside
                    && !time.isEmpty()
                    && time.chars().noneMatch(Character::isDigit)
                    && !Numbers.isMissing(time)) {
                table.skipped.add("the row " + Text.quote(time));
            } else if (outside && time.isEmpty() && isSum(line)) {
                skipped.merge("total row", 1, Integer::sum);
            } else {
                throw notATime(line);
            }
        }
        strays.clear();
    }

    private boolean isSum(Line line) {
        if (plan.across() || plan.values().isEmpty()) return false;
        int position = plan.values().get(0);
        return ".,".chars().anyMatch(mark -> {
            double sum = IntStream.range(0, table.size())
                    .mapToDouble(row -> Numbers.parse(table.column(position).text(row), (char) mark))
                    .filter(Double::isFinite)
                    .sum();
            return Math.abs(sum - Numbers.parse(line.cell(position), (char) mark)) <= 1e-6 * sum;
        });
    }

    private DataException notATime(Line line) {
        return error(
                line,
                "column " + Text.quote(plan.time().name()) + ": "
                        + (timeOf(line).isEmpty()
                                ? "the time is empty"
                                : Seasons.firstYear(timeOf(line)) > 0
                                        ? Text.quote(timeOf(line)) + " is a season. " + Seasons.REMEDY
                                        : Text.quote(timeOf(line))
                                                + " is not a time; --time names another column, and --time-as gives a date pattern"));
    }

    private DataException error(Line line, String message) {
        return new DataException(header.place(line.number()) + ": " + message);
    }

    /**
     * Throws if a cell contains whole rows of the table. An unclosed quotation mark makes the following lines part of
     * one cell, and their rows would be silently lost.
     */
    private void refuseSwallowedRows(Line line) {
        char separator = header.sheet().separator();
        int columns = header.names().size();
        for (String cell : line.cells()) {
            if (separator == 0 || cell.length() <= columns || (columns > 1 && cell.indexOf(separator) < 0)) continue;
            if (cell.indexOf('\n') < 0 && cell.indexOf('\r') < 0) continue;
            boolean holdsRows = cell.lines()
                    .skip(1)
                    .map(inner -> new Line(0, List.of(inner.split(Pattern.quote(String.valueOf(separator)), -1))))
                    .anyMatch(inner -> inner.cells().size() == columns && isRow(inner));
            if (holdsRows)
                throw error(
                        line, "a quotation mark is left open in " + Text.quote(cell) + ", and takes in the rows below");
        }
    }

    private void addRow(Line line) {
        int columns = header.names().size();
        char separator = header.sheet().separator();
        refuseSwallowedRows(line);
        if (line.width() > columns && !line.cell(columns).startsWith("#")) {
            throw error(
                    line,
                    "the row has " + line.width() + " cells, but the header has " + columns
                            + "; the first extra cell is "
                            + Text.quote(line.cell(columns))
                            + (separator == ','
                                    ? ". A number with a comma in it must be in quotation marks, and a column of row names needs a name in the header"
                                    : ""));
        }
        if (line.cells().size() < columns && separator != 0) {
            if (separator == ' ' && columns > 2)
                throw error(
                        line,
                        "the row has " + line.width() + " cells, but the header has " + columns
                                + "; write NA for a missing value");
            if (plan.values().stream().anyMatch(column -> column >= line.cells().size()))
                skipped.merge("value cut off by a short row", 1, Integer::sum);
        }
        rows++;
        for (Map.Entry<Integer, Set<String>> condition : plan.where().entrySet()) {
            String cell = line.cell(condition.getKey());
            Set<String> seen = offered.computeIfAbsent(condition.getKey(), unused -> new LinkedHashSet<>());
            if (seen.size() < 100) seen.add(cell);
            if (!condition.getValue().contains(cell) && !condition.getValue().contains(Text.fold(cell))) {
                skipped.merge("row", 1, Integer::sum);
                return;
            }
        }
        if (!plan.across()) table.add(line, timeOf(line), -1);
        for (int i = 0; plan.across() && i < plan.values().size(); i++) {
            int column = plan.values().get(i);
            table.add(line, header.timesAcross() ? header.names().get(column) : timeOf(line), column);
        }
    }

    private Table finish() {
        if (rows == 0 && !strays.isEmpty())
            throw notATime(strays.stream().filter(this::hasNumber).findFirst().orElse(strays.get(0)));
        settleStrays(true);
        if (table.size() == 0) {
            throw header.error(
                    rows == 0
                            ? "the table has no rows"
                            : "no row matches --where; "
                                    + offered.entrySet().stream()
                                            .map(entry ->
                                                    Text.quote(header.names().get(entry.getKey())) + " holds "
                                                            + Text.quote(entry.getValue()))
                                            .collect(Collectors.joining("; "))
                                    + header.caveat());
        }
        isTime.forEach((text, parses) -> {
            if (parses) table.allTimes.add(text);
        });
        table.allTimes.addAll(table.time().texts());
        skipped.forEach((what, count) -> table.skipped.add(
                what.equals("row")
                        ? Text.count(count, what) + " by --where"
                        : what.startsWith("value") && count > 1
                                ? count + " values cut off by short rows"
                                : Text.count(count, what)));
        return table;
    }
}
