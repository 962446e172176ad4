package org.episcope.benchmarks;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.hipparchus.special.Gamma;

/**
 * The bootstrap filter as one would write it by hand: a particle at a time, an {@code exp} at each draw, binomials by
 * inversion under a mean of 10 and by Hörmann's BTRS above, and systematic resampling at each row.
 */
final class PlainParticleFilter {
    /** What Stirling's formula lacks of log k!, for the least k. */
    private static final double[] STIRLING_REST = new double[10];

    static {
        Arrays.setAll(
                STIRLING_REST,
                k -> Gamma.logGamma(k + 1) - (k + 0.5) * Math.log(k + 1) + k + 1 - Math.log(2 * Math.PI) / 2);
    }

    private final ParticleCase model;
    private final double[] weights;
    private int[] now;
    private int[] next;
    private SplittableRandom random = new SplittableRandom(0);

    PlainParticleFilter(ParticleCase model, int particles) {
        this.model = model;
        weights = new double[particles];
        now = new int[3 * particles];
        next = new int[3 * particles];
    }

    double logLikelihood(int seed) {
        random = new SplittableRandom(seed);
        for (int at = 0; at < now.length; at += 3) {
            now[at] = model.susceptible();
            now[at + 1] = model.exposed();
            now[at + 2] = model.infectious();
        }
        double k = model.dispersion();
        double sum = 0;
        for (int report : model.reports()) {
            double best = Double.NEGATIVE_INFINITY;
            for (int p = 0; p < weights.length; p++) {
                double mean = model.rho() * advance(3 * p) + 1e-6;
                weights[p] = k * Math.log(k / (k + mean)) + report * Math.log(mean / (k + mean));
                best = Math.max(best, weights[p]);
            }
            double total = 0;
            for (int p = 0; p < weights.length; p++) {
                weights[p] = Math.exp(weights[p] - best);
                total += weights[p];
            }
            sum += best
                    + Math.log(total / weights.length)
                    + Gamma.logGamma(report + k)
                    - Gamma.logGamma(k)
                    - Gamma.logGamma(report + 1);
            resample(total);
        }
        return sum;
    }

    /** Moves a particle to the next row, and returns what is reported on. */
    private int advance(int at) {
        int s = now[at];
        int e = now[at + 1];
        int i = now[at + 2];
        int onsets = 0;
        double h = model.step();
        for (int steps = (int) Math.rint(model.period() / h); steps > 0; steps--) {
            int infected = binomial(s, 1 - Math.exp(-model.beta() * (i + model.iota()) / model.size() * h));
            int ill = model.sigma() > 0 ? binomial(e, 1 - Math.exp(-model.sigma() * h)) : infected;
            int recovered = binomial(i, 1 - Math.exp(-model.gamma() * h));
            s -= infected;
            e += infected - ill;
            i += ill - recovered;
            onsets += ill;
        }
        now[at] = s;
        now[at + 1] = e;
        now[at + 2] = i;
        return model.sigma() > 0 ? onsets : i;
    }

    private void resample(double total) {
        double spacing = total / weights.length;
        double wanted = random.nextDouble() * spacing;
        double reached = weights[0];
        for (int p = 0, parent = 0; p < weights.length; p++, wanted += spacing) {
            while (reached < wanted && parent + 1 < weights.length) reached += weights[++parent];
            for (int i = 0; i < 3; i++) next[3 * p + i] = now[3 * parent + i];
        }
        int[] before = now;
        now = next;
        next = before;
    }

    private int binomial(int n, double p) {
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
