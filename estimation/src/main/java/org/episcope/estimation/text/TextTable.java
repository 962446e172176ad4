package org.episcope.estimation.text;

import java.util.List;
import java.util.Locale;

/** Rounds numbers and aligns them in columns, for a person at a terminal. */
public final class TextTable {
    /** A summary has no more lines of figures than this. */
    private static final int MOST_LINES = 14;

    private TextTable() {}

    /** Formats a number with three significant digits, or rounded to a whole number if it is 1,000 or more. */
    public static String number(double value) {
        if (Double.isNaN(value)) return "unknown";
        if (Double.isInfinite(value)) return value > 0 ? "infinity" : "-infinity";
        return Math.abs(value) >= 1000 && Math.abs(value) < 1e12
                ? String.format(Locale.ROOT, "%,.0f", value)
                : Decimals.text(Decimals.round(value, 3));
    }

    /** Returns an interval in words. */
    public static String range(double lower, double upper) {
        return number(lower) + " to " + number(upper);
    }

    /**
     * Aligns rows in columns, with the first column left-aligned and the others right-aligned. The first row is the
     * header.
     */
    public static String table(List<List<String>> all) {
        List<List<String>> rows = all.subList(0, Math.min(all.size(), MOST_LINES + 1));
        StringBuilder text = new StringBuilder();
        for (List<String> row : rows) {
            for (int c = 0; c < row.size(); c++) {
                int column = c;
                String pad = " "
                        .repeat(rows.stream()
                                        .mapToInt(other -> other.get(column).length())
                                        .max()
                                        .orElse(0)
                                - row.get(c).length());
                text.append("  ").append(c == 0 ? row.get(c) + pad : pad + row.get(c));
            }
            text.append('\n');
        }
        return text + (all.size() > rows.size() ? "  and " + (all.size() - rows.size()) + " more\n" : "");
    }
}
