package org.episcope.runtime.internal.kalman;

import java.util.Arrays;
import org.episcope.runtime.internal.numerics.Covariance;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.numerics.SparseMatrix;
import org.episcope.runtime.internal.observer.Clock;
import org.episcope.runtime.internal.ode.SwitchedOde;

/** The equations of a filter's mean and covariance between rows: x' = f and P' = AP + PAᵀ + Q. */
final class MomentEquations implements SwitchedOde {
    /** The covariance is allowed this many times the relative error of the mean. */
    private static final double ROUGHER = 10;

    private final Kernels kernels;
    private final Linearization dynamics;
    private final InstantMap jumps;
    private final Clock clock;
    private final Variables variables;

    /** Says where each entry of a covariance lies among the moments. */
    private final Covariance layout;

    private final int size;
    private final int[] rowStart;
    private final int[] rowOf;
    private final int[] columnOf;
    private final SparseMatrix jacobian;
    private final SparseMatrix noise;
    private final double[] scales;

    /**
     * The tracked parameters on their stored and their natural scale. They seldom change between calls, so this cache
     * saves an exponential.
     */
    private final double[] lastHeld;

    private final double[] tracked;

    /** P and AP as full rows, which the JIT compiler turns into vector loops; empty if the filter is unrolled. */
    private final double[][] full;

    private final double[][] product;

    MomentEquations(
            Kernels kernels,
            Linearization dynamics,
            InstantMap jumps,
            Variables variables,
            Covariance layout,
            Clock clock,
            boolean isUnrolled) {
        this.kernels = kernels;
        this.dynamics = dynamics;
        this.jumps = jumps;
        this.variables = variables;
        this.layout = layout;
        this.clock = clock;
        size = variables.size;
        rowStart = layout.rowStart;
        rowOf = layout.rowOf;
        columnOf = layout.columnOf;
        jacobian = dynamics.jacobian;
        noise = dynamics.noise;
        scales = new double[size];
        lastHeld = Maths.missing(isUnrolled ? variables.firstCounter - variables.states : 0);
        tracked = new double[lastHeld.length];
        full = new double[isUnrolled ? 0 : size][size];
        product = new double[full.length][size];
    }

    @Override
    public void derivatives(double t, double[] y, double[] rates) {
        // Most filters track one parameter, and entering a loop costs more than handling that one directly.
        if (tracked.length > 0) follow(0, y);
        for (int k = 1; k < tracked.length; k++) follow(k, y);
        kernels.momentRates(t, y, tracked, rates);
    }

    private void follow(int k, double[] y) {
        double held = y[variables.states + k];
        if (held == lastHeld[k]) return;
        lastHeld[k] = held;
        tracked[k] = variables.natural(variables.states + k, held);
    }

    /** Computes the derivatives with loops over the sparse Jacobian. */
    void byLoops(double t, double[] y, double[] out) {
        dynamics.evaluate(t, y, out);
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

    /** Adds four rows in one loop. Rows are short, so entering a vectorized loop costs as much as running it. */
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

    /** A covariance may pass through 0, so its tolerance is relative to the product of the two standard deviations. */
    @Override
    public void allowedError(double[] before, double[] after, double[] out) {
        double accuracy = clock.accuracy();
        variables.stateRanges.allowRelativeError(accuracy, size, before, after, out);
        double least = leastScale(after);
        for (int i = 0; i < size; i++) scales[i] = scale(i, before, after, out, accuracy) + least;
        for (int i = 0; i < size; i++) {
            double scaled = ROUGHER * accuracy * scales[i];
            for (int j = i, start = rowStart[i]; j < size; j++) out[start + j] = scaled * scales[j];
        }
    }

    /**
     * Computes the error ratio without branches for a small filter. The high 32 bits of a double's magnitude sort in
     * the same order as the magnitude, with NaN last, so the maximum can be taken over ints.
     */
    @Override
    public double errorRatio(double[] before, double[] after, double[] errors, double[] spare) {
        if (!layout.isSmall()) return SwitchedOde.super.errorRatio(before, after, errors, spare);
        double accuracy = clock.accuracy();
        variables.stateRanges.allowRelativeError(accuracy, size, before, after, spare);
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
        for (int i = 0; i < variables.states; i++) {
            double variance = after[rowStart[i] + i];
            if (variance > widest) widest = variance;
        }
        return 1e-10 * Math.sqrt(widest) + 1e-140;
    }

    /**
     * Returns the scale for a variable's covariances: its standard deviation plus 100 times its mean's tolerance. For a
     * variable that can be negative, it first loosens that tolerance in proportion to the standard deviation.
     */
    private double scale(int i, double[] before, double[] after, double[] allowed, double accuracy) {
        int at = rowStart[i] + i;
        double deviation = Math.sqrt(Math.max(Math.abs(before[at]), Math.abs(after[at])));
        if (!variables.positive[i]) allowed[i] += accuracy * deviation;
        return deviation + 100 * allowed[i];
    }

    private static int highBits(double value) {
        return (int) (Double.doubleToRawLongBits(value) >>> Integer.SIZE) & Integer.MAX_VALUE;
    }

    /** Leaves the mean's columns to finite differences, since an exact Jacobian of P' would need second derivatives. */
    @Override
    public int columnsToDifference() {
        return size;
    }

    @Override
    public void writeJacobian(double t, double[] y, double[] out) {
        dynamics.evaluate(t, y);
        for (int i = 0; i < size; i++) {
            for (int k = jacobian.start[i]; k < jacobian.start[i + 1]; k++) {
                int column = jacobian.column[k];
                out[i * y.length + column] = jacobian.values[k];
                for (int j = 0; j < size; j++) {
                    out[layout.at(i, j) * y.length + layout.at(column, j)] += (i == j ? 2 : 1) * jacobian.values[k];
                }
            }
        }
    }

    @Override
    public void jump(double t, double[] y) {
        jumps.applyToMoments(t, y);
    }

    @Override
    public boolean settle(double t, double[] y) {
        return variables.stateRanges.clamp(y);
    }
}
