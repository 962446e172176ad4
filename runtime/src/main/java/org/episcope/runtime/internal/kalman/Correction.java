package org.episcope.runtime.internal.kalman;

import java.util.Arrays;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.Noise;
import org.episcope.runtime.internal.model.ClassLayout;
import org.episcope.runtime.internal.numerics.Covariance;
import org.episcope.runtime.internal.numerics.LogScale;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.numerics.SparseMatrix;
import org.jspecify.annotations.Nullable;

/** Moves a filter's mean and covariance to agree with one row, an output at a time. */
final class Correction {
    private static final double LARGEST_SQUARED_INNOVATION =
            KalmanLayout.LARGEST_INNOVATION * KalmanLayout.LARGEST_INNOVATION;

    /** No correction multiplies a state by more than the exponential of this. */
    private static final double LARGEST_LOG_FACTOR = 25;

    @Nullable
    CorrectionListener listener;

    /** The outputs' Jacobian at the mean. */
    final SparseMatrix sensitivity;

    final OutbreakSize outbreak;
    final GrossErrors grossErrors;

    private final AbstractKalmanFilter filter;
    private final ClassLayout names;
    private final Belief belief;
    private final int size;
    private final double[] x;
    private final Covariance covariance;
    private final Noise[] noises;
    private final MeasurementUpdate update = new MeasurementUpdate();
    private final boolean allNormal;

    /** Which outputs rise and fall with an outbreak. The others are taken as the textbook takes them. */
    private final boolean[] showsInfected;

    private final double[] expected;
    private final double[] noiseArguments;
    private final double[] shift;
    private final double[] cross;
    private final double[] linear;
    private final double[] factors;
    private final double[] direction;

    Correction(AbstractKalmanFilter filter, ClassLayout names) {
        this.filter = filter;
        this.names = names;
        belief = filter.belief;
        size = belief.size;
        x = belief.moments;
        covariance = belief.covariance;
        noises = names.model.noises().toArray(Noise[]::new);
        allNormal = isAllNormal(names);
        showsInfected = new boolean[noises.length];
        expected = new double[noises.length];
        noiseArguments = new double[noises.length];
        sensitivity = new SparseMatrix(filter.filterLayout.sensitivity(), noises.length);
        outbreak = new OutbreakSize(filter, sensitivity);
        grossErrors = new GrossErrors(noises.length);
        shift = new double[size];
        cross = new double[size];
        linear = new double[size];
        factors = new double[size];
        direction = new double[size];
    }

    static boolean isAllNormal(ClassLayout names) {
        return names.model.noises().stream().allMatch(noise -> noise == Noise.NORMAL);
    }

    /** Takes note of the present ranges. */
    void readRanges() {
        for (int j = 0; j < noises.length; j++) showsInfected[j] = outbreak.showsInfected(j);
    }

    /** Returns whether an ordinary row would change nothing but the moments. */
    boolean isAtRest() {
        for (int j = 0; j < noises.length; j++) {
            if (showsInfected[j] && !grossErrors.isAtRest(j)) return false;
        }
        return true;
    }

    boolean isNeverNegative(int output) {
        return names.isCount(output) || noises[output] != Noise.NORMAL;
    }

    private void measure(double time) {
        filter.computeMeasurement(time, x, expected, noiseArguments, sensitivity.values);
    }

    /** Records what is expected of each output. */
    void predict(double time) {
        measure(time);
        for (int j = 0; j < noises.length; j++) {
            filter.prediction[KalmanLayout.predictedMean(j)] =
                    isNeverNegative(j) ? Math.max(0, expected[j]) : expected[j];
            filter.prediction[KalmanLayout.predictedVariance(j)] = sensitivity.variance(j, covariance);
            filter.prediction[KalmanLayout.noiseArgument(j)] = noiseArguments[j];
        }
    }

