package org.episcope.runtime.internal;

/** Where the entries of a sparse matrix lie, sorted by row. Their values are a stretch of some kernel's results. */
final class Sparsity {
    /** Row i has the entries from {@code start[i]} up to {@code start[i + 1]}. */
    final int[] start;

    final int[] column;

    Sparsity(Blueprint blueprint, String key, int rows) {
        column = blueprint.integers(key + "Columns");
        start = new int[rows + 1];
        for (int row : blueprint.integers(key + "Rows")) start[row + 1]++;
        for (int i = 0; i < rows; i++) start[i + 1] += start[i];
    }

    /** Returns the product of a row with a vector; the matrix's values begin at {@code offset}. */
    double dot(int row, double[] values, int offset, double[] vector) {
        double sum = 0;
        for (int k = start[row]; k < start[row + 1]; k++) sum += values[offset + k] * vector[column[k]];
        return sum;
    }

    /** Returns the variance of the combination that a row describes. */
    double variance(int row, double[] values, int offset, Covariance covariance) {
        double sum = 0;
        for (int k = start[row]; k < start[row + 1]; k++) {
            for (int l = start[row]; l < start[row + 1]; l++) {
                sum += values[offset + k] * values[offset + l] * covariance.get(column[k], column[l]);
            }
        }
        return Math.max(0, sum);
    }
}
