package org.episcope.runtime.internal.kalman;

import org.episcope.runtime.Noise;
import org.episcope.runtime.internal.numerics.CountLaw;
import org.episcope.runtime.internal.numerics.LogScale;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.numerics.Special;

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

    /** Twice the log-likelihood ratio of a count at its own best mean to the prediction, which is near its squared deviations. */
    private double deviance;

    static boolean isDiscrete(Noise noise) {
        return noise == Noise.POISSON || noise == Noise.NEGBIN || noise == Noise.BINOMIAL;
    }

    /** Returns a count's variance less its mean, over its squared mean. */
    private static double dispersion(Noise noise, double argument) {
        return noise == Noise.NEGBIN ? 1 / argument : noise == Noise.BINOMIAL ? -1 / argument : 0;
    }

    /**
     * Weighs a value, and returns the square of the number of normal deviations that have its tail probability under the
     * prediction. That is only rough below about 3 deviations.
     */
    double weighWithTail(Noise noise, double argument, double mean, double variance, double value) {
        weigh(noise, argument, mean, variance, value);
        if (!isDiscrete(noise)) return squaredInnovation;
        if (deviance < 9) return deviance;
        // Far out, each count's probability is a nearly constant part of the one before, so the tail is a geometric
        // sum.
        double room = value < mean
                ? value
                : noise == Noise.BINOMIAL ? Math.max(0, argument - value) : Double.POSITIVE_INFINITY;
        double stride = Math.min(room, Math.max(1, 1e-3 * value));
        double logTail = logDensity;
        if (stride > 0) {
            weigh(noise, argument, mean, variance, value + Math.copySign(stride, value - mean));
            double logRatio = Math.min(-1e-3 / (1 + value), (logDensity - logTail) / stride);
            logTail += Math.log(Maths.expm1(logRatio * (room + 1)) / Maths.expm1(logRatio));
            weigh(noise, argument, mean, variance, value);
        }
        return Special.squaredDeviations(logTail);
    }

    void weigh(Noise noise, double argument, double mean, double variance, double value) {
        if (noise == Noise.NORMAL) {
            weighNormal(value - mean, variance, argument * argument);
        } else if (noise == Noise.LOGNORMAL) {
            double unit = LogScale.unit(mean, variance);
            double slope = (unit - mean + value) / unit;
            double deviation = argument * value / slope;
            weighNormal(unit * Math.log(slope), variance, deviation * deviation);
            logDensity -= Math.log(slope);
        } else {
            weighCount(dispersion(noise, argument), mean, variance, value);
        }
    }

    private void weighNormal(double innovation, double variance, double scatter) {
        double total = variance + scatter;
        precision = total > 0 ? 1 / total : 0;
        gain = innovation * precision;
        squaredInnovation = innovation * gain;
        logDensity = total > 0
                ? -0.5 * (Maths.LOG_TWO_PI + Math.log(total) + squaredInnovation)
                : innovation == 0 ? 0 : Double.NEGATIVE_INFINITY;
    }

    /**
     * Finds the most probable log of the count's mean under the exact count law, and takes the curvature there
     * (Laplace's method). Unlike a comparison of log(count + 1), this has no bias at small counts and is right for 0.
     */
    private void weighCount(double dispersion, double mean, double variance, double count) {
        double unit = LogScale.unit(mean, variance);
        double spread = variance / (unit * unit);
        double step = 0;
        double information = 0;
        double most = dispersion < 0 ? -(1 - 1e-9) / dispersion : Double.POSITIVE_INFINITY;
        double fitted = Math.min(Math.max(mean, LEAST_COUNT), most);
        if (variance > 1e-250) {
            double toCount = Math.max(Math.log((unit - mean + count) / unit), -50);
            double below = Math.min(0, toCount);
            double above = Math.max(0, toCount);
            double guess = spread * count / Math.max(1 + dispersion * count, 1e-3);
            step = toCount * guess / (1 + guess);
            double slope = unit * Math.exp(step);
            for (int round = 0; round < 60; round++) {
                fitted = Maths.clamp(mean - unit + slope, LEAST_COUNT, most);
                double share = slope / fitted;
                double damped = slope / (1 + dispersion * fitted);
                double score = count * share - (1 + dispersion * count) * damped;
                information = Maths.max(
                        0, count * share * share - (1 + dispersion * count) * dispersion * damped * damped - score);
                double change = (spread * score - step) / (1 + spread * information);
                below = change > 0 ? step : below;
                above = change > 0 ? above : step;
                if (change * change * (1 + spread * information) < 1e-14 * spread || above - below < 1e-9) break;
                double next = step + change > below && step + change < above ? step + change : (below + above) / 2;
                slope = Math.abs(next - step) < 0.25 ? slope + slope * Maths.expm1(next - step) : unit * Math.exp(next);
                step = next;
            }
        }
        double shrinking = spread * information;
        double moved = step == 0 ? 0 : step * step / spread;
        gain = step == 0 ? 0 : step * unit / variance;
        precision = shrinking == 0 ? 0 : shrinking / (1 + shrinking) / variance;
        squaredInnovation = moved + (count - fitted) * (count - fitted) / ((1 + fitted) * (1 + dispersion * fitted));
        // Where the count is near its fitted mean, Pearson's measure is as good, and needs no logarithm.
        deviance = squaredInnovation < 1 && count > 0 ? squaredInnovation : moved + deviance(dispersion, fitted, count);
        logDensity = CountLaw.logProbability(count, fitted, dispersion * fitted * fitted)
                - 0.5 * (moved + Maths.log1p(shrinking));
    }

    private static double deviance(double dispersion, double mean, double count) {
        double own = count == 0 ? 0 : count * Math.log(count / mean);
        double share = dispersion * (count - mean) / (1 + dispersion * mean);
        double rest = dispersion == 0 ? count - mean : share <= -1 ? 0 : (count + 1 / dispersion) * Maths.log1p(share);
        return 2 * (own - rest);
    }

    /** Returns an end of the 95% band of the value to be reported: the lower for a negative {@code z}. */
    static double quantile(Noise noise, double argument, double mean, double variance, double z) {
        if (noise == Noise.NORMAL) return mean + z * Math.sqrt(variance + argument * argument);
        if (noise == Noise.LOGNORMAL) {
            double unit = LogScale.unit(mean, variance);
            return mean + unit * Maths.expm1(z * Math.sqrt(variance + argument * argument * mean * mean) / unit);
        }
        // The count law's own quantile and the mean's uncertainty add in squares, on the scale of log(count + 1).
        if (noise == Noise.BINOMIAL && argument == 0) return 0;
        double least = Math.max(mean, LEAST_COUNT);
        double own = CountLaw.quantile(least, least * least * dispersion(noise, argument), z);
        double unit = LogScale.unit(mean + 1, variance);
        double scatter = Maths.log1p((own - mean) / unit);
        // Near the middle, a skewed law's own quantile lies on the other side of the mean.
        double squares = (Math.abs(z) < LogScale.Z ? scatter * Math.abs(scatter) : Math.copySign(scatter * scatter, z))
                + z * Math.abs(z) * variance / (unit * unit);
        double end = Math.rint(mean + unit * Maths.expm1(Math.copySign(Math.sqrt(Math.abs(squares)), squares)));
        return noise == Noise.BINOMIAL ? Math.min(end, Math.rint(argument)) : end;
    }
}
