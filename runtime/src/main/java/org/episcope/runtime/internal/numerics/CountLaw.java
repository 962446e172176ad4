package org.episcope.runtime.internal.numerics;

/** The negative binomial law with a given mean and variance; Poisson's where the two are equal. */
public final class CountLaw {
    /** From this mean on, a quantile comes from the gamma law with the same two moments. */
    private static final double LARGE_MEAN = 100;

    private CountLaw() {}

    /** Returns the log-probability of a count, which need not be whole; {@code excess} is variance less mean. */
    public static double logProbability(double count, double mean, double excess) {
        double size = mean * mean / excess;
        if (!(size < 1e200)) return count * Math.log(mean) - mean - logGamma(count + 1);
        double none = -size * Math.log1p(mean / size);
        if (count == 0) return none;
        return none + logRising(size, count) - logGamma(count + 1) + count * Math.log(mean / (size + mean));
    }

    /** Returns the 2.5% point for a negative {@code z}, and the 97.5% point for a positive one. */
    public static double quantile(double mean, double excess, double z) {
        if (mean >= LARGE_MEAN && excess < 4 * mean * mean) {
            // Wilson and Hilferty 1931: the cube root of a gamma variable is nearly normal.
            double spread = (mean + excess) / (9 * mean * mean);
            double root = Math.max(0, 1 - spread + z * Math.sqrt(spread));
            return Math.rint(mean * root * root * root);
        }
        double level = z < 0 ? 0.025 : 0.975;
        double odds = excess / mean;
        double probability = Math.exp(logProbability(0, mean, excess));
        double sum = probability;
        int count = 0;
        while (sum < level) {
            if (count == 100_000) return Math.max(count, Math.rint(mean + z * Math.sqrt(mean + excess)));
            probability *= (mean + count * odds) / ((1 + odds) * (count + 1));
            sum += probability;
            count++;
        }
        return count;
    }

    /** Returns log Γ(a + n) − log Γ(a), without the cancellation that a large {@code a} would bring. */
    private static double logRising(double a, double n) {
        if (a < 10) return logGamma(a + n) - logGamma(a);
        return (a - 0.5) * Math.log1p(n / a) + n * (Math.log(a + n) - 1) + stirlingRest(a + n) - stirlingRest(a);
    }

    private static double logGamma(double value) {
        double x = value;
        double product = 1;
        for (; x < 10; x++) product *= x;
        return (x - 0.5) * Math.log(x) - x + Maths.LOG_TWO_PI / 2 + stirlingRest(x) - (product == 1 ? 0 : Math.log(product));
    }

    private static double stirlingRest(double x) {
        double r = 1 / (x * x);
        return (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r * (1.0 / 1680 - r / 1188)))) / x;
    }
}
