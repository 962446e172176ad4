package org.episcope.runtime.internal;

import java.util.Arrays;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.Noise;
import org.jspecify.annotations.Nullable;

/** Moves a filter's mean and covariance to agree with one row, an output at a time. */
final class Correction {
    /** A value this many deviations off its prediction means that the size of the outbreak was misjudged. */
    private static final double SURPRISE = 4;

    /** The least mean and deviation of an infected compartment, as parts of the smallest amount that data can show. */
    private static final double LEAST_MEAN = 1e-4;

    private static final double LEAST_DEVIATION = 0.03;

    /** No correction multiplies a state by more than the exponential of this. */
    private static final double LARGEST_LOG_FACTOR = 25;

    /** Whether a trace of infection has ever had to be added, which widens the bands beyond the model's own noise. */
    boolean hasKeptAlive;

    @Nullable
    CorrectionListener listener;

    private final AbstractKalmanFilter filter;
    private final int size;
    private final int outputs;
    private final double[] x;
    private final Covariance covariance;
    private final Sparsity sensitivity;
    private final Evidence evidence = new Evidence();
    private final boolean allNormal;

    /** The population that each variable belongs to. */
    private final int[] population;

    /** Sets of variables whose sum the outbreak does not change, such as a closed population. */
    private final int[][] totals;

    /** The variables that grow and shrink with the outbreak: infected compartments, and counts of flows. */
    private final boolean[] infected;

    /** The outputs, their noise arguments, and the entries of their Jacobian. */
    private final double[] measured;

    private final double[] shift;
    private final double[] cross;
    private final double[] linear;
    private final double[] factors;
    private final double[] direction;

    /** For each population, the smallest amount that this row's outputs can show; infinite if they show none. */
    private final double[] resolution;

    Correction(AbstractKalmanFilter filter) {
        this.filter = filter;
        size = filter.size;
        outputs = filter.outputs;
        x = filter.values;
        covariance = filter.covariance;
        sensitivity = new Sparsity(filter.blueprint, "sensitivity", outputs);
        allNormal = AbstractKalmanFilter.allNormal(filter.blueprint);
        population = filter.blueprint.integers("populations");
        totals = filter.blueprint.groups("totals");
        infected = filter.blueprint.flags("infected", size);
        measured = new double[2 * outputs + sensitivity.column.length];
        shift = new double[size];
        cross = new double[size];
        linear = new double[size];
        factors = new double[size];
        direction = new double[size];
        resolution = new double[size];
    }

    /** Records the prediction, corrects, and returns whether the row held any value. */
    boolean apply(double time, double[] values) {
        filter.computeMeasurement(time, x, measured);
        for (int j = 0; j < outputs; j++) {
            filter.prediction[3 * j] = filter.neverNegative(j) ? Math.max(0, measured[j]) : measured[j];
            filter.prediction[3 * j + 1] = sensitivity.variance(j, measured, 2 * outputs, covariance);
            filter.prediction[3 * j + 2] = measured[outputs + j];
        }
        Arrays.fill(shift, 0);
        Arrays.fill(resolution, Double.POSITIVE_INFINITY);
        boolean corrected = false;
        for (int j = 0; j < outputs; j++) {
            if (Double.isNaN(values[j])) continue;
            // With normal noise every output is linearized at the prediction, as in the textbook's joint update.
            if (corrected && !allNormal) {
                filter.computeMeasurement(time, x, measured);
                Arrays.fill(shift, 0);
            }
            correct(time, j, values[j]);
            corrected = true;
        }
        if (corrected && filter.hasProcessNoise()) keepAlive();
        return corrected;
    }

