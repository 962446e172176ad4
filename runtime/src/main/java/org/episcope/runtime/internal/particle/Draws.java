package org.episcope.runtime.internal.particle;

import java.util.random.RandomGenerator;
import org.episcope.runtime.Noise;
import org.episcope.runtime.internal.numerics.CountDistribution;
import org.episcope.runtime.internal.numerics.Reports;

/**
 * A stream of random numbers (SplitMix64; Steele, Lea and Flood 2014), and exact draws from the distributions that a
 * step needs.
 */
final class Draws implements RandomGenerator {
    /** Up to this mean, adding up probabilities from 0 is quicker than rejection. */
    private static final double SMALL_MEAN = 24;

    /**
     * A Poisson count is drawn as a binomial with this many trials. The error is about the mean divided by this number.
     */
    private static final double ENDLESS = 0x1p52;

    /**
     * Marsaglia and Tsang's squeeze is 1 − 0.0331 z⁴ at the smallest shape. Here it is 1 − z⁴ / (SQUEEZE·d), which
     * tightens as the shape grows.
     */
    private static final double SQUEEZE = 45;

    /** The state lies amid padding, so that no two threads write to one cache line. */
    private static final int STATE = 8;

    private static final double[] RECIPROCALS = new double[128];

    static {
        for (int k = 1; k < RECIPROCALS.length; k++) RECIPROCALS[k] = 1.0 / k;
    }

    private final long[] padded = new long[2 * STATE];

    /** Starts the stream that belongs to a seed, a pass over the particles, and a part of that pass. */
    Draws start(long seed, double pass, int part) {
        padded[STATE] = mix(mix(mix(seed) + (long) pass) + part);
        return this;
    }

    static long mix(long value) {
        long z = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
        z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
        return z ^ (z >>> 31);
    }

    long bits() {
        padded[STATE] += 0x9e3779b97f4a7c15L;
        return mix(padded[STATE]);
    }

    double uniform() {
        return (bits() >>> 11) * 0x1p-53;
    }

    /**
     * Returns a standard normal draw by Leva's ratio of uniforms (1992), in which only one draw in 100 needs a
     * logarithm.
     */
    double normal() {
        while (true) {
            double u = 1 - uniform();
            double v = 1.7156 * (uniform() - 0.5);
            double x = u - 0.449871;
            double y = Math.abs(v) + 0.386595;
            double q = x * x + y * (0.196 * y - 0.25472 * x);
            if (q < 0.27597 || (q <= 0.27846 && v * v <= -4 * u * u * Math.log(u))) return v / u;
        }
    }

    /** Returns a gamma variable with mean 1 and the given variance (Marsaglia and Tsang 2000). */
    double gamma(double variance) {
        if (!(variance > 1e-30 && variance < 1e30)) return variance <= 1e-30 ? 1 : Double.NaN;
        double d = 1 / variance + (variance > 1 ? 2.0 : -1.0) / 3;
        double c = 1 / Math.sqrt(9 * d);
        double scale = variance > 1 ? variance * Math.pow(uniform(), variance) : variance;
        while (true) {
            double z = normal();
            double root = 1 + c * z;
            double v = root * root * root;
            double u = uniform();
            if (v > 0 && (u < 1 - 0.0331 * z * z * z * z || Math.log(u) < z * z / 2 + d * (1 - v + Math.log(v))))
                return scale * d * v;
        }
    }

    /**
     * Multiplies each positive value in a range by a gamma variable of mean 1, as {@link #gamma} would, but with the
     * constants worked out once and with the ziggurat method for the normal and exponential draws.
     */
    void scaleByGamma(double variance, double[] values, int from, int to) {
        if (!(variance > 1e-30 && variance < 1e30)) {
            for (int p = from; p < to; p++) values[p] *= values[p] > 0 ? gamma(variance) : 1;
            return;
        }
        double d = 1 / variance + (variance > 1 ? 2.0 : -1.0) / 3;
        double c = 1 / Math.sqrt(9 * d);
        for (int p = from; p < to; p++) {
            if (!(values[p] > 0)) continue;
            double z;
            double v;
            double u;
            do {
                z = nextGaussian();
                v = (1 + c * z) * (1 + c * z) * (1 + c * z);
                u = uniform();
            } while (!(v > 0
                    && (u < 1 - z * z * z * z / (SQUEEZE * d) || Math.log(u) < z * z / 2 + d * (1 - v + Math.log(v)))));
            values[p] *= variance * d * v * (variance > 1 ? Math.exp(-variance * nextExponential()) : 1);
        }
    }

    @Override
    public long nextLong() {
        return bits();
    }

    double poisson(double mean) {
        return leaving(ENDLESS, mean / ENDLESS);
    }

    /**
     * Draws how many of {@code people} leave, each with probability 1 − exp(−exposure), where exposure is hazard ×
     * time.
     */
    double leaving(double people, double exposure) {
        double total = people * exposure;
        if (!(total > 0)) return people == 0 || exposure <= 0 ? 0 : Double.NaN;
        if (total > SMALL_MEAN) return binomial(people, -expm1(-exposure));
        double u = uniform();
        return u < 1 - total ? 0 : search(u, people, Math.exp(-total), expm1(exposure));
    }