    /** Corrects after {@link #predict}, and returns whether the row held any value. */
    boolean apply(double time, double[] values, boolean hasProcessNoise) {
        Arrays.fill(shift, 0);
        outbreak.beginRow();
        boolean corrected = false;
        for (int j = 0; j < noises.length; j++) {
            if (Double.isNaN(values[j])) continue;
            // With normal noise every output is linearized at the prediction, as in the textbook's joint update.
            if (corrected && !allNormal) {
                measure(time);
                Arrays.fill(shift, 0);
            }
            correct(time, j, values[j], hasProcessNoise);
            corrected = true;
        }
        if (corrected && hasProcessNoise) outbreak.floorInfected();
        return corrected;
    }

    private void correct(double time, int output, double reported, boolean hasProcessNoise) {
        Noise noise = noises[output];
        double argument = noiseArguments[output];
        double mean = expected[output] + sensitivity.dot(output, shift);
        check(time, output, mean, reported);
        if (noise == Noise.BINOMIAL && argument == 0) return;
        if (noise != Noise.NORMAL) mean = Math.max(0, mean);
        // A count of 0 has no logarithm; half a case is the usual stand-in.
        double value = noise == Noise.LOGNORMAL && reported == 0 ? 0.5 : reported;
        double variance = crossCovariance(output);
        double deviations = update.weighWithTail(noise, argument, mean, variance, value);
        double visible = noise == Noise.NORMAL ? argument : noise == Noise.LOGNORMAL ? value * argument : 1;
        double weight = showsInfected[output] ? credence(time, output, deviations, mean, value, visible) : 1;
        // Without process noise the likelihood is that of the plain least-squares or Poisson fit, and stays so.
        boolean isHeavyTailed = hasProcessNoise && showsInfected[output];
        filter.likelihood[KalmanLayout.LOG_DENSITIES] +=
                update.logDensity + (isHeavyTailed ? GrossErrors.heavyTail(deviations) : 0);
        if (hasProcessNoise) {
            outbreak.noteOutput(
                    output,
                    visible,
                    mean == 0 && variance == 0 && reported > (noise == Noise.NORMAL ? 3 * argument : 0));
            if (update.squaredInnovation > LARGEST_SQUARED_INNOVATION) {
                double unit = LogScale.unit(mean, variance);
                double miss = weight
                        * (noise == Noise.NORMAL
                                ? value - mean
                                : unit * Math.log(Math.max(unit - mean + value, 0.01 * unit) / unit));
                double lacking = miss * miss * (1 / LARGEST_SQUARED_INNOVATION - 1 / update.squaredInnovation);
                // The infected cannot vanish, so a sudden fall is put down to a rate or a share, if one is free to
                // move.
                double share = showsInfected[output] ? grossErrors.beyondRecovery : 0;
                if (share > 0)
                    lacking -= outbreak.inflateParameters(output, share * lacking, time, grossErrors.sinceLast);
                outbreak.inflate(output, Math.max(0, lacking));
                update.weigh(noise, argument, mean, crossCovariance(output), value);
            }
        }
        if (listener != null) listener.corrected(row(output), cross, weight * update.gain, weight * update.precision);
        moveMean(weight * update.gain, cross, noise != Noise.NORMAL);
        covariance.addOuter(-weight * update.precision, cross);
        followWithCovariance(noise != Noise.NORMAL);
    }

    private void check(double time, int output, double mean, double reported) {
        double argument = noiseArguments[output];
        if (!Double.isFinite(mean + argument) || argument < 0 || (noises[output] == Noise.NEGBIN && argument == 0)) {
            throw new EstimationException(
                    time,
                    "at t = " + Maths.show(time) + " output `" + names.outputs().get(output)
                            + "` is predicted as " + Maths.show(mean) + ", with " + Maths.show(argument)
                            + " as the argument of its noise. Check both expressions for a division by 0 or a negative value");
        }
        if (noises[output] == Noise.BINOMIAL && reported > argument * (1 + 1e-9)) {
            throw new IllegalArgumentException("`" + names.outputs().get(output) + "` is " + Maths.show(reported)
                    + ", but its sample has only " + Maths.show(argument) + " trials");
        }
    }

