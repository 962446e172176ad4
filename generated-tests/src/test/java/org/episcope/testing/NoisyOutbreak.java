package org.episcope.testing;

import org.hipparchus.distribution.discrete.BinomialDistribution;
import org.hipparchus.random.RandomDataGenerator;

/** A stochastic SEIR outbreak with daily reports, written apart from the generator, and the model that describes it. */
final class NoisyOutbreak {
    static final int DAYS = 120;

    static final String MODEL = """
        model Noisy
        parameter N = 1e6
        parameter beta = 0.35 sd 0.035
        parameter k = 20
        input tested = 0
        state S = N - E - I in [0, N]
        state E = 600 sd 60
        state I = 600 sd 60
        state R = 0
        total S + E + I + R = N
        infected E, I
        flow infection: S -> E at beta * S * I / N
        flow onset: E -> I at E / 3
        flow I -> R at I / 5
        output cases = 0.5 * count(onset) ~ negbin(k)
        output positive = tested * R / N ~ binomial(tested)
        observer F: ekf {
          track beta drift 0.02
          demographic = 1
          environmental = 0
        }
        """;

    /** S, E, I and R at the end of each day. */
    final double[][] states = new double[DAYS + 1][];

    final double[] onsets = new double[DAYS + 1];

    private final RandomDataGenerator random;

    /** On one day, or on none if that is 0, the infected become ten times as many. */
    NoisyOutbreak(long seed, int importation) {
        random = new RandomDataGenerator(seed);
        double beta = 0.35 * Math.exp(0.1 * random.nextGaussian());
        double[] x = {0, 600 + 60 * random.nextGaussian(), 600 + 60 * random.nextGaussian(), 0};
        x[0] = 1e6 - x[1] - x[2];
        states[0] = x.clone();
        for (int day = 1; day <= DAYS; day++) {
            for (int i = 1; day == importation && i <= 2; i++) {
                x[0] -= 9 * x[i];
                x[i] *= 10;
            }
            for (int part = 0; part < 50; part++) {
                double[] means = {beta * x[0] * x[2] / 1e6 / 50, x[1] / 150, x[2] / 250};
                for (int i = 0; i < 3; i++) {
                    double moved = Math.min(x[i], means[i] + Math.sqrt(means[i]) * random.nextGaussian());
                    x[i] -= moved;
                    x[i + 1] = Math.max(0, x[i + 1] + moved);
                    onsets[day] += i == 1 ? moved : 0;
                }
                beta *= Math.exp(0.02 * Math.sqrt(0.02) * random.nextGaussian());
            }
            states[day] = x.clone();
        }
    }

    double cases(int day, double factor) {
        double mean = 0.5 * factor * Math.max(onsets[day], 1e-9) * random.nextGamma(20, 1 / 20.0);
        return random.nextPoisson(mean);
    }

    double positive(int day, int tested) {
        return new BinomialDistribution(tested, states[day][3] / 1e6).inverseCumulativeProbability(random.nextDouble());
    }
}
