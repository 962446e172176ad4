package org.episcope.benchmarks;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.hipparchus.special.Gamma;

/**
 * Random draws as one would write them by hand: binomials by inversion under a mean of 10 and by Hörmann's BTRS above,
 * and gamma variables by the method of Marsaglia and Tsang.
 */
final class PlainDraws {
    /** The error of Stirling's approximation to log k!, for k from 0 to 9. */
    private static final double[] STIRLING_REST = new double[10];

    static {
        Arrays.setAll(
                STIRLING_REST,
                k -> Gamma.logGamma(k + 1) - (k + 0.5) * Math.log(k + 1) + k + 1 - Math.log(2 * Math.PI) / 2);
    }

    private final SplittableRandom random;

    PlainDraws(int seed) {
        random = new SplittableRandom(seed);
    }

    /** Resamples particles of three compartments each, systematically, from one array into another. */
    void resample(double[] weights, double total, int[] from, int[] to) {
        double spacing = total / weights.length;
        double wanted = random.nextDouble() * spacing;
        double reached = weights[0];
        for (int p = 0, parent = 0; p < weights.length; p++, wanted += spacing) {
            while (reached < wanted && parent + 1 < weights.length) reached += weights[++parent];
            for (int i = 0; i < 3; i++) to[3 * p + i] = from[3 * parent + i];
        }
    }

    double normal() {
        return random.nextGaussian();
    }

    /** Returns a gamma variable with mean 1, or 1 if its variance is 0. */
    double gamma(double variance) {
        if (variance == 0) return 1;
        double shape = 1 / variance;
        double scale = shape < 1 ? variance * Math.pow(random.nextDouble(), variance) : variance;
        double d = (shape < 1 ? shape + 1 : shape) - 1.0 / 3;
        double c = 1 / Math.sqrt(9 * d);
        while (true) {
            double z = random.nextGaussian();
            double v = (1 + c * z) * (1 + c * z) * (1 + c * z);
            double u = random.nextDouble();
            if (v > 0 && (u < 1 - 0.0331 * z * z * z * z || Math.log(u) < z * z / 2 + d * (1 - v + Math.log(v))))
                return scale * d * v;
        }
    }

    /** Draws a Poisson count as a binomial one with 2e9 trials, which is accurate to within a part in a million. */
    int poisson(double mean) {
        return binomial(2_000_000_000, mean / 2e9);
    }

    int binomial(int n, double p) {
        if (n == 0 || p == 0) return 0;
        if (p > 0.5) return n - binomial(n, 1 - p);
        if (n * p >= 10) return byRejection(n, p);
        double odds = p / (1 - p);
        double probability = Math.pow(1 - p, n);
        int k = 0;
        for (double u = random.nextDouble(); u > probability && k < n; k++) {
            u -= probability;
            probability *= odds * (n - k) / (k + 1);
        }
        return k;
    }

    private int byRejection(int n, double p) {
        double deviation = Math.sqrt(n * p * (1 - p));
        double b = 1.15 + 2.53 * deviation;
        double a = -0.0873 + 0.0248 * b + 0.01 * p;
        double sure = 0.92 - 4.2 / b;
        while (true) {
            double u = random.nextDouble() - 0.5;
            double v = random.nextDouble();
            double edge = 0.5 - Math.abs(u);
            double k = Math.floor((2 * a / edge + b) * u + n * p + 0.5);
            if (edge >= 0.07 && v <= sure) return (int) k;
            if (k < 0 || k > n) continue;
            double odds = p / (1 - p);
            double m = Math.floor((n + 1) * p);
            double bound = (m + 0.5) * Math.log((m + 1) / (odds * (n - m + 1)))
                    + (n + 1) * Math.log((n - m + 1) / (n - k + 1))
                    + (k + 0.5) * Math.log(odds * (n - k + 1) / (k + 1))
                    + rest(m)
                    + rest(n - m)
                    - rest(k)
                    - rest(n - k);
            if (Math.log(v * (2.83 + 5.1 / b) * deviation / (a / (edge * edge) + b)) <= bound) return (int) k;
        }
    }

    private static double rest(double k) {
        if (k < STIRLING_REST.length) return STIRLING_REST[(int) k];
        double square = (k + 1) * (k + 1);
        return (1.0 / 12 - (1.0 / 360 - 1.0 / 1260 / square) / square) / (k + 1);
    }
}