    private double credence(double time, int output, double deviations, double mean, double value, double visible) {
        if (deviations <= LARGEST_SQUARED_INNOVATION) return grossErrors.weigh(output, time, deviations, 0, 0);
        if (GrossErrors.isOrdinary(deviations)) return grossErrors.weigh(output, time, deviations, 0, 0);
        double offset = noises[output] == Noise.LOGNORMAL ? Double.MIN_NORMAL : visible + Double.MIN_NORMAL;
        double logRatio = Math.log(Math.max(0, value) + offset) - Math.log(Math.max(0, mean) + offset);
        if (value >= mean) return grossErrors.weigh(output, time, deviations, logRatio, 0);
        return grossErrors.weigh(
                output, time, deviations, Math.min(logRatio, -Double.MIN_NORMAL), outbreak.recoveryRate(output, time));
    }

    private double[] row(int output) {
        Arrays.fill(direction, 0);
        for (int k = sensitivity.start[output]; k < sensitivity.start[output + 1]; k++)
            direction[sensitivity.column[k]] = sensitivity.values[k];
        return direction;
    }

    /** Applies what later rows add to this one. */
    void revise(double[] change, double[][] revised) {
        moveMean(1, change, !allNormal);
        for (int i = 0; i < size; i++) System.arraycopy(revised[i], i, x, covariance.at(i, i), size - i);
        followWithCovariance(!allNormal);
    }

    /** Moves the mean by a multiple of a vector; positive variables by the factor that this stands for, if asked. */
    private void moveMean(double multiple, double[] vector, boolean byFactors) {
        for (int i = 0; i < size; i++) {
            double change = multiple * vector[i];
            linear[i] = x[i] + change;
            factors[i] = 1;
            if (byFactors && belief.positive[i]) {
                double unit = LogScale.unit(x[i], covariance.get(i, i));
                double growth = Maths.expm1(Maths.min(change / unit, LARGEST_LOG_FACTOR));
                change = unit * growth;
                factors[i] += growth;
            }
            double moved = Maths.clamp(x[i] + change, belief.floor[i], belief.ceiling[i]);
            if (moved < x[i] + change && factors[i] > 1) factors[i] = 1 + (factors[i] - 1) * (moved - x[i]) / change;
            shift[i] += moved - x[i];
            x[i] = moved;
        }
    }

    private void followWithCovariance(boolean byFactors) {
        for (int[] total : outbreak.conserved) keepTotal(total);
        if (!byFactors) return;
        covariance.rescale(factors);
        if (listener != null) listener.rescaled(factors);
    }

    /** Fills {@link #cross} with the covariance of each variable with an output, and returns the output's variance. */
    private double crossCovariance(int output) {
        Arrays.fill(cross, 0);
        for (int k = sensitivity.start[output]; k < sensitivity.start[output + 1]; k++)
            covariance.addRow(sensitivity.column[k], sensitivity.values[k], cross);
        return Math.max(0, sensitivity.dot(output, cross));
    }

    /**
     * Corrections by a factor, and clamping, do not add up to the linear correction of a total. Its largest compartment takes
     * the difference, so that a known total stays known, and the susceptible get back only as many as were not infected.
     */
    private void keepTotal(int[] total) {
        int largest = outbreak.largestOf(total);
        double surplus = 0;
        for (int i : total) surplus += x[i] - linear[i];
        double rest = x[largest] - surplus;
        if (surplus == 0 || outbreak.infected[largest] || rest < x[largest] / 2 || rest > belief.ceiling[largest])
            return;
        Arrays.fill(direction, 0);
        for (int i : total) direction[i] = 1 - factors[i];
        direction[largest] = 1;
        factors[largest] = 1;
        covariance.combine(largest, direction);
        if (listener != null) listener.combined(largest, direction);
        shift[largest] -= surplus;
        x[largest] = rest;
    }
}
