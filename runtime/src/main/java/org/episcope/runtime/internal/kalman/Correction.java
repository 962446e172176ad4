package org.episcope.runtime.internal.kalman;

import org.episcope.runtime.internal.model.ClassLayout;
import org.episcope.runtime.internal.numerics.Covariance;
import org.episcope.runtime.internal.numerics.Indices;
import org.episcope.runtime.internal.numerics.LogScale;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.numerics.SparseMatrix;
import java.util.Arrays;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.Noise;
import org.jspecify.annotations.Nullable;

/** Moves a filter's mean and covariance to agree with one row, an output at a time. */
final class Correction {
    private static final double LARGEST_SQUARED_INNOVATION =
            KalmanLayout.LARGEST_INNOVATION * KalmanLayout.LARGEST_INNOVATION;

    /** The least mean and deviation of an infected compartment, as parts of the smallest amount that data can show. */
    private static final double LEAST_MEAN = 1e-4;

    private static final double LEAST_DEVIATION = 0.03;

    /** No correction multiplies a state by more than the exponential of this. */
    private static final double LARGEST_LOG_FACTOR = 25;

    /** Whether {@link #floorInfected} has ever acted, which widens the bands beyond the model's own noise. */
    boolean hasFlooredInfected;

    @Nullable
    CorrectionListener listener;

    private final AbstractKalmanFilter filter;
    private final ClassLayout names;
    private final Belief belief;
    private final int size;
    private final int outputs;
    private final double[] x;
    private final Covariance covariance;
    private final Noise[] noises;
    private final MeasurementUpdate update = new MeasurementUpdate();
    private final boolean allNormal;

    /** The population that each variable belongs to. */
    private final int[] population;

    /** Sets of variables whose sum the outbreak does not change, such as a closed population. */
    private final int[][] totals;

    /** The variables that grow and shrink with the outbreak: infected compartments, and counts of flows. */
    private final boolean[] infected;

    /** The outputs at the mean, the arguments of their noise, and their Jacobian. */
    private final double[] expected;

    private final double[] noiseArguments;
    private final SparseMatrix sensitivity;

    private final double[] shift;
    private final double[] cross;
    private final double[] linear;
    private final double[] factors;
    private final double[] direction;

    /** For each population, the smallest amount that this row's outputs can show; infinite if they show none. */
    private final double[] resolution;

    Correction(AbstractKalmanFilter filter, ClassLayout names) {
        this.filter = filter;
        this.names = names;
        KalmanLayout layout = filter.filterLayout;
        belief = filter.belief;
        size = belief.size;
        outputs = names.outputs().size();
        x = belief.moments;
        covariance = belief.covariance;
        noises = names.model.noises().toArray(Noise[]::new);
        allNormal = isAllNormal(names);
        population = Indices.array(layout.populations());
        totals = Indices.arrays(layout.totals());
        infected = Indices.mask(layout.infected(), size);
        expected = new double[outputs];
        noiseArguments = new double[outputs];
        sensitivity = new SparseMatrix(layout.sensitivity(), outputs);
        shift = new double[size];
        cross = new double[size];
        linear = new double[size];
        factors = new double[size];
        direction = new double[size];
        resolution = new double[size];
    }

    static boolean isAllNormal(ClassLayout names) {
        return names.model.noises().stream().allMatch(noise -> noise == Noise.NORMAL);
    }

    boolean isNeverNegative(int output) {
        return names.isCount(output) || noises[output] != Noise.NORMAL;
    }

    private void measure(double time) {
        filter.computeMeasurement(time, x, expected, noiseArguments, sensitivity.values);
    }

    /** Records the prediction, corrects, and returns whether the row held any value. */
    boolean apply(double time, double[] values, boolean hasProcessNoise) {
        measure(time);
        for (int j = 0; j < outputs; j++) {
            filter.prediction[KalmanLayout.predictedMean(j)] = isNeverNegative(j) ? Math.max(0, expected[j]) : expected[j];
            filter.prediction[KalmanLayout.predictedVariance(j)] = sensitivity.variance(j, covariance);
            filter.prediction[KalmanLayout.noiseArgument(j)] = noiseArguments[j];
        }
        Arrays.fill(shift, 0);
        Arrays.fill(resolution, Double.POSITIVE_INFINITY);
        boolean corrected = false;
        for (int j = 0; j < outputs; j++) {
            if (Double.isNaN(values[j])) continue;
            // With normal noise every output is linearized at the prediction, as in the textbook's joint update.
            if (corrected && !allNormal) {
                measure(time);
                Arrays.fill(shift, 0);
            }
            correct(time, j, values[j], hasProcessNoise);
            corrected = true;
        }
        if (corrected && hasProcessNoise) floorInfected();
        return corrected;
    }

