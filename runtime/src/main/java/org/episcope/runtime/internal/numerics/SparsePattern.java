package org.episcope.runtime.internal.numerics;

import java.util.List;

/** The row and the column of each entry of a sparse matrix, sorted by row. */
public record SparsePattern(List<Integer> rows, List<Integer> columns) {
    /** Returns the number of entries. */
    public int size() {
        return rows.size();
    }
}
