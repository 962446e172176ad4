package org.episcope.benchmarks;

import java.util.Map;
import org.episcope.runtime.ParticleFilter;

/**
 * The bootstrap filter of {@code city-measles.epi} written by hand, with the Euler-multinomial steps of the R package
 * pomp.
 */
final class PlainMeaslesFilter {
    private static final int WEEKS = 104;
    private static final int[] START = {100_672, 175, 174};
    private static final double YEAR = 365.25;
    private static final double MU = 0.02 / YEAR;
    private static final double SIGMA = 28.9 / YEAR;
    private static final double GAMMA = 30.4 / YEAR;
    private static final double RHO = 0.488;
    private static final double PSI = 0.116;

    /** Two years of weekly reports, simulated from the model itself. */
    private final double[] reports = new double[WEEKS];

    private final double[] weights;
    private int[] now;
    private int[] next;
    private PlainDraws draws = new PlainDraws(0);

    PlainMeaslesFilter(int particles) {
        weights = new double[particles];
        now = new int[3 * particles];
        next = new int[3 * particles];
        System.arraycopy(START, 0, now, 0, 3);
        for (int week = 0; week < WEEKS; week++) {
            double mean = RHO * advance(0, week);
            reports[week] = Math.rint(mean + deviation(mean) * draws.normal());
        }
    }

    private static double deviation(double mean) {
        return Math.sqrt(mean * (1 - RHO + PSI * PSI * mean)) + 0.01;
    }

    /**
     * Returns the generated filter's log-likelihood of the same reports. The rates change slightly with the seed, as
     * they would during a fit.
     */
    double ofGenerated(ParticleFilter filter, int seed) {
        double nudge = 1 + 1e-6 * (seed % 2);
        filter.set(Map.of(
                "n", (double) weights.length, "s", (double) seed, "gamma", GAMMA * nudge, "sigma", SIGMA * nudge));
        filter.start(0);
        for (int week = 0; week < WEEKS; week++) filter.update(7.0 * (week + 1), new double[] {reports[week]});
        return filter.logLikelihood();
    }

    double logLikelihood(int seed) {
        draws = new PlainDraws(seed + 1);
        for (int at = 0; at < now.length; at++) now[at] = START[at % 3];
        double sum = 0;
        for (int week = 0; week < WEEKS; week++) {
            double total = 0;
            for (int p = 0; p < weights.length; p++) {
                double mean = RHO * advance(3 * p, week);
                double deviation = deviation(mean);
                double z = (reports[week] - mean) / deviation;
                weights[p] = Math.exp(-z * z / 2) / (deviation * Math.sqrt(2 * Math.PI));
                total += weights[p];
            }
            sum += Math.log(total / weights.length);
            draws.resample(weights, total, now, next);
            int[] before = now;
            now = next;
            next = before;
        }
        return sum;
    }

    /** Moves a particle through a week, and returns how many recovered. */
    private int advance(int at, int week) {
        int s = now[at];
        int e = now[at + 1];
        int i = now[at + 2];
        int recoveries = 0;
        for (int day = 7 * week; day < 7 * week + 7; day++) {
            double term = day % 365 < 199 || day % 365 >= 252 ? 1.094 : 0.446;
            double force = 56.8
                    * (GAMMA + MU)
                    * term
                    * Math.pow(i + 2.9, 0.976)
                    / 3_389_620
                    * draws.gamma(0.0878 * 0.0878 * YEAR);
            int leftS = draws.binomial(s, 1 - Math.exp(-force - MU));
            int leftE = draws.binomial(e, 1 - Math.exp(-SIGMA - MU));
            int leftI = draws.binomial(i, 1 - Math.exp(-GAMMA - MU));
            s += draws.poisson(66_000 / YEAR) - leftS;
            e += draws.binomial(leftS, force / (force + MU)) - leftE;
            i += draws.binomial(leftE, SIGMA / (SIGMA + MU)) - leftI;
            recoveries += draws.binomial(leftI, GAMMA / (GAMMA + MU));
        }
        now[at] = s;
        now[at + 1] = e;
        now[at + 2] = i;
        return recoveries;
    }
}
