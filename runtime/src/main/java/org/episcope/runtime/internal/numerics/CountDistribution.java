package org.episcope.runtime.internal.numerics;

/**
 * The distribution of a count with a given mean and <em>excess</em>, which is the variance minus the mean. It is
 * negative binomial if the excess is positive, Poisson if it is 0, and binomial if it is negative.
 */
public final class CountDistribution {
    /** Below this mean, adding up the probabilities from 0 is the quickest way to a quantile. */
    private static final double SMALL_MEAN = 20;

    /**
     * Above this standard deviation, a normal approximation with corrections for skewness and kurtosis is within 0.001
     * of a Poisson quantile.
     */
    private static final double WIDE_POISSON = 300;

    private CountDistribution() {}

    /** Returns the log-probability of a count, which need not be whole. */
    public static double logProbability(double count, double mean, double excess) {
        double size = mean * mean / excess;
        if (!(Math.abs(size) < 1e200)) return count * Math.log(mean) - mean - Special.logGamma(count + 1);
        if (size < 0) return logBinomial(count, -size, -mean / size);
        double none = -size * Maths.log1p(mean / size);
        if (count == 0) return none;
        return none
                + Special.logRising(size, count)
                - Special.logGamma(count + 1)
                + count * Math.log(mean / (size + mean));
    }

    private static double logBinomial(double count, double trials, double chance) {
        if (count > trials * (1 + 1e-9)) return Double.NEGATIVE_INFINITY;
        double failures = Math.max(0, trials - count);
        return Special.logRising(failures + 1, count)
                - Special.logGamma(count + 1)
                + count * Math.log(chance)
                + (failures == 0 ? 0 : failures * Maths.log1p(-chance));
    }

    /** Returns the quantile at the normal score {@code z}; for example, z = 1.96 gives the 97.5% quantile. */
    public static double quantile(double mean, double excess, double z) {
        double level = Math.abs(z) == LogScale.Z ? (z < 0 ? 0.025 : 0.975) : Special.normalBelow(z);
        double odds = excess / mean;
        double trials = excess < 0 ? Math.rint(-mean / odds) : Double.POSITIVE_INFINITY;
        if (odds <= -1) return trials;
        boolean isPoisson = Math.abs(odds) < 1e-7;
        if (isPoisson && mean > WIDE_POISSON * WIDE_POISSON) {
            double root = Math.sqrt(mean);
            return Math.ceil(mean + z * root + (z * z - 1) / 6 - (z * z * z + 2 * z) / (72 * root) - 0.5);
        }
        double count = mean < SMALL_MEAN && odds < 5 && odds > -0.5 ? 0 : Math.min(trials, rough(mean, excess, z));
        double low = -1;
        double high = trials;
        for (int round = 0; round < 200; round++) {
            double probability = Math.exp(logProbability(count, mean, excess));
            double below = count == 0 ? probability : atMost(count, probability, mean, isPoisson ? 0 : excess);
            // Near the answer, step one count at a time, using the ratio of consecutive probabilities.
            for (int walked = 0; walked < (round == 0 && mean < SMALL_MEAN ? 200 : 24) && probability > 0; walked++) {
                if (below >= level && (count == 0 || below - probability < level)) return count;
                if (below >= level) {
                    below -= probability;
                    probability /= nextRatio(--count, mean, odds);
                } else {
                    if (count >= trials) return trials;
                    probability *= nextRatio(count++, mean, odds);
                    below += probability;
                }
            }
            low = below < level ? count : low;
            high = below < level ? high : count;
            if (high - low <= 1 || high - low <= 1e-12 * low) return high;
            double next = Math.rint(count + (level - below) / probability);
            count = next > low && next < Math.min(high, 4 * (count + mean))
                    ? next
                    : Double.isFinite(high) ? Math.floor((low + high) / 2) : 4 * (count + Math.ceil(mean));
        }
        return count;
    }

    private static double nextRatio(double count, double mean, double odds) {
        return (mean + count * odds) / ((1 + odds) * (count + 1));
    }

    /** Approximates a quantile, using the near normality of a gamma variable's cube root (Wilson and Hilferty 1931). */
    private static double rough(double mean, double excess, double z) {
        double spread = (mean + excess) / (9 * mean * mean);
        double root = Math.max(0, 1 - spread + z * Math.sqrt(spread));
        return Math.rint(mean * root * root * root);
    }

    /** Returns P(X ≤ count), given P(X = count). */
    private static double atMost(double count, double probability, double mean, double excess) {
        if (excess == 0) {
            boolean isLow = count < mean;
            double sum = isLow ? probability : 0;
            double term = probability;
            for (double k = count; term > 1e-13 && (!isLow || k > 0); k += isLow ? -1 : 1) {
                term *= isLow ? k / mean : mean / (k + 1);
                sum += term;
            }
            return isLow ? sum : 1 - sum;
        }
        double size = mean * mean / excess;
        if (excess > 0) {
            double failure = mean / (size + mean);
            return Special.incompleteBeta(
                    size, count + 1, size / (size + mean), probability * (size + count) * failure);
        }
        double chance = -mean / size;
        double failures = -size - count;
        return failures < 0.5
                ? 1
                : Special.incompleteBeta(failures, count + 1, 1 - chance, probability * failures * chance);
    }
}
