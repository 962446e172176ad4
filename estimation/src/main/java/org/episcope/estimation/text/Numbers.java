package org.episcope.estimation.text;

import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Parses numbers as people write them, including thousands separators. The caller says whether the decimal mark is a
 * point or a comma.
 */
public final class Numbers {
    private static final Set<String> MISSING = Set.of(
            "", "na", "n/a", "n.a.", "#n/a", "#na", "<na>", "nan", "null", "none", "missing", "unknown", "nd", "n.d.",
            "n/d", "s/d", "-", "--", "---", "\u2013", "\u2014", ".", "..", "...", "\u2026", ":", "?", "*", "x", "\\n");
    private static final Pattern POINT = pattern("\\.", ",");
    private static final Pattern COMMA = pattern(",", "\\.");
    private static final Pattern GROUPING = Pattern.compile("[.,'\u2019\\p{Z}]");

    private Numbers() {}

    private static Pattern pattern(String decimal, String group) {
        String grouped = "[1-9]\\d{0,2}(?:(?:" + group + "\\d{3})++|(?:['\u2019\\p{Z}]\\d{3})++)|[1-9]\\d?(?:" + group
                + "\\d{2})+" + group + "\\d{3}";
        return Pattern.compile("([-+\u2212]?)(?=" + decimal + "?\\d)(" + grouped + "|\\d*)(?:" + decimal
                + "(\\d*))?([eE][-+]?\\d{1,3})?");
    }

    /** Returns whether a cell is one of the usual marks for a missing value. */
    public static boolean isMissing(String cell) {
        return cell.length() <= 7 && MISSING.contains(cell.toLowerCase(Locale.ROOT));
    }

    /** Returns whether a cell is a number under either decimal mark. */
    public static boolean isNumber(String cell) {
        return !Double.isNaN(parse(cell, '.')) || !Double.isNaN(parse(cell, ','));
    }

    /** Returns a cell's value under a decimal mark, or NaN if it is not a finite number. */
    public static double parse(String cell, char decimal) {
        if (cell.equalsIgnoreCase("nil")) return 0;
        if (cell.isEmpty() || cell.length() > 80 || Character.isLetter(cell.charAt(0))) return Double.NaN;
        if (isPlainWhole(cell)) return (double) Long.parseLong(cell);
        Matcher parts = (decimal == '.' ? POINT : COMMA).matcher(cell);
        if (!parts.matches()) return Double.NaN;
        double size = Double.parseDouble("0" + GROUPING.matcher(parts.group(2)).replaceAll("") + "."
                + Objects.requireNonNullElse(parts.group(3), "") + Objects.requireNonNullElse(parts.group(4), ""));
        return !Double.isFinite(size)
                ? Double.NaN
                : parts.group(1).isEmpty() || parts.group(1).equals("+") ? size : 0 - size;
    }

    /**
     * Returns whether a cell is a short run of digits. Most cells are, and can be parsed without a regular expression.
     */
    private static boolean isPlainWhole(String cell) {
        for (int i = 0; i < cell.length(); i++) {
            if (cell.charAt(i) < '0' || cell.charAt(i) > '9') return false;
        }
        return cell.length() <= 15;
    }

    /**
     * Returns the decimal mark that a cell implies: '.' or ',' if it is a number under only that mark, '?' if it is a
     * different number under each, and otherwise 0.
     */
    public static char markShownBy(String cell) {
        if (cell.indexOf('.') < 0 && cell.indexOf(',') < 0) return 0;
        boolean point = !Double.isNaN(parse(cell, '.'));
        boolean comma = !Double.isNaN(parse(cell, ','));
        return point && comma ? '?' : point ? '.' : comma ? ',' : 0;
    }
}
