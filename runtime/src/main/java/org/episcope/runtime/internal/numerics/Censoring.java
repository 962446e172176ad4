package org.episcope.runtime.internal.numerics;

import org.episcope.runtime.Noise;

/** The probability that a report lies in a range, such as under a limit of detection. */
public final class Censoring {
    /** A sum of probabilities stops at the first term that is this small relative to the sum. */
    private static final double NEGLIGIBLE = 1e-11;

    /** Counts are summed in blocks no wider than this fraction of the standard deviation, or of the count itself. */
    private static final double BLOCK = 1.0 / 16;

    private Censoring() {}

    /** Returns a representative value for a range: its midpoint, or its only finite limit. */
    public static double middle(double low, double high) {
        return low == Double.NEGATIVE_INFINITY ? high : high == Double.POSITIVE_INFINITY ? low : (low + high) / 2;
    }

    /**
     * Returns approximately the maximum, over the true value, of the log-probability that the report lies in a range.
     */
    public static double bestLogProbability(Noise noise, double low, double high, double argument, double precision) {
        boolean isOpen = high == Double.POSITIVE_INFINITY
                || (noise == Noise.NORMAL ? low == Double.NEGATIVE_INFINITY : low <= 0);
        return isOpen ? 0 : logProbability(noise, low, high, middle(low, high), argument, precision);
    }

    /** Returns the log-probability that the report of a true value lies between two ends, both included. */
    public static double logProbability(
            Noise noise, double low, double high, double value, double argument, double precision) {
        if (noise == Noise.NORMAL) return between((low - value) / argument, (high - value) / argument);
        double mean = Math.max(value, 1e-100);
        if (noise == Noise.LOGNORMAL)
            return between(Math.log(Math.max(0, low) / mean) / argument, Math.log(high / mean) / argument);
        boolean hasTrials = Reports.hasTrials(noise);
        mean = hasTrials ? Math.min(mean, argument * (1 - 1e-12)) : mean;
        double first = Math.ceil(Math.max(0, low));
        double last = Math.floor(hasTrials ? Math.min(high, argument) : high);
        if (!(first <= last)) return Double.NEGATIVE_INFINITY;
        if (hasTrials && argument == 0) return 0;
        double block = BLOCK * Math.sqrt(Reports.variance(noise, mean, argument, precision));
        double nearest = Maths.clamp(Math.rint(mean), first, last);
        double top = logOfCount(noise, nearest, mean, argument, precision);
        double sum = 1;
        for (int side = -1; side <= 1; side += 2) {
            double at = nearest;
            for (double end = side < 0 ? first : last, term = 1; at != end && term > NEGLIGIBLE * sum; ) {
                double width = Math.min(Math.abs(end - at), Math.max(1, Math.floor(Math.min(block, BLOCK * at))));
                term = width
                        * Math.exp(logOfCount(noise, at + side * (width + 1) / 2, mean, argument, precision) - top);
                sum += term;
                at += side * width;
            }
        }
        return Math.min(0, top + Math.log(sum));
    }

    private static double logOfCount(Noise noise, double count, double mean, double argument, double precision) {
        if (noise == Noise.BETABINOMIAL) return BetaBinomial.logProbability(count, argument, mean, precision);
        return CountDistribution.logProbability(
                count,
                mean,
                mean * mean * (noise == Noise.NEGBIN ? 1 / argument : noise == Noise.BINOMIAL ? -1 / argument : 0));
    }

    /** Returns log P(from ≤ Z ≤ to) for a standard normal Z. It stays accurate far into either tail. */
    private static double between(double from, double to) {
        if (from > 0) return between(-to, -from);
        double upper = logBelow(to);
        return upper == Double.NEGATIVE_INFINITY ? upper : upper + Math.log(-Math.expm1(logBelow(from) - upper));
    }

    private static double logBelow(double z) {
        if (z > -3) return z > 8 ? 0 : Math.log(Special.normalBelow(z));
        // Laplace's continued fraction for the tail.
        double fraction = -z;
        for (int k = 30; k > 0; k--) fraction = k / fraction - z;
        return -0.5 * (z * z + Maths.LOG_TWO_PI) - Math.log(fraction);
    }
}