    private void correct(double time, int output, double reported, boolean hasProcessNoise) {
        Noise noise = noises[output];
        double argument = noiseArguments[output];
        double mean = expected[output] + sensitivity.dot(output, shift);
        if (!Double.isFinite(mean + argument) || argument < 0 || (noise == Noise.NEGBIN && argument == 0)) {
            throw new EstimationException(
                    time,
                    "at t = " + Maths.show(time) + " output `"
                            + names.outputs().get(output)
                            + "` is predicted as " + Maths.show(mean) + ", with " + Maths.show(argument)
                            + " as the argument of its noise. Check both expressions for a division by 0 or a negative value");
        }
        if (noise != Noise.NORMAL) mean = Math.max(0, mean);
        // A count of 0 has no logarithm; half a case is the usual stand-in.
        double value = noise == Noise.LOGNORMAL && reported == 0 ? 0.5 : reported;
        double variance = crossCovariance(output);
        update.weigh(noise, argument, mean, variance, value);
        filter.likelihood[KalmanLayout.LOG_DENSITIES] += update.logDensity;
        if (hasProcessNoise) {
            noteResolution(output, noise == Noise.NORMAL ? argument : noise == Noise.LOGNORMAL ? value * argument : 1);
            if (update.squaredInnovation > LARGEST_SQUARED_INNOVATION) {
                double unit = LogScale.unit(mean, Math.sqrt(variance));
                double miss = noise == Noise.NORMAL
                        ? value - mean
                        : unit * Math.log(Math.max(unit - mean + value, 0.01 * unit) / unit);
                inflateOutbreakSize(output, miss * miss * (1 / LARGEST_SQUARED_INNOVATION - 1 / update.squaredInnovation));
                update.weigh(noise, argument, mean, crossCovariance(output), value);
            }
        }
        if (listener != null) listener.corrected(row(output), cross, update.gain, update.precision);
        moveMean(update.gain, cross, noise != Noise.NORMAL);
        covariance.addOuter(-update.precision, cross);
        followWithCovariance(noise != Noise.NORMAL);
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
                double unit = LogScale.unit(x[i], covariance.deviation(i));
                double growth = Math.expm1(Math.min(change / unit, LARGEST_LOG_FACTOR));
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
        for (int[] total : totals) keepTotal(total);
        if (!byFactors) return;
        covariance.rescale(factors);
        if (listener != null) listener.rescaled(factors);
    }

    /** Fills {@link #cross} with the covariance of each variable with an output, and returns the output's variance. */
    private double crossCovariance(int output) {
        Arrays.fill(cross, 0);
        for (int k = sensitivity.start[output]; k < sensitivity.start[output + 1]; k++) {
            double entry = sensitivity.values[k];
            int column = sensitivity.column[k];
            for (int i = 0; i < size; i++) cross[i] += entry * covariance.get(i, column);
        }
        return Math.max(0, sensitivity.dot(output, cross));
    }

    /**
     * Corrections by a factor, and clamping, do not add up to the linear correction of a total. Its largest compartment takes
     * the difference, so that a known total stays known, and the susceptible get back only as many as were not infected.
     */
    private void keepTotal(int[] total) {
        int largest = largestOf(total);
        double surplus = 0;
        for (int i : total) surplus += x[i] - linear[i];
        double rest = x[largest] - surplus;
        if (surplus == 0 || infected[largest] || rest < x[largest] / 2 || rest > belief.ceiling[largest]) return;
        Arrays.fill(direction, 0);
        for (int i : total) direction[i] = 1 - factors[i];
        direction[largest] = 1;
        factors[largest] = 1;
        covariance.combine(largest, direction);
        if (listener != null) listener.combined(largest, direction);
        shift[largest] -= surplus;
        x[largest] = rest;
    }

    /** Returns the largest member, one that is not infected if there is any. */
    private int largestOf(int[] total) {
        int largest = total[0];
        for (int i : total) {
            if (infected[i] == infected[largest] ? x[i] > x[largest] : infected[largest]) largest = i;
        }
        return largest;
    }

    /**
     * Adds variance along the direction in which all infected compartments change by one factor. An importation or a
     * poor first guess is then put down to the number infected, where it would otherwise throw a rate far off.
     */
    private void inflateOutbreakSize(int output, double lacking) {
        for (int i = 0; i < size; i++) {
            boolean seen = infected[i] && belief.positive[i] && showsPopulation(output, population[i]);
            direction[i] = seen ? LogScale.unit(x[i], covariance.deviation(i)) : 0;
        }
        balanceDirection();
        double effect = sensitivity.dot(output, direction);
        double weight = Math.min(lacking / (effect * effect), 1e12);
        if (effect != 0) covariance.addOuter(weight, direction);
    }

    /** Takes what {@link #direction} adds to each total from that total's largest compartment. */
    private void balanceDirection() {
        for (int[] total : totals) {
            int largest = largestOf(total);
            double sum = 0;
            for (int i : total) sum += direction[i];
            if (direction[largest] == 0) direction[largest] = -sum;
        }
    }

    private boolean showsPopulation(int output, int group) {
        for (int k = sensitivity.start[output]; k < sensitivity.start[output + 1]; k++) {
            if (population[sensitivity.column[k]] == group) return true;
        }
        return false;
    }

    private void noteResolution(int output, double smallestVisible) {
        for (int k = sensitivity.start[output]; k < sensitivity.start[output + 1]; k++) {
            int group = population[sensitivity.column[k]];
            double amount = smallestVisible / Math.abs(sensitivity.values[k]);
            if (amount < resolution[group]) resolution[group] = amount;
        }
    }

    /** An infected compartment at 0 with no variance would stay there for good, so each has a floor under both. */
    private void floorInfected() {
        for (int i = 0; i < belief.states; i++) {
            double visible = resolution[population[i]];
            if (!infected[i] || !belief.positive[i] || !(x[i] < visible && visible < belief.ceiling[i])) continue;
            double lift = Math.max(0, LEAST_MEAN * visible - x[i]);
            double least = LEAST_DEVIATION * visible;
            double lacking = least * least - covariance.get(i, i);
            if (lift == 0 && lacking <= 0) continue;
            hasFlooredInfected = true;
            Arrays.fill(direction, 0);
            direction[i] = 1;
            balanceDirection();
            for (int k = 0; k < belief.states; k++) x[k] += lift * direction[k];
            if (lacking > 0) covariance.addOuter(lacking, direction);
        }
        belief.stateRanges.clamp(x);
    }
}
