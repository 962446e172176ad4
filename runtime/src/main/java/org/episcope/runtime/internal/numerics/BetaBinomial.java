package org.episcope.runtime.internal.numerics;

/**
 * The beta-binomial distribution, parameterised by the number of trials, the mean, and the precision k (the sum of the
 * two shape parameters).
 */
public final class BetaBinomial {
    /**
     * Up to this many trials, a quantile is found by summing probabilities. Above it, a beta distribution with the same
     * moments is used.
     */
    private static final double MOST_ADDED = 1000;

    private BetaBinomial() {}

    /** Returns the mean success probability, kept away from 0 and 1 so that no count has probability 0. */
    private static double chance(double trials, double mean) {
        return Maths.clamp(mean / trials, 1e-15, 1 - 1e-15);
    }

    /** Returns the log-probability of a count, which need not be whole. */
    public static double logProbability(double count, double trials, double mean, double k) {
        if (count > trials * (1 + 1e-9)) return Double.NEGATIVE_INFINITY;
        if (trials == 0) return 0;
        double chance = chance(trials, mean);
        double failures = Math.max(0, trials - count);
        return Special.logRising(failures + 1, count)
                - Special.logGamma(count + 1)
                + Special.logRising(k * chance, count)
                + Special.logRising(k * (1 - chance), failures)
                - Special.logRising(k, trials);
    }

    /** Returns the least count at which the distribution function reaches a level. */
    public static double quantile(double trials, double mean, double k, double level) {
        if (trials <= MOST_ADDED) {
            double count = 0;
            for (double sum = 0; count < trials; count++) {
                sum += Math.exp(logProbability(count, trials, mean, k));
                if (sum >= level) break;
            }
            return count;
        }
        double low = -1;
        double high = trials;
        while (high - low > 1) {
            double middle = Math.floor((low + high) / 2);
            boolean isEnough = nearlyAtMost(middle, trials, mean, k) >= level;
            low = isEnough ? low : middle;
            high = isEnough ? middle : high;
        }
        return high;
    }

    private static double nearlyAtMost(double count, double trials, double mean, double k) {
        double shapes = k * (trials - 1) / (trials + k);
        double a = shapes * chance(trials, mean);
        double b = shapes - a;
        double x = (count + 0.5) / trials;
        double front = a * Math.log(x) + b * Maths.log1p(-x) + Special.logRising(b, a) - Special.logGamma(a);
        return Special.incompleteBeta(a, b, x, Math.exp(front));
    }
}
