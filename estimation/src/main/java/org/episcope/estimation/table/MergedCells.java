package org.episcope.estimation.table;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.dhatim.fastexcel.reader.CellRangeAddress;

/**
 * Copies the text of a vertically merged cell into each row that it spans. A workbook stores the text only in the first
 * row.
 */
final class MergedCells {
    private final List<CellRangeAddress> ranges;
    private final Map<Integer, Open> byColumn = new HashMap<>();
    private int next;

    private record Open(String text, int lastRow) {}

    /** Takes the ranges in the order of their first rows. */
    MergedCells(List<CellRangeAddress> ranges) {
        this.ranges = ranges;
    }

    /** Returns a line with its merged cells filled in. Lines must be passed in order. */
    Line filled(Line line) {
        long row = line.number() - 1;
        byColumn.values().removeIf(open -> open.lastRow() < row);
        List<String> cells = new ArrayList<>(line.cells());
        Set<Integer> merged = line.width() == 0 ? Set.of() : Set.copyOf(byColumn.keySet());
        for (int column : merged) {
            while (cells.size() <= column) cells.add("");
            cells.set(column, Objects.requireNonNull(byColumn.get(column)).text());
        }
        for (; next < ranges.size() && ranges.get(next).getFirstRow() <= row; next++) {
            CellRangeAddress range = ranges.get(next);
            String text = line.cell(range.getFirstColumn());
            if (range.getFirstRow() == row && !text.isEmpty())
                byColumn.put(range.getFirstColumn(), new Open(text, range.getLastRow()));
        }
        return new Line(line.number(), cells, merged);
    }
}
