package org.episcope.runtime.internal.kalman;

import java.util.Arrays;
import org.episcope.runtime.internal.numerics.Covariance;
import org.episcope.runtime.internal.numerics.Dense;
import org.episcope.runtime.internal.numerics.SparseMatrix;
import org.episcope.runtime.internal.numerics.SparsePattern;

/** Applies an instantaneous change, such as a jump, to a filter's mean and to its covariance or transition matrix. */
final class InstantMap {
    private final Kernel kernel;
    private final Covariance layout;
    private final int size;

    /** The Jacobian of the increments with respect to the previous values. The map's Jacobian J is I plus this. */
    private final SparseMatrix slopes;

    private final double[] after;
    private final double[][] rows;
    private final double[][] changes;

    /** Computes the variables that change, and the entries of the Jacobian of those changes. */
    interface Kernel {
        void apply(double t, double[] variables, double[] after, double[] jacobian);
    }

    /** Creates the map. If the model never uses it, its arrays are empty. */
    InstantMap(Covariance layout, Kernel kernel, SparsePattern pattern, boolean isUsed) {
        this.kernel = kernel;
        this.layout = layout;
        size = isUsed ? layout.rowStart.length : 0;
        slopes = new SparseMatrix(pattern, size);
        after = new double[size];
        rows = new double[size][size];
        changes = new double[size][size];
    }

    void moveMean(double t, double[] y) {
        System.arraycopy(y, 0, after, 0, size);
        kernel.apply(t, y, after, slopes.values);
        System.arraycopy(after, 0, y, 0, size);
    }

    /** Replaces {@link #rows} by the Jacobian times it. */
    private void multiply() {
        for (int i = 0; i < size; i++) {
            Arrays.fill(changes[i], 0);
            for (int k = slopes.start[i]; k < slopes.start[i + 1]; k++)
                Dense.add(changes[i], slopes.values[k], rows[slopes.column[k]]);
        }
        for (int i = 0; i < size; i++) Dense.add(rows[i], 1, changes[i]);
    }

    /** Applies the map to the mean, and replaces the covariance P, which follows the mean in the array, by JPJᵀ. */
    void applyToMoments(double t, double[] moments) {
        moveMean(t, moments);
        for (int pass = 0; pass < 2; pass++) {
            for (int i = 0; i < size; i++) {
                for (int j = 0; j <= i; j++) {
                    double below = pass == 0 ? moments[layout.at(i, j)] : rows[j][i];
                    rows[j][i] = pass == 0 ? below : rows[i][j];
                    rows[i][j] = below;
                }
            }
            multiply();
        }
        for (int i = 0; i < size; i++) System.arraycopy(rows[i], i, moments, layout.at(i, i), size - i);
    }

    /** Applies the map to the mean, and replaces the matrix Φ, which follows the mean row by row, by JΦ. */
    void applyToTransition(double t, double[] values) {
        moveMean(t, values);
        for (int i = 0; i < size; i++) System.arraycopy(values, size + i * size, rows[i], 0, size);
        multiply();
        for (int i = 0; i < size; i++) System.arraycopy(rows[i], 0, values, size + i * size, size);
    }
}
