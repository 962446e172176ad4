package org.episcope.runtime.internal;

/**
 * Inverts an observability map that has no closed inverse, by Levenberg-Marquardt steps from the last estimate that stay
 * within the states' ranges. The damping is the squared residual (Yamashita and Fukushima 2001), which keeps Newton's
 * speed near a solution and bounds each step where there is none.
 */
final class MapInverter {
    private static final int MOST_STEPS = 12;

    private final AbstractHighGainObserver observer;
    private final int[] corrected;
    private final int size;
    private final Lu normal;
    private final double[] residual;
    private final double[] scale;
    private final double[] step;
    private final boolean[] pinned;

    MapInverter(AbstractHighGainObserver observer) {
        this.observer = observer;
        corrected = observer.corrected;
        size = corrected.length;
        normal = new Lu(size);
        residual = new double[size];
        scale = new double[size];
        step = new double[size];
        pinned = new boolean[size];
    }

    /** Moves the states in {@code x} towards those whose image is {@code z}. */
    void invert(double t, double[] z, double[] x) {
        for (int round = 0; round < MOST_STEPS; round++) {
            double[] jacobian = linearize(t, z, x);
            if (!solve(jacobian, x)) return;
            double largest = 0;
            for (int k = 0; k < size; k++) {
                int i = corrected[k];
                double moved = Maths.clamp(x[i] + scale[k] * step[k], observer.low[i], observer.high[i]);
                largest = Math.max(largest, Math.abs(moved - x[i]) / scale[k]);
                x[i] = moved;
            }
            if (largest < 1e-7) return;
        }
    }

    /** Returns the Jacobian, and fills the residual, with each state and each equation scaled to a size of 1. */
    private double[] linearize(double t, double[] z, double[] x) {
        double[] jacobian = observer.mapJacobian(t, x);
        observer.computeMap(t, x, residual);
        double least = 1e-6 * Math.max(observer.stateSize(), Maths.largest(x, observer.states));
        for (int k = 0; k < size; k++) scale[k] = Math.abs(x[corrected[k]]) + least;
        for (int row = 0; row < size; row++) {
            double norm = 1e-290;
            for (int k = 0; k < size; k++) norm += Math.abs(jacobian[row * size + k] * scale[k]);
            for (int k = 0; k < size; k++) jacobian[row * size + k] *= scale[k] / norm;
            double miss = (z[row] - residual[row]) / norm;
            residual[row] = miss / (1 + Math.abs(miss));
        }
        return jacobian;
    }

    private boolean solve(double[] jacobian, double[] x) {
        double damping = 1e-15;
        for (int row = 0; row < size; row++) damping += 0.1 * residual[row] * residual[row];
        for (int k = 0; k < size; k++) {
            double pull = 0;
            for (int row = 0; row < size; row++) pull += jacobian[row * size + k] * residual[row];
            int i = corrected[k];
            pinned[k] = pull < 0 ? x[i] <= observer.low[i] : x[i] >= observer.high[i];
            step[k] = pinned[k] ? 0 : pull;
        }
        for (int k = 0; k < size; k++) {
            for (int l = 0; l < size; l++) {
                double sum = k == l ? damping : 0;
                for (int row = 0; row < size && !pinned[k] && !pinned[l]; row++)
                    sum += jacobian[row * size + k] * jacobian[row * size + l];
                normal.matrix[k * size + l] = sum;
            }
        }
        if (!normal.factor()) return false;
        normal.solve(step);
        return Maths.firstNotFinite(step, size) < 0;
    }
}
