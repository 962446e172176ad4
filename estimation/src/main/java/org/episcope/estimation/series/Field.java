package org.episcope.estimation.series;

import java.util.Map;
import org.episcope.estimation.table.Table;

/**
 * Where in a table the values of one output, input or parameter are.
 *
 * @param column a position in the file, {@link Table#ACROSS}, {@link #CASES} or {@link #ELSEWHERE}
 * @param labels in a long table, the normalised label that this field's rows have in each index or measure column
 */
record Field(int column, Map<Integer, String> labels) {
    /** Stands for the column of a line list, where each row counts 1. */
    static final int CASES = -2;

    /** Stands for the column of a value that another file gives. */
    static final int ELSEWHERE = -3;

    Field(int column) {
        this(column, Map.of());
    }

    boolean isHere() {
        return column != ELSEWHERE;
    }
}