    /** Approximates {@link Math#expm1}, which is a native call and costs more than a whole draw. */
    static double expm1(double x) {
        if (Math.abs(x) > 0.03) return Math.exp(x) - 1;
        double square = x * x;
        return x + square * (0.5 + x * (1.0 / 6) + square * (1.0 / 24 + x * (1.0 / 120) + square * (1.0 / 720)));
    }

    /**
     * Draws a binomial count by inversion. It adds four probabilities at a time and counts with their sign bits, since
     * a branch for each would be mispredicted.
     */
    private static double search(double u, double trials, double none, double odds) {
        double top = odds * (trials + 1);
        double probability = none;
        double rest = u - none;
        int k = 0;
        long past = 0;
        if (rest < 0) return 0;
        for (; rest >= 0 && k + 4 < RECIPROCALS.length; k += 4) {
            double first = top * RECIPROCALS[k + 1] - odds;
            double second = first * (top * RECIPROCALS[k + 2] - odds);
            double third = second * (top * RECIPROCALS[k + 3] - odds);
            double fourth = third * (top * RECIPROCALS[k + 4] - odds);
            past = isNegative(rest - probability * first)
                    + isNegative(rest - probability * (first + second))
                    + isNegative(rest - probability * (first + second + third));
            rest -= probability * (first + second + third + fourth);
            probability *= fourth;
        }
        return k - past < trials ? k - past : trials;
    }

    private static long isNegative(double value) {
        return Double.doubleToRawLongBits(value) >>> 63;
    }

    double binomial(double trials, double chance) {
        if (chance > 0.5) return trials - binomial(trials, 1 - chance);
        double mean = trials * chance;
        if (!(mean > 0 && mean < 1e300)) return trials == 0 || chance <= 0 ? 0 : Double.NaN;
        if (mean > SMALL_MEAN) return byRejection(trials, chance);
        double u = uniform();
        if (u < 1 - mean) return 0;
        double logNone = chance < 1e-5 ? -mean * (1 + chance * (0.5 + chance / 3)) : trials * Math.log(1 - chance);
        return search(u, trials, Math.exp(logNone), chance / (1 - chance));
    }

    /** Hörmann's transformed rejection (1993). */
    private double byRejection(double trials, double chance) {
        double mean = trials * chance;
        double variance = mean * (1 - chance);
        double deviation = Math.sqrt(variance);
        double b = 1.15 + 2.53 * deviation;
        double a = -0.0873 + 0.0248 * b + 0.01 * chance;
        while (true) {
            double u = uniform() - 0.5;
            double v = uniform();
            double edge = 0.5 - Math.abs(u);
            double slope = a / edge;
            double k = Math.floor((2 * slope + b) * u + mean + 0.5);
            if (edge >= 0.07 && v * b <= 0.92 * b - 4.2) return k;
            if (k >= 0
                    && k <= trials
                    && isUnder(v * (2.83 * b + 5.1) * deviation / (b * (slope / edge + b)), k, trials, chance))
                return k;
        }
    }

    /** Returns whether a height is under the probability of a count, relative to that of the mode. */
    private static boolean isUnder(double height, double count, double trials, double chance) {
        double mode = Math.floor((trials + 1) * chance);
        double distance = Math.abs(count - mode);
        if (distance <= 15) {
            double rising = 1;
            double falling = 1;
            double k = Math.min(count, mode);
            for (int i = (int) distance; i > 0; i--) {
                rising *= (trials - k) * chance;
                falling *= ++k * (1 - chance);
            }
            return count > mode ? height * falling <= rising : height * rising <= falling;
        }
        double mean = trials * chance;
        double precision = 1 / (mean * (1 - chance));
        double logHeight = Math.log(height);
        double gap = logHeight + distance * distance * precision / 2;
        double errorBound = distance * precision * (((distance / 3 + 0.625) * distance + 1.0 / 6) * precision + 0.5);
        if (Math.abs(gap) > errorBound && (distance + 1) * precision < 0.5) return gap < 0;
        return logHeight
                <= CountDistribution.logProbability(count, mean, -mean * chance)
                        - CountDistribution.logProbability(mode, mean, -mean * chance);
    }

    /** Draws a reported value from the noise distribution, given the true value. */
    double report(Noise noise, double value, double argument, double precision) {
        if (noise == Noise.BETABINOMIAL) {
            double chance = value / argument;
            if (!(chance > 0 && chance < 1)) return binomial(Math.rint(argument), chance);
            double hits = chance * gamma(1 / (precision * chance));
            double misses = (1 - chance) * gamma(1 / (precision * (1 - chance)));
            return binomial(
                    Math.rint(argument), hits + misses > 0 ? hits / (hits + misses) : uniform() < chance ? 1 : 0);
        }
        if (noise == Noise.NORMAL) return value + argument * normal();
        if (noise == Noise.LOGNORMAL) return value * Math.exp(argument * normal());
        if (noise == Noise.BINOMIAL) return binomial(Math.rint(argument), value / Math.rint(argument));
        double unit = Reports.unit(noise, precision);
        return noise == Noise.NONE
                ? value
                : unit * poisson(noise == Noise.NEGBIN ? value / unit * gamma(1 / argument) : value);
    }
}