    private void correct(double time, int output, double reported) {
        Noise noise = filter.noises[output];
        double argument = measured[outputs + output];
        double mean = measured[output] + sensitivity.dot(output, measured, 2 * outputs, shift);
        if (!Double.isFinite(mean + argument) || argument < 0 || (noise == Noise.NEGBIN && argument == 0)) {
            throw new EstimationException(
                    time,
                    "at t = " + Maths.show(time) + " output `"
                            + filter.blueprint.outputs().get(output)
                            + "` is predicted as " + Maths.show(mean) + ", with " + Maths.show(argument)
                            + " as the argument of its noise. Check both expressions for a division by 0 or a negative value");
        }
        if (noise != Noise.NORMAL) mean = Math.max(0, mean);
        // A count of 0 has no logarithm; half a case is the usual stand-in.
        double value = noise == Noise.LOGNORMAL && reported == 0 ? 0.5 : reported;
        double variance = crossCovariance(output);
        evidence.weigh(noise, argument, mean, variance, value);
        filter.likelihood[0] += evidence.logDensity;
        if (filter.hasProcessNoise()) {
            noteResolution(output, noise == Noise.NORMAL ? argument : noise == Noise.LOGNORMAL ? value * argument : 1);
            if (evidence.surprise > SURPRISE * SURPRISE) {
                double unit = LogScale.unit(mean, Math.sqrt(variance));
                double miss = noise == Noise.NORMAL
                        ? value - mean
                        : unit * Math.log(Math.max(unit - mean + value, 0.01 * unit) / unit);
                doubtOutbreakSize(output, miss * miss * (1 / (SURPRISE * SURPRISE) - 1 / evidence.surprise));
                evidence.weigh(noise, argument, mean, crossCovariance(output), value);
            }
        }
        if (listener != null) listener.corrected(row(output), cross, evidence.pull, evidence.precision);
        moveMean(evidence.pull, cross, noise != Noise.NORMAL);
        covariance.addOuter(-evidence.precision, cross);
        followWithCovariance(noise != Noise.NORMAL);
    }

    private double[] row(int output) {
        Arrays.fill(direction, 0);
        for (int k = sensitivity.start[output]; k < sensitivity.start[output + 1]; k++)
            direction[sensitivity.column[k]] = measured[2 * outputs + k];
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
            if (byFactors && filter.positive[i]) {
                double unit = LogScale.unit(x[i], covariance.deviation(i));
                double growth = Math.expm1(Math.min(change / unit, LARGEST_LOG_FACTOR));
                change = unit * growth;
                factors[i] += growth;
            }
            double moved = Maths.clamp(x[i] + change, filter.floor[i], filter.ceiling[i]);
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
            double entry = measured[2 * outputs + k];
            int column = sensitivity.column[k];
            for (int i = 0; i < size; i++) cross[i] += entry * covariance.get(i, column);
        }
        return Math.max(0, sensitivity.dot(output, measured, 2 * outputs, cross));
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
        if (surplus == 0 || infected[largest] || rest < x[largest] / 2 || rest > filter.ceiling[largest]) return;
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
    private void doubtOutbreakSize(int output, double lacking) {
        for (int i = 0; i < size; i++) {
            boolean seen = infected[i] && filter.positive[i] && showsPopulation(output, population[i]);
            direction[i] = seen ? LogScale.unit(x[i], covariance.deviation(i)) : 0;
        }
        balanceDirection();
        double effect = sensitivity.dot(output, measured, 2 * outputs, direction);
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
            double amount = smallestVisible / Math.abs(measured[2 * outputs + k]);
            if (amount < resolution[group]) resolution[group] = amount;
        }
    }

    /** An infected compartment at 0 with no variance would stay there for good, so a trace of each is kept. */
    private void keepAlive() {
        for (int i = 0; i < filter.states; i++) {
            double visible = resolution[population[i]];
            if (!infected[i] || !filter.positive[i] || !(x[i] < visible && visible < filter.ceiling[i])) continue;
            double lift = Math.max(0, LEAST_MEAN * visible - x[i]);
            double least = LEAST_DEVIATION * visible;
            double lacking = least * least - covariance.get(i, i);
            if (lift == 0 && lacking <= 0) continue;
            hasKeptAlive = true;
            Arrays.fill(direction, 0);
            direction[i] = 1;
            balanceDirection();
            for (int k = 0; k < filter.states; k++) x[k] += lift * direction[k];
            if (lacking > 0) covariance.addOuter(lacking, direction);
        }
        filter.clampStates(x);
    }
}
