package org.episcope.runtime.internal.kalman;

import org.episcope.runtime.Noise;
import org.episcope.runtime.internal.numerics.Maths;

/**
 * The prior probability of each {@link Hypothesis}, and the prior distribution of its effect. All of these are
 * constants, except the two probabilities that a model sets with {@code outliers} and {@code breaks}.
 */
final class HypothesisPriors {
    /** Bad reports come in runs, such as the days of a holiday. This is the probability of one after another. */
    static final double BAD_AGAIN = 0.5;

    /**
     * The probability of a change of size straight after another. Such changes also come in runs, when several outputs
     * show one event or when the model's noise is too small.
     */
    static final double SIZE_AGAIN = 0.3;

    /** The fraction of {@code breaks} that is assigned to changes of size, if drifting parameters take the rest. */
    static final double SIZE_PART = KalmanLayout.DEFAULT_SIZE_CHANGE
            / (KalmanLayout.DEFAULT_SIZE_CHANGE + KalmanLayout.DEFAULT_PARAMETER_CHANGE);

    /** The standard deviation of a change in the logarithm of the outbreak's size. */
    static final double SIZE_DEVIATION = 1.2;

    /**
     * The fraction of changes of size that are decreases. People can be infected all at once, but recover one by one.
     */
    static final double FALLS = 0.03;

    /** The fraction of increases that are far larger, such as a new wave after a lull, and their standard deviation. */
    static final double LARGE_RISES = 0.03;

    static final double LARGE_DEVIATION = 3;

    /**
     * The standard deviation of the effect of a change of size on downstream compartments, such as the recovered. It is
     * larger, because that effect is proportional to the number infected and not to its logarithm.
     */
    static final double DOWNSTREAM_DEVIATION = 4;

    /** The standard deviation of a change in a parameter's logarithm or logit. */
    static final double PARAMETER_DEVIATION = 0.7;

    /** A bad report is 0 with this probability, and otherwise Cauchy around the logarithm of the prediction. */
    private static final double ZERO = 0.3;

    private static final double CAUCHY_SCALE = 1.5;

    /** The probability of a bad report for each value, and that of a sudden real change. */
    double outliers;

    double breaks;

    /** Returns whether any value can be other than ordinary. */
    boolean isOn() {
        return outliers + breaks > 0;
    }

    /** Returns the probability of a bad report, given the probability that the value before was one. */
    double badReport(double previousWasBad) {
        return outliers == 0 ? 0 : outliers + previousWasBad * Math.max(0, BAD_AGAIN - outliers);
    }

    /** Returns the probability that a value which is not a bad report follows a real change. */
    double change(boolean sizeHasJustChanged) {
        double usual = breaks / (1 - outliers);
        return sizeHasJustChanged && breaks > 0 ? Math.max(usual, SIZE_AGAIN) : usual;
    }

    /** Returns the prior probability of a sudden change in a parameter, which applies if any parameter drifts. */
    double parameterChange() {
        return (1 - SIZE_PART) * change(false);
    }

    /** Returns the log-density of a value if it is a bad report. */
    static double logDensityOfBadReport(Reading reading, double predicted) {
        if (reading.isCensored()) return logProbabilityOfBadRange(reading, predicted);
        double value = reading.value;
        if (reading.noise == Noise.NORMAL) {
            // The inverse hyperbolic sine is the logarithm for large values, and is defined for those of either sign.
            double noise = Math.max(reading.argument, Double.MIN_NORMAL);
            double z = value / noise;
            double atZero = Math.exp(-0.5 * (z * z + Maths.LOG_TWO_PI));
            double elsewhere = cauchy(Maths.asinh(z) - Maths.asinh(predicted / noise)) / Math.sqrt(1 + z * z);
            return Math.log((ZERO * atZero + (1 - ZERO) * elsewhere) / noise);
        }
        if (value == 0) return Math.log(ZERO);
        double shift = Reading.isDiscrete(reading.noise) ? 0.5 : 1e-140;
        return Math.log((1 - ZERO) * cauchy(Math.log((value + shift) / (predicted + shift))) / (value + shift));
    }

    private static double logProbabilityOfBadRange(Reading reading, double predicted) {
        double half = Reading.isDiscrete(reading.noise) ? 0.5 : 0;
        double centre = scaled(reading, predicted);
        double from = Math.atan(
                (scaled(reading, (half > 0 ? Math.ceil(reading.low) : reading.low) - half) - centre) / CAUCHY_SCALE);
        double to = Math.atan(
                (scaled(reading, (half > 0 ? Math.floor(reading.high) : reading.high) + half) - centre) / CAUCHY_SCALE);
        return Math.log((reading.low <= 0 && reading.high >= 0 ? ZERO : 0) + (1 - ZERO) * (to - from) / Math.PI);
    }

    /** Returns a value on the scale on which a bad report is Cauchy. */
    private static double scaled(Reading reading, double value) {
        if (reading.noise == Noise.NORMAL)
            return Double.isInfinite(value)
                    ? value
                    : Maths.asinh(value / Math.max(reading.argument, Double.MIN_NORMAL));
        return Math.log(Math.max(0, value + (Reading.isDiscrete(reading.noise) ? 0.5 : 1e-140)));
    }

    private static double cauchy(double distance) {
        return CAUCHY_SCALE / (Math.PI * (CAUCHY_SCALE * CAUCHY_SCALE + distance * distance));
    }
}
