package org.episcope.runtime.internal.kalman;

import org.episcope.runtime.internal.numerics.CountLaw;
import org.episcope.runtime.internal.numerics.LogScale;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.Noise;

/**
 * What one reported value says about the output behind it, whose predicted mean and variance are given. The filter
 * spreads the answer over the states by their covariance with the output.
 */
final class MeasurementUpdate {
    /** A count is never ruled out altogether: its mean is at least this. */
    private static final double LEAST_COUNT = 1e-10;

    /** The states move by this times their covariance with the output. */
    double gain;

    /** Their covariance loses this times the outer product of their covariance with the output. */
    double precision;

    /** The value's log-density under the prediction. */
    double logDensity;

    /** The square of the innovation, in standard deviations. */
    double squaredInnovation;

    void weigh(Noise noise, double argument, double mean, double variance, double value) {
        if (noise == Noise.NORMAL) {
            weighNormal(value - mean, variance, argument * argument);
        } else if (noise == Noise.LOGNORMAL) {
            double unit = LogScale.unit(mean, Math.sqrt(variance));
            double slope = (unit - mean + value) / unit;
            double deviation = argument * value / slope;
            weighNormal(unit * Math.log(slope), variance, deviation * deviation);
            logDensity -= Math.log(slope);
        } else {
            weighCount(noise == Noise.NEGBIN ? 1 / argument : 0, mean, variance, value);
        }
    }

    private void weighNormal(double innovation, double variance, double scatter) {
        double total = variance + scatter;
        precision = total > 0 ? 1 / total : 0;
        gain = innovation * precision;
        squaredInnovation = innovation * gain;
        logDensity =
                total > 0 ? -0.5 * (Maths.LOG_TWO_PI + Math.log(total) + squaredInnovation) : innovation == 0 ? 0 : Double.NEGATIVE_INFINITY;
    }

    /**
     * Finds the most probable log of the count's mean under the exact count law, and takes the curvature there
     * (Laplace's method). Unlike a comparison of log(count + 1), this has no bias at small counts and is right for 0.
     */
    private void weighCount(double dispersion, double mean, double variance, double count) {
        double unit = LogScale.unit(mean, Math.sqrt(variance));
        double spread = variance / (unit * unit);
        double step = 0;
        double information = 0;
        double fitted = Math.max(mean, LEAST_COUNT);
        if (variance > 1e-250) {
            double toCount = Math.max(Math.log((unit - mean + count) / unit), -50);
            double below = Math.min(0, toCount);
            double above = Math.max(0, toCount);
            double guess = spread * count / (1 + dispersion * count);
            step = toCount * guess / (1 + guess);
            for (int round = 0; round < 60; round++) {
                double slope = unit * Math.exp(step);
                fitted = Math.max(mean - unit + slope, LEAST_COUNT);
                double overdispersion = (1 + dispersion * count) / (1 + dispersion * fitted);
                double score = (count / fitted - overdispersion) * slope;
                information = Math.max(
                        0,
                        (count / (fitted * fitted) - overdispersion * dispersion / (1 + dispersion * fitted)) * slope * slope
                                - score);
                double change = (spread * score - step) / (1 + spread * information);
                below = change > 0 ? step : below;
                above = change > 0 ? above : step;
                if (change * change * (1 + spread * information) < 1e-14 * spread || above - below < 1e-9) break;
                step = step + change > below && step + change < above ? step + change : (below + above) / 2;
            }
        }
        double shrinking = spread * information;
        double moved = step == 0 ? 0 : step * step / spread;
        gain = step == 0 ? 0 : step * unit / variance;
        precision = shrinking == 0 ? 0 : shrinking / (1 + shrinking) / variance;
        squaredInnovation = moved + (count - fitted) * (count - fitted) / ((1 + fitted) * (1 + dispersion * fitted));
        logDensity = CountLaw.logProbability(count, fitted, dispersion * fitted * fitted)
                - 0.5 * (moved + Math.log1p(shrinking));
    }

    /** Returns an end of the 95% band of the value to be reported: the lower for a negative {@code z}. */
    static double quantile(Noise noise, double argument, double mean, double variance, double z) {
        if (noise == Noise.NORMAL) return mean + z * Math.sqrt(variance + argument * argument);
        if (noise == Noise.LOGNORMAL) {
            double unit = LogScale.unit(mean, Math.sqrt(variance));
            return mean + unit * Math.expm1(z * Math.sqrt(variance + argument * argument * mean * mean) / unit);
        }
        // The count law's own quantile and the mean's uncertainty add in squares, on the scale of log(count + 1).
        double least = Math.max(mean, LEAST_COUNT);
        double own = CountLaw.quantile(least, noise == Noise.NEGBIN ? least * least / argument : 0, z);
        double unit = LogScale.unit(mean + 1, Math.sqrt(variance));
        double scatter = Math.log1p((own - mean) / unit);
        return Math.rint(mean
                + unit * Math.expm1(Math.copySign(Math.sqrt(scatter * scatter + z * z * variance / (unit * unit)), z)));
    }
}
