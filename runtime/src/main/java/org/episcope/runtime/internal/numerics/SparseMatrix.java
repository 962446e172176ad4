package org.episcope.runtime.internal.numerics;

/** A sparse matrix by rows, whose values a kernel fills in. */
public final class SparseMatrix {
    /** Row i has the entries from {@code start[i]} up to {@code start[i + 1]}. */
    public final int[] start;

    public final int[] column;
    public final double[] values;

    /** Creates a matrix of zeros. */
    public SparseMatrix(SparsePattern pattern, int rows) {
        column = Indices.array(pattern.columns());
        values = new double[column.length];
        start = new int[rows + 1];
        for (int row : pattern.rows()) start[row + 1]++;
        for (int i = 0; i < rows; i++) start[i + 1] += start[i];
    }

    /** Returns an entry, which is 0 if the pattern lacks it. */
    public double get(int row, int at) {
        for (int k = start[row]; k < start[row + 1]; k++) {
            if (column[k] == at) return values[k];
        }
        return 0;
    }

    /** Returns the product of a row with a vector. */
    public double dot(int row, double[] vector) {
        double sum = 0;
        for (int k = start[row]; k < start[row + 1]; k++) sum += values[k] * vector[column[k]];
        return sum;
    }

    /** Returns the variance of the linear combination whose coefficients are a row of this matrix. */
    public double variance(int row, Covariance covariance) {
        double sum = 0;
        double size = 0;
        for (int k = start[row]; k < start[row + 1]; k++) {
            size += values[k] * values[k] * covariance.get(column[k], column[k]);
            for (int l = start[row]; l < start[row + 1]; l++) {
                sum += values[k] * values[l] * covariance.get(column[k], column[l]);
            }
        }
        // A variance this small is only rounding error, as for a known total.
        return sum < 1e-14 * size ? 0 : Math.max(0, sum);
    }
}
