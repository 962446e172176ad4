package org.episcope.estimation.text;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;

/** Writes CSV cells so that a spreadsheet reads them as text and not as formulas. */
public final class CsvText {
    private CsvText() {}

    /** Quotes a cell where CSV needs it, and puts an apostrophe before what a spreadsheet would take for a formula. */
    public static String cell(String text) {
        boolean formula =
                !text.isEmpty() && "=+-@\t\r".indexOf(text.charAt(0)) >= 0 && !text.matches("-\\d+(\\.\\d+)?");
        String safe = formula ? "'" + text : text;
        return safe.chars().anyMatch(c -> "\",;\t\n\r".indexOf(c) >= 0) ? '"' + safe.replace("\"", "\"\"") + '"' : safe;
    }

    /** Returns a header line. A name that is already in use gets {@code _} added, so that each column can be told apart. */
    public static String header(List<String> names) {
        Set<String> used = new HashSet<>();
        StringJoiner line = new StringJoiner(",", "", "\n");
        for (String name : names) {
            String free = name;
            while (!used.add(free)) free += "_";
            line.add(cell(free));
        }
        return line.toString();
    }
}
