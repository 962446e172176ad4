package org.episcope.runtime.internal.kalman;

import org.episcope.runtime.internal.numerics.SparseMatrix;

/** The rates f of a filter's variables, their Jacobian A and the process noise Q, where they were last evaluated. */
final class Linearization {
    final double[] rates;
    final SparseMatrix jacobian;

    /** The upper triangle of Q. */
    final SparseMatrix noise;

    private final Kernels kernels;

    Linearization(Kernels kernels, KalmanLayout layout) {
        this.kernels = kernels;
        rates = new double[layout.size()];
        jacobian = new SparseMatrix(layout.jacobian(), layout.size());
        noise = new SparseMatrix(layout.processNoise(), layout.size());
    }

    /** Evaluates at the variables that {@code mean} begins with. */
    void evaluate(double t, double[] mean) {
        evaluate(t, mean, rates);
    }

    /** Evaluates likewise, but writes the rates to the front of {@code out}. */
    void evaluate(double t, double[] mean, double[] out) {
        kernels.linearization(t, mean, out, jacobian.values, noise.values);
    }

    /** Returns what the process noise adds to a variable's variance in a unit of time. */
    double processVariance(int variable) {
        return noise.get(variable, variable);
    }
}
