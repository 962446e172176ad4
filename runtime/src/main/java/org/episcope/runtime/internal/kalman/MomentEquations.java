package org.episcope.runtime.internal.kalman;

import java.util.Arrays;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.numerics.SparseMatrix;
import org.episcope.runtime.internal.observer.Clock;
import org.episcope.runtime.internal.ode.SwitchedOde;

/** The equations of a filter's mean and covariance between rows: x' = f and P' = AP + PAᵀ + Q. */
final class MomentEquations implements SwitchedOde {
    /** The covariance is allowed this many times the relative error of the mean. */
    private static final double ROUGHER = 10;

    private final AbstractKalmanFilter filter;
    private final Clock clock;
    private final Belief belief;
    private final int size;
    private final int[] rowStart;
    private final int[] rowOf;
    private final int[] columnOf;
    private final SparseMatrix jacobian;
    private final SparseMatrix noise;
    private final double[] meanRates;
    private final double[] scales;

    /** The tracked parameters as they are held, and in their own units. They seldom move, which saves an exponential. */
    private final double[] lastHeld;

    private final double[] tracked;

    /** P and AP as full rows, which the JIT compiler turns into vector loops; empty if the filter is unrolled. */
    private final double[][] full;

    private final double[][] product;

    MomentEquations(AbstractKalmanFilter filter, Clock clock) {
        this.filter = filter;
        this.clock = clock;
        belief = filter.belief;
        size = belief.size;
        rowStart = belief.covariance.rowStart;
        rowOf = belief.covariance.rowOf;
        columnOf = belief.covariance.columnOf;
        jacobian = new SparseMatrix(filter.filterLayout.jacobian(), size);
        noise = new SparseMatrix(filter.filterLayout.processNoise(), size);
        meanRates = new double[size];
        scales = new double[size];
        boolean isUnrolled = filter.filterLayout.isUnrolled();
        lastHeld = Maths.missing(isUnrolled ? belief.firstCounter - belief.states : 0);
        tracked = new double[lastHeld.length];
        full = new double[isUnrolled ? 0 : size][size];
        product = new double[full.length][size];
    }

    @Override
    public void derivatives(double t, double[] y, double[] rates) {
        // Most filters track one parameter, and setting up a loop costs more than looking at it.
        if (tracked.length > 0) follow(0, y);
        for (int k = 1; k < tracked.length; k++) follow(k, y);
        filter.computeMomentRates(t, y, tracked, rates);
    }

    private void follow(int k, double[] y) {
        double held = y[belief.states + k];
        if (held == lastHeld[k]) return;
        lastHeld[k] = held;
        tracked[k] = belief.natural(belief.states + k, held);
    }

    /** Fills in the rates of the mean, and returns their Jacobian, which is valid until the next call. */
    SparseMatrix linearize(double t, double[] mean, double[] rates) {
        filter.computeLinearization(t, mean, rates, jacobian.values, noise.values);
        return jacobian;
    }

    /** Returns what chance adds to a variable's variance in a unit of time, at the last linearization. */
    double processVariance(int variable) {
        int first = noise.start[variable];
        return first < noise.start[variable + 1] && noise.column[first] == variable ? noise.values[first] : 0;
    }

