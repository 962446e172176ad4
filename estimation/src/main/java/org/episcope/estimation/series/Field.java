package org.episcope.estimation.series;

import java.util.Map;
import org.episcope.estimation.table.Table;

/**
 * Where the values of one output, input or parameter stand.
 *
 * @param column a position in the file, {@link Table#ACROSS} or {@link #CASES}
 * @param labels in a long table, what the rows of this element have in the columns of its indices, folded
 */
record Field(int column, Map<Integer, String> labels) {
    /** Stands for the column of a line list, where each row counts 1. */
    static final int CASES = -2;

    Field(int column) {
        this(column, Map.of());
    }
}
