package org.episcope.runtime.internal;

import java.util.Arrays;

/** The equations of a filter's mean and covariance between rows: x' = f and P' = AP + PAᵀ + Q. */
final class Moments implements Ode {
    private final AbstractKalmanFilter filter;
    private final int size;
    private final int[] rowStart;
    private final Sparsity jacobian;
    private final Sparsity noise;
    private final double[] linearized;
    private final double[] deviations;

    /** P and AP as full rows, which the JIT compiler turns into vector loops; empty if the filter is unrolled. */
    private final double[][] full;

    private final double[][] product;

    Moments(AbstractKalmanFilter filter) {
        this.filter = filter;
        size = filter.size;
        rowStart = filter.covariance.rowStart;
        jacobian = new Sparsity(filter.blueprint, "jacobian", size);
        noise = new Sparsity(filter.blueprint, "processNoise", size);
        linearized = new double[size + jacobian.column.length + noise.column.length];
        deviations = new double[size];
        int rows = filter.blueprint.integer("unrolled") == 1 ? 0 : size;
        full = new double[rows][rows];
        product = new double[rows][rows];
    }

    @Override
    public void derivatives(double t, double[] y, double[] out) {
        filter.computeMoments(t, y, out);
    }

    double[] linearize(double t, double[] y) {
        filter.computeLinearization(t, y, linearized);
        return linearized;
    }

    /** Computes the derivatives with loops over the sparse Jacobian. */
    void byLoops(double t, double[] y, double[] out) {
        filter.computeLinearization(t, y, linearized);
        System.arraycopy(linearized, 0, out, 0, size);
        for (int i = 0; i < size; i++) {
            double[] row = full[i];
            for (int j = 0; j < i; j++) row[j] = y[rowStart[j] + i];
            System.arraycopy(y, rowStart[i] + i, row, i, size - i);
        }
        for (int i = 0; i < size; i++) {
            double[] sum = product[i];
            Arrays.fill(sum, 0);
            int k = jacobian.start[i];
            for (; k + 4 <= jacobian.start[i + 1]; k += 4) addFourRows(sum, k);
            for (; k < jacobian.start[i + 1]; k++) {
                double entry = linearized[size + k];
                double[] row = full[jacobian.column[k]];
                for (int j = 0; j < sum.length; j++) sum[j] += entry * row[j];
            }
        }
        int noiseOffset = size + jacobian.column.length;
        for (int i = 0; i < size; i++) {
            double[] row = product[i];
            int start = rowStart[i];
            for (int j = i; j < size; j++) out[start + j] = row[j] + product[j][i];
            for (int k = noise.start[i]; k < noise.start[i + 1]; k++)
                out[start + noise.column[k]] += linearized[noiseOffset + k];
        }
    }

    /** Rows are short, so entering a vector loop costs as much as running it. */
    private void addFourRows(double[] sum, int k) {
        double a = linearized[size + k];
        double b = linearized[size + k + 1];
        double c = linearized[size + k + 2];
        double d = linearized[size + k + 3];
        double[] first = full[jacobian.column[k]];
        double[] second = full[jacobian.column[k + 1]];
        double[] third = full[jacobian.column[k + 2]];
        double[] fourth = full[jacobian.column[k + 3]];
        for (int j = 0; j < sum.length; j++) sum[j] += (a * first[j] + b * second[j]) + (c * third[j] + d * fourth[j]);
    }

    /** A covariance is judged against the product of the two deviations, since it may pass through 0. */
    @Override
    public void allowedError(double[] before, double[] after, double[] out) {
        double accuracy = filter.accuracy();
        filter.allowRelativeError(accuracy, size, before, after, out);
        double widest = 0;
        for (int i = 0; i < size; i++) {
            int at = rowStart[i] + i;
            deviations[i] = Math.sqrt(Maths.max(Math.abs(before[at]), Math.abs(after[at])));
            if (i < filter.states) widest = Math.max(widest, deviations[i]);
        }
        for (int i = 0; i < size; i++) {
            if (!filter.positive[i]) out[i] += accuracy * deviations[i];
            deviations[i] += 100 * out[i] + 1e-10 * widest + 1e-140;
        }
        for (int i = 0; i < size; i++) {
            double scaled = 10 * accuracy * deviations[i];
            for (int j = i, start = rowStart[i]; j < size; j++) out[start + j] = scaled * deviations[j];
        }
    }

    /** How the covariance's rates depend on the mean would take second derivatives, and is left to differences. */
    @Override
    public int columnsToDifference() {
        return size;
    }

    @Override
    public void writeJacobian(double t, double[] y, double[] out) {
        linearize(t, y);
        for (int i = 0; i < size; i++) {
            for (int k = jacobian.start[i]; k < jacobian.start[i + 1]; k++) {
                int column = jacobian.column[k];
                out[i * y.length + column] = linearized[size + k];
                for (int j = 0; j < size; j++) {
                    out[filter.covariance.at(i, j) * y.length + filter.covariance.at(column, j)] +=
                            (i == j ? 2 : 1) * linearized[size + k];
                }
            }
        }
    }

    @Override
    public boolean settle(double t, double[] y) {
        return filter.clampStates(y);
    }
}
