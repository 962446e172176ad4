package org.episcope.runtime.internal.numerics;

import java.util.Arrays;

/** A symmetric matrix whose upper triangle lies, row by row, in the tail of a longer array. */
public final class Covariance {
    /**
     * A matrix counts as positive semidefinite if it can be factored after its variances are increased by this fraction
     * times its number of rows.
     */
    public static final double ROUNDING = 1e-13;

    private static final int SMALL = 12;

    private final double[] values;
    private final int size;

    /** Entry (i, j) with i ≤ j is at {@code rowStart[i] + j}. */
    public final int[] rowStart;

    /**
     * The row and the column of each entry of a small matrix, where one loop over these is twice as fast as two nested
     * ones.
     */
    public final int[] rowOf;

    public final int[] columnOf;

    /** The position in the array of each entry (i, j), for both triangles. */
    private final int[][] positions;

    private final int offset;

    /**
     * Scratch space for factoring: a packed triangle for a small matrix, and full rows, which vectorize, for a large
     * one.
     */
    private final double[] factor;

    private final double[][] rows;
    private final double[] scale;

    /** Takes the array, where the triangle begins in it, and the number of rows. */
    public Covariance(double[] values, int offset, int size) {
        this.values = values;
        this.size = size;
        rowStart = new int[size];
        this.offset = offset;
        factor = new double[isSmall() ? length(size) : 0];
        rows = new double[isSmall() ? 0 : size][size];
        positions = new int[size][size];
        rowOf = new int[factor.length];
        columnOf = new int[factor.length];
        for (int i = 0, at = offset; i < size; at += size - i, i++) {
            rowStart[i] = at - i;
            for (int j = i; j < size; j++) {
                positions[i][j] = at + j - i;
                positions[j][i] = at + j - i;
                if (!isSmall()) continue;
                rowOf[at - offset + j - i] = i;
                columnOf[at - offset + j - i] = j;
            }
        }
        scale = new double[size];
    }

    /** Takes an array that is laid out as another matrix's is. The two share their tables and their work space. */
    public Covariance(double[] values, Covariance sibling) {
        this.values = values;
        size = sibling.size;
        offset = sibling.offset;
        rowStart = sibling.rowStart;
        rowOf = sibling.rowOf;
        columnOf = sibling.columnOf;
        positions = sibling.positions;
        factor = sibling.factor;
        rows = sibling.rows;
        scale = sibling.scale;
    }

    /** Returns the number of entries in the triangle. */
    public static int length(int size) {
        return size * (size + 1) / 2;
    }

    /** Returns whether {@link #rowOf} and {@link #columnOf} list the entries. */
    public boolean isSmall() {
        return size <= SMALL;
    }

    /** Returns the position of an entry in the array. */
    public int at(int i, int j) {
        return positions[i][j];
    }

    /** Returns an entry. */
    public double get(int i, int j) {
        return values[at(i, j)];
    }

    /** Returns the root of a diagonal entry. */
    public double deviation(int i) {
        return Math.sqrt(Math.max(0, values[rowStart[i] + i]));
    }

    /** Sets a row and its column to 0. */
    public void clear(int i) {
        for (int at : positions[i]) values[at] = 0;
    }

    /** Adds {@code weight} times the outer product of a vector with itself. */
    public void addOuter(double weight, double[] vector) {
        if (isSmall()) {
            for (int k = 0; k < rowOf.length; k++)
                values[offset + k] += weight * vector[rowOf[k]] * vector[columnOf[k]];
            return;
        }
        // Two rows at a time share the cost of entering a loop.
        for (int i = 0; i < size; i += 2) {
            double first = weight * vector[i];
            int start = rowStart[i];
            values[start + i] += first * vector[i];
            if (i + 1 == size) return;
            double second = weight * vector[i + 1];
            for (int j = i + 1, next = rowStart[i + 1]; j < size; j++) {
                double entry = vector[j];
                values[start + j] += first * entry;
                values[next + j] += second * entry;
            }
        }
    }

    /** Multiplies each row and column by its factor. */
    public void rescale(double[] factors) {
        if (isSmall()) {
            for (int k = 0; k < rowOf.length; k++) values[offset + k] *= factors[rowOf[k]] * factors[columnOf[k]];
            return;
        }
        for (int i = 0; i < size; i++) {
            for (int j = i, start = rowStart[i]; j < size; j++) values[start + j] *= factors[i] * factors[j];
        }
    }

