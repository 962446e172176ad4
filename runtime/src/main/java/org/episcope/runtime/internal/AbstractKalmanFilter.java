package org.episcope.runtime.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.Noise;

/**
 * The base of a generated {@code ekf} observer. Its variables are the states, then the tracked parameters (as logarithms
 * where their range is not negative), then a counter for each flow that an output counts.
 */
public abstract class AbstractKalmanFilter extends AbstractObserver implements KalmanFilter {
    final int size;

    /** The mean, then the upper triangle of the covariance. */
    final double[] values;

    final Covariance covariance;
    final Noise[] noises;

    /** For each output, the predicted mean and variance, and the argument of its noise. */
    final double[] prediction;

    /** A sum of log-densities, and a product of variances whose logarithm is not yet in it. */
    final double[] likelihood;

    /** The variables' ranges, and which of them cannot be negative. */
    final double[] floor;

    final double[] ceiling;
    final boolean[] positive;

    private final List<String> tracked;
    private final int firstCounter;
    private final int[] counterOutput;
    private final boolean[] logarithmic;
    private final boolean[] positiveDerived;
    private final Sparsity derivedGradient;
    private final double[] derived;
    private final double[] prior;
    final Moments moments;
    final Stepper stepper;
    final Correction correction;

    /** Creates a filter with the given tables. */
    @SuppressWarnings("this-escape") // The helpers only read the tables that are assigned before them.
    protected AbstractKalmanFilter(Blueprint blueprint) {
        // Counts carry a few digits at most; a filter with normal noise may be compared with exact answers.
        super(blueprint, allNormal(blueprint) ? 1e-9 : 1e-6);
        tracked = blueprint.list("tracked");
        counterOutput = blueprint.integers("counterOutputs");
        firstCounter = states + tracked.size();
        size = firstCounter + counterOutput.length;
        values = memory.changing("moments", new double[size + Covariance.length(size)]);
        prediction = memory.changing("prediction", new double[3 * outputs]);
        likelihood = memory.changing("logLikelihood", new double[2]);
        covariance = new Covariance(values, size, size);
        noises = blueprint.noises();
        floor = new double[size];
        ceiling = new double[size];
        positive = new boolean[size];
        logarithmic = blueprint.flags("logarithmic", size);
        positiveDerived = blueprint.flags("positiveDerived", blueprint.derived().size());
        derivedGradient = new Sparsity(blueprint, "derived", positiveDerived.length);
        derived = new double[positiveDerived.length + derivedGradient.column.length];
        prior = new double[2 * firstCounter];
        moments = new Moments(this);
        stepper = new Stepper(moments, values.length, MOST_IMPLICIT);
        memory.changing("step", stepper.nextStep);
        correction = new Correction(this);
    }

    static boolean allNormal(Blueprint blueprint) {
        return blueprint.list("noise").stream().allMatch("NORMAL"::equals);
    }

    /** Computes the mean of each state and tracked parameter at the start, then each one's standard deviation. */
    protected abstract void computePrior(double t, double[] x, double[] out);

    /** Computes the variables' rates of change, then the entries of A, then those of the upper triangle of Q. */
    protected abstract void computeLinearization(double t, double[] x, double[] out);

    /** Computes the outputs, then their noise arguments, then the entries of their Jacobian. */
    protected abstract void computeMeasurement(double t, double[] x, double[] out);

    /** Computes the rates of change of the mean and the covariance. A small filter overrides this with plain sums. */
    protected void computeMoments(double t, double[] x, double[] out) {
        moments.byLoops(t, x, out);
    }

    final boolean hasProcessNoise() {
        return settings[1] > 0;
    }

    final boolean neverNegative(int output) {
        return counts[output] || noises[output] != Noise.NORMAL;
    }

    @Override
    final void parametersChanged() {
        for (int i = 0; i < size; i++) {
            if (i < states) {
                floor[i] = low[i];
                ceiling[i] = high[i];
            } else if (i < firstCounter) {
                floor[i] = minimum(tracked.get(i - states));
                ceiling[i] = maximum(tracked.get(i - states));
            } else {
                floor[i] = Double.NEGATIVE_INFINITY;
                ceiling[i] = Double.POSITIVE_INFINITY;
            }
            if (logarithmic[i]) {
                floor[i] = Math.log(Math.max(0, floor[i]));
                ceiling[i] = Math.log(ceiling[i]);
            }
            positive[i] = i < states
                    ? floor[i] >= 0
                    : i >= firstCounter && noises[counterOutput[i - firstCounter]] != Noise.NORMAL;
        }
    }