    /** Computes the derivatives with loops over the sparse Jacobian. */
    void byLoops(double t, double[] y, double[] out) {
        linearize(t, y, out);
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
                double entry = jacobian.values[k];
                double[] row = full[jacobian.column[k]];
                for (int j = 0; j < sum.length; j++) sum[j] += entry * row[j];
            }
        }
        for (int i = 0; i < size; i++) {
            double[] row = product[i];
            int start = rowStart[i];
            for (int j = i; j < size; j++) out[start + j] = row[j] + product[j][i];
            for (int k = noise.start[i]; k < noise.start[i + 1]; k++) out[start + noise.column[k]] += noise.values[k];
        }
    }

    /** Rows are short, so entering a vector loop costs as much as running it. */
    private void addFourRows(double[] sum, int k) {
        double a = jacobian.values[k];
        double b = jacobian.values[k + 1];
        double c = jacobian.values[k + 2];
        double d = jacobian.values[k + 3];
        double[] first = full[jacobian.column[k]];
        double[] second = full[jacobian.column[k + 1]];
        double[] third = full[jacobian.column[k + 2]];
        double[] fourth = full[jacobian.column[k + 3]];
        for (int j = 0; j < sum.length; j++) sum[j] += (a * first[j] + b * second[j]) + (c * third[j] + d * fourth[j]);
    }

    /** A covariance is judged against the product of the two deviations, since it may pass through 0. */
    @Override
    public void allowedError(double[] before, double[] after, double[] out) {
        double accuracy = clock.accuracy();
        belief.stateRanges.allowRelativeError(accuracy, size, before, after, out);
        double least = leastScale(after);
        for (int i = 0; i < size; i++) scales[i] = scale(i, before, after, out, accuracy) + least;
        for (int i = 0; i < size; i++) {
            double scaled = ROUGHER * accuracy * scales[i];
            for (int j = i, start = rowStart[i]; j < size; j++) out[start + j] = scaled * scales[j];
        }
    }

    /** The high bits of a double are in the order of its size, with NaN last, and the larger of two ints takes no branch. */
    @Override
    public double errorRatio(double[] before, double[] after, double[] errors, double[] spare) {
        if (!belief.covariance.isSmall()) return SwitchedOde.super.errorRatio(before, after, errors, spare);
        double accuracy = clock.accuracy();
        belief.stateRanges.allowRelativeError(accuracy, size, before, after, spare);
        double least = leastScale(after);
        double factor = 1 / Math.sqrt(ROUGHER * accuracy);
        int largest = 0;
        for (int i = 0; i < size; i++) {
            scales[i] = factor / (scale(i, before, after, spare, accuracy) + least);
            largest = Math.max(largest, highBits(errors[i] / spare[i]));
        }
        for (int k = 0; k < rowOf.length; k++)
            largest = Math.max(largest, highBits(errors[size + k] * scales[rowOf[k]] * scales[columnOf[k]]));
        return Double.longBitsToDouble((long) largest << Integer.SIZE);
    }

    private double leastScale(double[] after) {
        double widest = 0;
        for (int i = 0; i < belief.states; i++) {
            double variance = after[rowStart[i] + i];
            if (variance > widest) widest = variance;
        }
        return 1e-10 * Math.sqrt(widest) + 1e-140;
    }

    /** Returns a variable's deviation, but well over the error allowed to its mean. A signed mean is allowed more. */
    private double scale(int i, double[] before, double[] after, double[] allowed, double accuracy) {
        int at = rowStart[i] + i;
        double deviation = Math.sqrt(Math.max(Math.abs(before[at]), Math.abs(after[at])));
        if (!belief.positive[i]) allowed[i] += accuracy * deviation;
        return deviation + 100 * allowed[i];
    }

    private static int highBits(double value) {
        return (int) (Double.doubleToRawLongBits(value) >>> Integer.SIZE) & Integer.MAX_VALUE;
    }

    /** How the covariance's rates depend on the mean would take second derivatives, and is left to differences. */
    @Override
    public int columnsToDifference() {
        return size;
    }

    @Override
    public void writeJacobian(double t, double[] y, double[] out) {
        linearize(t, y, meanRates);
        for (int i = 0; i < size; i++) {
            for (int k = jacobian.start[i]; k < jacobian.start[i + 1]; k++) {
                int column = jacobian.column[k];
                out[i * y.length + column] = jacobian.values[k];
                for (int j = 0; j < size; j++) {
                    out[belief.covariance.at(i, j) * y.length + belief.covariance.at(column, j)] +=
                            (i == j ? 2 : 1) * jacobian.values[k];
                }
            }
        }
    }

    @Override
    public void jump(double t, double[] y) {
        filter.jumps.applyToMoments(t, y);
    }

    @Override
    public boolean settle(double t, double[] y) {
        return belief.stateRanges.clamp(y);
    }
}
