package org.episcope.estimation.table;

import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.episcope.estimation.text.Numbers;

/** Decides from a whole file whether a point or a comma is its decimal mark. */
public final class DecimalMark {
    private DecimalMark() {}

    /**
     * Returns the decimal mark. The cells of the columns that are read decide it if they can, and otherwise the rest of
     * the file does.
     *
     * <p>If every cell with a mark is ambiguous, like {@code 1.234}, two rules remain. In a column of counts that also
     * has plain whole numbers, the mark separates thousands, provided that this is the convention for the file's
     * separator: a point with semicolons, and a comma otherwise. In any other column a point is the decimal mark,
     * unless the separator is a semicolon. All other cases are an error that asks for {@code --decimal}.
     */
    public static char of(Table table, List<Column> numeric, List<Column> counts) throws IOException {
        Column ambiguous = null;
        int ambiguousCode = 0;
        char mark = 0;
        for (Column column : numeric) {
            for (int code = 0; code < column.texts().size(); code++) {
                char shown = Numbers.markShownBy(column.texts().get(code));
                if (shown == '?' && ambiguous == null) {
                    ambiguous = column;
                    ambiguousCode = code;
                } else if (shown == '.' || shown == ',') {
                    if (mark != 0 && mark != shown) {
                        throw table.error(
                                column,
                                column.firstRow(code),
                                "has a decimal " + name(shown) + ", but other cells have a decimal " + name(mark));
                    }
                    mark = shown;
                }
            }
        }
        if (mark != 0 || ambiguous == null) return mark == 0 ? '.' : mark;
        Set<Character> elsewhere = new HashSet<>();
        table.header().sheet().read(line -> {
            if (line.number() > table.header().line() && !line.isComment())
                line.cells().forEach(cell -> elsewhere.add(Numbers.markShownBy(cell)));
            return true;
        });
        if (elsewhere.contains('.') != elsewhere.contains(',')) return elsewhere.contains('.') ? '.' : ',';
        boolean point = ambiguous.texts().get(ambiguousCode).contains(".");
        boolean semicolons = table.header().sheet().separator() == ';';
        boolean amongWholeCounts = counts.contains(ambiguous)
                && ambiguous.texts().stream().anyMatch(text -> text.matches("[1-9]\\d{0,2}"));
        if (!elsewhere.contains(',')) {
            if (amongWholeCounts && point == semicolons) return point ? ',' : '.';
            if (!amongWholeCounts && point && !semicolons) return '.';
        }
        throw table.error(
                ambiguous,
                ambiguous.firstRow(ambiguousCode),
                "could be thousands or a decimal fraction; settle it with --decimal point or --decimal comma");
    }

    /** Returns the word for a mark. */
    public static String name(char mark) {
        return mark == '.' ? "point" : "comma";
    }
}