    @Override
    final void begin(double time) {
        computePrior(time, first, prior);
        Arrays.fill(values, 0);
        for (int i = 0; i < firstCounter; i++) {
            double deviation = prior[firstCounter + i] / (logarithmic[i] ? prior[i] : 1);
            values[i] = logarithmic[i] ? Math.log(prior[i]) : prior[i];
            values[covariance.at(i, i)] = deviation * deviation;
        }
        Arrays.fill(prediction, Double.NaN);
        likelihood[0] = 0;
        likelihood[1] = 1;
        stepper.reset();
    }

    @Override
    final void checkValue(int output, double value) {
        if (value < 0 && noises[output] != Noise.NORMAL)
            throw refused(output, value, "its noise law has no negative values");
        if (value == 0 && noises[output] == Noise.LOGNORMAL && !counts[output]) {
            throw refused(output, value, "lognormal noise never gives 0; leave the cell empty, or use normal noise");
        }
    }

    @Override
    final boolean absorb(double from, double to, double[] row) {
        // An unrolled filter looks up the exponential of each tracked logarithm, which is constant until the row.
        for (int i = states, at = scratch; i < firstCounter && at < u.length; i++) {
            if (!logarithmic[i]) continue;
            u[at++] = values[i];
            u[at++] = Math.exp(values[i]);
        }
        double reached = stepper.advance(from, to, values, settings[0]);
        if (reached != to) throw diverged(reached);
        boolean corrected = correction.apply(to, row);
        for (int i = firstCounter; i < size; i++) {
            if (stillCounting[counterOutput[i - firstCounter]] == 0) {
                values[i] = 0;
                covariance.clear(i);
            }
        }
        if (Maths.firstNotFinite(values, values.length) >= 0
                || Maths.firstNotFinite(prediction, prediction.length) >= 0) {
            throw diverged(to);
        }
        covariance.repair();
        return corrected;
    }

    @Override
    final boolean absorbQuickly(double from) {
        if (correction.listener != null || !computeQuickUpdate(from, values, prediction)) return false;
        // The kernel leaves its squared surprises and the product of their variances in the last two signals.
        double variances = likelihood[1] * u[u.length - 1];
        likelihood[0] -= 0.5 * (u[u.length - 2] + outputs * Evidence.LOG_TWO_PI);
        likelihood[1] = variances;
        if (variances < 1e-150 || variances > 1e150) {
            likelihood[0] = logLikelihood();
            likelihood[1] = 1;
        }
        return true;
    }

    private EstimationException diverged(double time) {
        return diverged(
                time, "then try wider noise such as negbin, a smaller drift, or a finite range for what is tracked");
    }

    @Override
    final void writeReport() {
        for (int i = 0; i < firstCounter; i++) {
            double deviation = covariance.deviation(i);
            for (int part = 0; part < 3; part++) {
                double value = Maths.clamp(point(part, values[i], deviation, positive[i]), floor[i], ceiling[i]);
                report[part * reported + i] = logarithmic[i] ? Math.exp(value) : value;
            }
        }
        computeDerived(time(), values, derived);
        for (int d = 0; d < positiveDerived.length; d++) {
            double deviation = Math.sqrt(derivedGradient.variance(d, derived, positiveDerived.length, covariance));
            for (int part = 0; part < 3; part++) {
                report[part * reported + firstCounter + d] = point(part, derived[d], deviation, positiveDerived[d]);
            }
        }
    }

    private static double point(int part, double mean, double deviation, boolean positive) {
        if (part == 0) return mean;
        double z = part == 1 ? -LogScale.Z : LogScale.Z;
        return positive ? LogScale.quantile(mean, deviation, z) : mean + z * deviation;
    }

    @Override
    public final double estimate(int index) {
        return index < states ? values[index] : super.estimate(index);
    }

    @Override
    public final double lower(int index) {
        return fromReport(1, index);
    }

    @Override
    public final double upper(int index) {
        return fromReport(2, index);
    }

    @Override
    public final double covariance(int first, int second) {
        return covariance.get(first, second) * (slope(first) * slope(second));
    }

    private double slope(int index) {
        return logarithmic[Objects.checkIndex(index, firstCounter)] ? Math.exp(values[index]) : 1;
    }

    @Override
    public final double predicted(int output) {
        return prediction[3 * output];
    }

    @Override
    public final double predictedLower(int output) {
        return predictedEnd(output, -LogScale.Z);
    }

    @Override
    public final double predictedUpper(int output) {
        return predictedEnd(output, LogScale.Z);
    }

    private double predictedEnd(int output, double z) {
        int at = 3 * output;
        if (Double.isNaN(prediction[at])) return Double.NaN;
        double end = Evidence.quantile(noises[output], prediction[at + 2], prediction[at], prediction[at + 1], z);
        return neverNegative(output) ? Math.max(0, end) : end;
    }

    @Override
    public final double logLikelihood() {
        return likelihood[0] - 0.5 * Math.log(likelihood[1]);
    }
}
