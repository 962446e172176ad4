package org.episcope.estimation.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The cells of one column, with each distinct text stored once. */
public final class Column {
    private final String name;
    private final List<String> texts = new ArrayList<>();
    private final Map<String, Integer> codes = new HashMap<>();
    private int[] rows = new int[64];
    private int size;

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
        return rows[row];
    }

    public String text(int row) {
        return texts.get(rows[row]);
    }

    /** Returns the first row that holds a text. */
    public int firstRow(int code) {
        return IntStream.range(0, size)
                .filter(row -> rows[row] == code)
                .findFirst()
                .orElseThrow();
    }

    void add(String text) {
        int code = codeOf(text);
        if (size == rows.length) rows = Arrays.copyOf(rows, size + size / 2);
        rows[size++] = code;
    }

    /** In a sorted table, a column repeats its last text or runs through its texts in order, which saves a search. */
    private int codeOf(String text) {
        if (size > 1) {
            int last = rows[size - 1];
            int likely = last == rows[size - 2] ? last : last + 1;
            if (likely < texts.size() && texts.get(likely).equals(text)) return likely;
        }
        Integer known = codes.get(text);
        if (known != null) return known;
        codes.put(text, texts.size());
        texts.add(text);
        return texts.size() - 1;
    }
}
