package org.episcope.runtime.internal.kalman;

import java.util.Arrays;
import org.episcope.runtime.internal.model.Ranges;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.numerics.SparseMatrix;
import org.episcope.runtime.internal.ode.SwitchedOde;

/** The equations of a filter's mean, and of the transition matrix along it: x' = f and Φ' = AΦ. */
final class TransitionEquations implements SwitchedOde {
    private static final double ACCURACY = 1e-10;

    /** The mean, then Φ row by row. */
    final double[] values;

    private final MomentEquations equations;
    private final InstantMap jumps;
    private final Ranges stateRanges;
    private final int size;

    /** The size of each variable, which gives each entry of Φ its unit. */
    private final double[] scales;

    TransitionEquations(AbstractKalmanFilter filter) {
        equations = filter.equations;
        jumps = filter.jumps;
        stateRanges = filter.belief.stateRanges;
        size = filter.belief.size;
        values = new double[size + size * size];
        scales = new double[size];
    }

    /** Starts from a mean and the identity. */
    void reset(double[] mean) {
        Arrays.fill(values, 0);
        double largest = Maths.largest(mean, size) + 1e-100;
        for (int i = 0; i < size; i++) {
            values[i] = mean[i];
            values[at(i, i)] = 1;
            scales[i] = Math.abs(mean[i]) + 1e-4 * largest;
        }
    }

    private int at(int row, int column) {
        return size + row * size + column;
    }

    /** Returns a copy of Φ. */
    double[][] matrix() {
        double[][] rows = new double[size][];
        for (int i = 0; i < size; i++) rows[i] = Arrays.copyOfRange(values, at(i, 0), at(i + 1, 0));
        return rows;
    }

    @Override
    public void derivatives(double t, double[] y, double[] rates) {
        SparseMatrix jacobian = equations.linearize(t, y, rates);
        Arrays.fill(rates, size, rates.length, 0);
        for (int i = 0; i < size; i++) {
            for (int k = jacobian.start[i]; k < jacobian.start[i + 1]; k++) {
                double entry = jacobian.values[k];
                int from = at(jacobian.column[k], 0);
                for (int j = 0, to = at(i, 0); j < size; j++) rates[to + j] += entry * y[from + j];
            }
        }
    }

    @Override
    public void allowedError(double[] before, double[] after, double[] allowed) {
        stateRanges.allowRelativeError(ACCURACY, size, before, after, allowed);
        for (int k = size; k < allowed.length; k++)
            allowed[k] = ACCURACY * Maths.max(Math.abs(before[k]), Math.abs(after[k]));
        for (int i = 0; i < size; i++) {
            if (i >= stateRanges.low.length) allowed[i] += 1e-14 * scales[i];
            for (int j = 0; j < size; j++) allowed[at(i, j)] += 1e-12 * scales[i] / scales[j];
        }
    }

    @Override
    public void jump(double t, double[] y) {
        jumps.applyToTransition(t, y);
    }

    @Override
    public boolean settle(double t, double[] y) {
        return stateRanges.clamp(y);
    }
}
