package org.episcope.estimation.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.text.Elements;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.text.Text;

/**
 * Reads an array of parameters from a table, by its labels. That is a matrix with labels down the side and across the
 * top, a vector across, or a row for each element with its labels and then its value.
 */
public final class ParameterTable {
    private final Source source;
    private final String array;
    private final List<String> elements;

    /** The name of each element, keyed by its labels. The list below holds the labels of each index. */
    private final Map<List<String>, String> byLabels = new HashMap<>();

    private final List<Set<String>> labels = new ArrayList<>();

    private record Entry(List<String> labels, String cell, long line) {}

    private ParameterTable(Source source, String array, List<String> elements) {
        this.source = source;
        this.array = array;
        this.elements = elements;
        for (String element : elements) {
            List<String> keys = keys(Elements.labels(element));
            byLabels.put(keys, element);
            for (int k = 0; k < keys.size(); k++) {
                if (labels.size() == k) labels.add(new LinkedHashSet<>());
                labels.get(k).add(keys.get(k));
            }
        }
    }

    /**
     * Returns a value for each element of an array. The elements are looked up among the model's {@code parameters}.
     */
    public static Map<String, Double> read(Source source, String array, List<String> parameters) throws IOException {
        List<String> elements = Elements.of(array, parameters);
        if (elements.isEmpty()) {
            List<String> arrays = parameters.stream()
                    .filter(name -> name.contains("["))
                    .map(Elements::array)
                    .distinct()
                    .toList();
            throw new IllegalArgumentException(
                    "--table: " + Text.quote(array) + " is not an array of parameters; the model has "
                            + (arrays.isEmpty() ? "none" : Text.quote(arrays)));
        }
        ParameterTable table = new ParameterTable(source, array, elements);
        List<Entry> best = List.of();
        char separator = 0;
        for (Sheet sheet : Sheet.candidates(source, List.of())) {
            List<Line> lines = new ArrayList<>();
            sheet.read(line -> (line.width() == 0 || line.isComment() || lines.add(line))
                    && lines.size() < elements.size() + 1_000);
            for (List<Entry> entries : List.of(table.across(lines), table.down(lines))) {
                if (table.known(entries) > table.known(best)) {
                    best = entries;
                    separator = sheet.separator();
                }
            }
        }
        return table.values(best, separator);
    }

    private static List<String> keys(List<String> cells) {
        return cells.stream().map(Elements::key).toList();
    }

    private boolean isTotal(Line line) {
        return TableLoader.isTotal(line.cell(0)) && !labels.get(0).contains(Elements.key(line.cell(0)));
    }

    private long known(List<Entry> entries) {
        return entries.stream()
                .filter(entry -> byLabels.containsKey(keys(entry.labels())))
                .count();
    }

    /**
     * Reads the lines as a vector or a matrix. The header has the labels of the last index, and a matrix has those of
     * its first index down the side.
     */
    private List<Entry> across(List<Line> lines) {
        int side = labels.size() - 1;
        int top = IntStream.range(0, lines.size())
                .filter(i -> keys(lines.get(i).cells()).containsAll(labels.get(side)))
                .findFirst()
                .orElse(-1);
        List<Entry> entries = new ArrayList<>();
        if (top < 0 || side > 1) return entries;
        Line header = lines.get(top);
        List<Line> rows = lines.subList(top + 1, lines.size()).stream()
                .filter(line -> line.cells().stream().anyMatch(Numbers::isNumber) && !isTotal(line))
                .toList();
        // R writes no cell above the names of the rows.
        int shift = !rows.isEmpty() && rows.stream().allMatch(line -> line.width() > header.width()) ? 1 : 0;
        IntFunction<String> above = c -> c < shift ? "" : header.cell(c - shift);
        int[] free = IntStream.range(0, header.width() + shift)
                .filter(c -> !labels.get(side).contains(Elements.key(above.apply(c))))
                .toArray();
        int named = Arrays.stream(free)
                .filter(c -> rows.stream().anyMatch(line -> labels.get(0).contains(Elements.key(line.cell(c)))))
                .findFirst()
                .orElse(0);
        for (Line line : rows) {
            for (int c = 0; c < header.width() + shift; c++) {
                String label = above.apply(c);
                // Skip a column of remarks or totals. Keep a numeric column with an unknown label, so that it is
                // reported as an error.
                boolean isAside = Arrays.binarySearch(free, c) >= 0
                        && (!Numbers.isNumber(line.cell(c)) || label.isEmpty() || TableLoader.isTotal(label));
                if (isAside || (side == 1 && c == named)) continue;
                entries.add(new Entry(
                        side == 0 ? List.of(label) : List.of(line.cell(named), label), line.cell(c), line.number()));
            }
        }
        return entries;
    }

    /**
     * Reads the lines as one row for each element. The first cells are the labels, and the value is in the next cell or
     * in the column named after the array.
     */
    private List<Entry> down(List<Line> lines) {
        int count = labels.size();
        int column = -1;
        List<Entry> entries = new ArrayList<>();
        for (Line line : lines) {
            if (line.width() <= count || isTotal(line)) continue;
            List<String> own = line.cells().subList(0, count);
            int named = keys(line.cells()).indexOf(Elements.key(array));
            if (entries.isEmpty() && named >= count) {
                column = named;
            } else if (column >= 0 || line.width() == count + 1) {
                String cell = line.cell(Math.max(column, count));
                if (Numbers.isNumber(cell) || byLabels.containsKey(keys(own)))
                    entries.add(new Entry(own, cell, line.number()));
            }
        }
        return entries;
    }

    private Map<String, Double> values(List<Entry> entries, char separator) {
        boolean isComma =
                separator != ',' && entries.stream().anyMatch(entry -> Numbers.markShownBy(entry.cell()) == ',');
        boolean isPoint =
                separator == ',' || entries.stream().anyMatch(entry -> Numbers.markShownBy(entry.cell()) == '.');
        Map<String, Double> values = new LinkedHashMap<>();
        for (Entry entry : entries) {
            String element = byLabels.get(keys(entry.labels()));
            if (element == null)
                throw error(entry, "`" + array + "` has no element " + Text.quote(entry.labels()) + expected());
            boolean isAmbiguous = Numbers.markShownBy(entry.cell()) == '?'
                    && (separator == ';' || entry.cell().contains(","));
            if (isAmbiguous && !isComma && !isPoint)
                throw error(
                        entry,
                        Text.quote(entry.cell())
                                + " could be thousands or a decimal fraction; write it without a separator, or with a fourth decimal");
            double value = Numbers.parse(entry.cell(), isComma ? ',' : '.');
            if (Double.isNaN(value))
                throw error(entry, Text.quote(entry.cell()) + " is not a number, and `" + element + "` needs one");
            if (values.put(element, value) != null) throw error(entry, "`" + element + "` has a value already");
        }
        List<String> absent = elements.stream()
                .filter(element -> !values.containsKey(element))
                .toList();
        if (!absent.isEmpty()) {
            throw new DataException(
                    source.name() + ": found no value for " + Text.list(absent, 5) + expected()
                            + ". Write a matrix with labels down the side and across the top, or a row for each element with its labels and its value");
        }
        return values;
    }

    private String expected() {
        return "; the labels are " + labels.stream().map(Text::quote).distinct().collect(Collectors.joining(" by "));
    }

    private DataException error(Entry entry, String message) {
        return new DataException(source.name() + ":" + entry.line() + ": " + message);
    }
}
