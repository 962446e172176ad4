package org.episcope.runtime.internal.numerics;

import java.util.Arrays;

/** A symmetric matrix whose upper triangle lies, row by row, in the tail of a longer array. */
public final class Covariance {
    /** A matrix is taken as semidefinite if it can be factored with its variances widened by this times its size. */
    public static final double ROUNDING = 1e-13;

    private final double[] values;
    private final int size;

    /** Entry (i, j) with i ≤ j is at {@code rowStart[i] + j}. */
    public final int[] rowStart;

    private final double[][] factor;
    private final double[] scale;

    /** Takes the array, where the triangle begins in it, and the number of rows. */
    public Covariance(double[] values, int offset, int size) {
        this.values = values;
        this.size = size;
        rowStart = new int[size];
        factor = new double[size][];
        for (int i = 0, at = offset; i < size; at += size - i, i++) {
            rowStart[i] = at - i;
            factor[i] = new double[size];
        }
        scale = new double[size];
    }

    /** Returns the number of entries in the triangle. */
    public static int length(int size) {
        return size * (size + 1) / 2;
    }

    /** Returns the position of an entry in the array. */
    public int at(int i, int j) {
        return i <= j ? rowStart[i] + j : rowStart[j] + i;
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
        for (int j = 0; j < size; j++) values[at(i, j)] = 0;
    }

    /** Adds {@code weight} times the outer product of a vector with itself. */
    public void addOuter(double weight, double[] vector) {
        for (int i = 0; i < size; i++) {
            double scaled = weight * vector[i];
            for (int j = i, start = rowStart[i]; j < size; j++) values[start + j] += scaled * vector[j];
        }
    }

    /** Multiplies each row and column by its factor. */
    public void rescale(double[] factors) {
        for (int i = 0; i < size; i++) {
            for (int j = i, start = rowStart[i]; j < size; j++) values[start + j] *= factors[i] * factors[j];
        }
    }

    /** Adds a multiple of a row to a vector. */
    public void addRow(int i, double weight, double[] vector) {
        for (int j = 0; j < i; j++) vector[j] += weight * values[rowStart[j] + i];
        for (int j = i, start = rowStart[i]; j < size; j++) vector[j] += weight * values[start + j];
    }

    /** Changes variables so that variable {@code i} becomes the given combination of all. */
    public void combine(int i, double[] weights) {
        Arrays.fill(scale, 0);
        for (int k = 0; k < size; k++) {
            if (weights[k] != 0) addRow(k, weights[k], scale);
        }
        double variance = 0;
        for (int j = 0; j < size; j++) variance += weights[j] * scale[j];
        for (int j = 0; j < size; j++) values[at(i, j)] = scale[j];
        values[at(i, i)] = variance;
    }

    /**
     * Makes the matrix positive semidefinite again. Integration and rounding leave small negative eigenvalues where a
     * direction is known exactly, and the filter would amplify them. They are lifted by widening every variance by the
     * least power of 10 that lets the correlations be factored, which changes no result by more than that error did.
     */
    public void repair() {
        for (int i = 0; i < size; i++) {
            double variance = values[rowStart[i] + i];
            if (variance < 1e-290) clear(i);
            scale[i] = variance < 1e-290 ? 0 : 1 / Math.sqrt(variance);
        }
        double least = ROUNDING * size;
        double widening = least;
        while (widening < 1e6 && !factors(widening)) widening *= 10;
        if (widening > least) {
            for (int i = 0; i < size; i++) values[rowStart[i] + i] *= 1 + widening;
        }
    }

    private boolean factors(double widening) {
        for (int i = 0; i < size; i++) {
            double[] row = factor[i];
            for (int j = i + 1, start = rowStart[i]; j < size; j++) row[j] = values[start + j] * scale[i] * scale[j];
            row[i] = 1 + widening;
        }
        for (int k = 0; k < size; k++) {
            double[] pivot = factor[k];
            if (!(pivot[k] > 0)) return false;
            double inverse = 1 / pivot[k];
            for (int i = k + 1; i < size; i++) {
                double[] row = factor[i];
                double multiple = pivot[i] * inverse;
                for (int j = i; j < size; j++) row[j] -= multiple * pivot[j];
            }
        }
        return true;
    }
}
