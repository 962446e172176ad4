package org.episcope.runtime.internal.luenberger;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.episcope.runtime.internal.numerics.Lu;

/**
 * Places the eigenvalues of M − KC by Ackermann's formula, extended to several outputs through their observability
 * indices (Luenberger 1967). Each output is assigned as many poles as its observability index.
 */
final class PolePlacement {
    /** M and C, row by row. */
    final double[] matrix;

    final double[] outputMatrix;
    final double[] poles;

    /** Room for K, row by row. */
    final double[] gains;

    private final int size;
    private final int[] indices;

    /** The outputs whose index is not 0. */
    private final int[] chains;

    private final Lu observability;
    private final Lu coupling;
    private final double[][] columns;
    private final double[] vector;
    private final double[] next;

    PolePlacement(int size, int[] indices) {
        this.size = size;
        this.indices = indices;
        chains = IntStream.range(0, indices.length).filter(j -> indices[j] > 0).toArray();
        matrix = new double[size * size];
        outputMatrix = new double[indices.length * size];
        poles = new double[size];
        gains = new double[size * indices.length];
        observability = new Lu(size);
        coupling = new Lu(chains.length);
        columns = new double[chains.length][size];
        vector = new double[size];
        next = new double[size];
    }

    /** Returns whether the Kalman rank condition holds. */
    boolean isObservable() {
        double[] rows = observability.matrix;
        int row = 0;
        for (int output : chains) {
            System.arraycopy(outputMatrix, output * size, rows, row++ * size, size);
            for (int k = 1; k < indices[output]; k++, row++) {
                for (int j = 0; j < size; j++) {
                    double sum = 0;
                    for (int i = 0; i < size; i++) sum += rows[(row - 1) * size + i] * matrix[i * size + j];
                    rows[row * size + j] = sum;
                }
            }
        }
        return observability.factor();
    }

    /** Fills in K, with NaN if there is none. */
    void place(double[] gains) {
        boolean found = isObservable();
        for (int c = 0, first = 0; found && c < chains.length; first += indices[chains[c++]]) {
            int length = indices[chains[c]];
            double[] column = columns[c];
            Arrays.fill(column, 0);
            column[first + length - 1] = 1;
            observability.solve(column);
            System.arraycopy(column, 0, vector, 0, size);
            for (int k = 1; k < length; k++) multiply(vector, 0);
            for (int other = 0; other < chains.length; other++)
                coupling.matrix[c * chains.length + other] = rowTimes(outputMatrix, chains[other], vector);
            for (int k = 0; k < length; k++) multiply(column, poles[first + k]);
        }
        found = found && coupling.factor();
        Arrays.fill(gains, found ? 0 : Double.NaN);
        for (int i = 0; found && i < size; i++) {
            for (int c = 0; c < chains.length; c++) vector[c] = columns[c][i];
            coupling.solve(vector);
            for (int c = 0; c < chains.length; c++) gains[i * indices.length + chains[c]] = vector[c];
        }
    }

    /** Replaces a vector v by (M − shift)v. */
    private void multiply(double[] v, double shift) {
        for (int i = 0; i < size; i++) next[i] = rowTimes(matrix, i, v) - shift * v[i];
        System.arraycopy(next, 0, v, 0, size);
    }

    private double rowTimes(double[] rows, int row, double[] v) {
        double sum = 0;
        for (int j = 0; j < size; j++) sum += rows[row * size + j] * v[j];
        return sum;
    }
}
