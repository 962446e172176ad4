package org.episcope.benchmarks;

import org.hipparchus.special.Gamma;

/**
 * The bootstrap filter as one would write it by hand: a particle at a time, an {@code exp} at each draw, and
 * systematic resampling at each row.
 */
final class PlainParticleFilter {
    private final ParticleCase model;
    private final double[] weights;
    private int[] now;
    private int[] next;
    private PlainDraws draws = new PlainDraws(0);

    PlainParticleFilter(ParticleCase model, int particles) {
        this.model = model;
        weights = new double[particles];
        now = new int[3 * particles];
        next = new int[3 * particles];
    }

    double logLikelihood(int seed) {
        draws = new PlainDraws(seed);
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
            draws.resample(weights, total, now, next);
            int[] before = now;
            now = next;
            next = before;
        }
        return sum;
    }

    /**
     * Advances a particle to the next row, and returns the true value of the output: the onsets, or for SIR the
     * prevalence.
     */
    private int advance(int at) {
        int s = now[at];
        int e = now[at + 1];
        int i = now[at + 2];
        int onsets = 0;
        double h = model.step();
        double variance = model.noise() * model.noise() / h;
        for (int steps = (int) Math.rint(model.period() / h); steps > 0; steps--) {
            int infected = draws.binomial(
                    s, 1 - Math.exp(-model.beta() * (i + model.iota()) / model.size() * h * draws.gamma(variance)));
            int ill = model.sigma() > 0
                    ? draws.binomial(e, 1 - Math.exp(-model.sigma() * h * draws.gamma(variance)))
                    : infected;
            int recovered = draws.binomial(i, 1 - Math.exp(-model.gamma() * h * draws.gamma(variance)));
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
}
