package org.episcope.estimation.table;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The cells of one column, with each distinct text stored once. */
public final class Column {
    private final String name;
    private final List<String> texts = new ArrayList<>();
    private final Map<String, Integer> codes = new HashMap<>();
    private final Ints rows = new Ints();

    Column(String name) {
        this.name = name;
    }

    public String name() {
        return name;
    }

    /** Returns the distinct texts, in the order in which they first occur. A text's position is its code. */
    public List<String> texts() {
        return texts;
    }

    public int code(int row) {
        return rows.get(row);
    }

    public String text(int row) {
        return texts.get(code(row));
    }

    /** Returns the first row that holds a text. */
    public int firstRow(int code) {
        return IntStream.range(0, rows.size())
                .filter(row -> code(row) == code)
                .findFirst()
                .orElseThrow();
    }

    void add(String text) {
        rows.add(codeOf(text));
    }

    /**
     * Returns a text's code, and assigns one if the text is new. In a sorted table, a column repeats its last text or
     * runs through its texts in order, so trying that code first saves a hash lookup.
     */
    private int codeOf(String text) {
        int size = rows.size();
        if (size > 1) {
            int last = code(size - 1);
            int likely = last == code(size - 2) ? last : last + 1;
            if (likely < texts.size() && texts.get(likely).equals(text)) return likely;
        }
        Integer known = codes.get(text);
        if (known != null) return known;
        codes.put(text, texts.size());
        texts.add(text);
        return texts.size() - 1;
    }
}