    /** Fills in the product with a vector, whose zeros cost nothing. */
    public void multiply(double[] vector, double[] product) {
        boolean isFirst = true;
        for (int i = 0; i < size; i++) {
            double weight = vector[i];
            if (weight == 0) continue;
            int[] row = positions[i];
            for (int j = 0; j < row.length; j++) product[j] = (isFirst ? 0 : product[j]) + weight * values[row[j]];
            isFirst = false;
        }
        if (isFirst) Arrays.fill(product, 0);
    }

    /** Adds a multiple of a row to a vector. */
    public void addRow(int i, double weight, double[] vector) {
        int[] row = positions[i];
        for (int j = 0; j < row.length; j++) vector[j] += weight * values[row[j]];
    }

    /**
     * Replaces the matrix P by MPMᵀ, where M = I + shares·weightsᵀ. This is the change of variables in which each
     * member gains its share of a weighted sum of the members. Only the members' shares and weights are read.
     */
    public void shear(int[] members, double[] shares, double[] weights) {
        for (int j = 0; j < size; j++) {
            int[] column = positions[j];
            double sum = 0;
            for (int k : members) sum += weights[k] * values[column[k]];
            scale[j] = sum;
        }
        double variance = 0;
        for (int k : members) variance += weights[k] * scale[k];
        for (int k : members) scale[k] += variance / 2 * shares[k];
        for (int i : members) {
            double share = shares[i];
            int[] row = positions[i];
            for (int j = 0; j < row.length; j++) values[row[j]] += share * scale[j];
            values[row[i]] += share * scale[i];
        }
    }

    /** Returns a copy as a full square. */
    public double[][] toMatrix() {
        double[][] matrix = new double[size][size];
        for (int i = 0; i < size; i++) addRow(i, 1, matrix[i]);
        return matrix;
    }

    /**
     * Makes the matrix positive semidefinite again. Integration and rounding leave small negative eigenvalues in
     * directions of zero variance, and the filter would amplify them. They are removed by inflating every variance by
     * the smallest factor that lets the matrix be factored, which changes no result by more than the original error
     * did.
     */
    public void repair() {
        for (int i = 0; i < size; i++) {
            if (values[rowStart[i] + i] < 1e-290) clear(i);
        }
        double least = ROUNDING * size;
        double widening = least;
        while (widening < 1e6 && !isDefinite(widening)) widening *= 10;
        // Refine a large inflation by bisection. Otherwise it would jump tenfold after a small change in the matrix.
        for (double tooLittle = widening / 10; widening - tooLittle > 1e-4; ) {
            double middle = (tooLittle + widening) / 2;
            if (isDefinite(middle)) widening = middle;
            else tooLittle = middle;
        }
        if (widening > least) {
            for (int i = 0; i < size; i++) values[rowStart[i] + i] *= 1 + widening;
        }
    }

    private boolean isDefinite(double widening) {
        return isSmall() ? factors(widening) : factorsByRows(widening);
    }

    /**
     * Returns whether a small matrix with inflated variances is positive definite, by Gaussian elimination. The part
     * that remains to be eliminated is always the tail of the packed triangle.
     */
    private boolean factors(double widening) {
        System.arraycopy(values, offset, factor, 0, factor.length);
        for (int i = 0; i < size; i++) {
            int start = rowStart[i] - offset;
            double variance = values[offset + start + i];
            if (variance == 0) continue;
            double pivot = factor[start + i] + widening * variance;
            if (!(pivot > 0)) return false;
            double inverse = 1 / pivot;
            for (int k = start + size; k < factor.length; k++)
                factor[k] -= factor[start + rowOf[k]] * inverse * factor[start + columnOf[k]];
        }
        return true;
    }

    private boolean factorsByRows(double widening) {
        for (int i = 0; i < size; i++) System.arraycopy(values, rowStart[i] + i, rows[i], i, size - i);
        for (int k = 0; k < size; k++) {
            double[] pivot = rows[k];
            double variance = values[rowStart[k] + k];
            if (variance == 0) continue;
            if (!(pivot[k] + widening * variance > 0)) return false;
            double inverse = 1 / (pivot[k] + widening * variance);
            for (int i = k + 1; i < size; i++) {
                double[] row = rows[i];
                double multiple = pivot[i] * inverse;
                for (int j = i; j < size; j++) row[j] -= multiple * pivot[j];
            }
        }
        return true;
    }
}
