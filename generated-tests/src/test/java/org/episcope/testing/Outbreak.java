package org.episcope.testing;

import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hipparchus.random.RandomDataGenerator;

/** A stochastic SEIR outbreak in whole people, by binomial steps of a twentieth of a day; it shares no code with the filter. */
final class Outbreak {
    static final String MODEL = """
            model Seir
            parameter N = 1e5
            parameter beta = 0.5 sd 0.05
            parameter rho = 0.4
            state S = 0.8 * N sd 0.04 * N in [0, N]
            state E = 40 sd 12 in [0, N]
            state I = 40 sd 12 in [0, N]
            infected E, I
            flow infection: S -> E at beta * S * I / N
            flow onset: E -> I at E / 3
            flow recovery: I -> at I / 5
            output poisson = rho * count(onset)
            output negbin = rho * count(onset) ~ negbin(20)
            output lognormal = rho * count(onset) ~ lognormal(0.2)
            output normal = I ~ normal(20)
            derived Rt = 5 * beta * S / N
            """
            + Stream.of("poisson", "negbin", "lognormal", "normal")
                    .map(output ->
                            "observer By%s: ekf {\n measure %s\n demographic = 1\n environmental = 0\n track beta drift 0\n}\n"
                                    .formatted(output, output))
                    .collect(Collectors.joining());

    final RandomDataGenerator random;
    final double beta;
    final long[] state;
    long onsets;

    Outbreak(long seed) {
        random = new RandomDataGenerator(seed);
        beta = 0.5 * Math.exp(0.1 * random.nextGaussian());
        state = new long[] {
            Math.round(80_000 + 4_000 * random.nextGaussian()),
            Math.round(40 * Math.exp(0.3 * random.nextGaussian())),
            Math.round(40 * Math.exp(0.3 * random.nextGaussian()))
        };
    }

    void advance(int days) {
        onsets = 0;
        for (int step = 0; step < 20 * days; step++) {
            long infected = moved(state[0], beta * state[2] / 1e5);
            long ill = moved(state[1], 1.0 / 3);
            state[2] += ill - moved(state[2], 0.2);
            state[1] += infected - ill;
            state[0] -= infected;
            onsets += ill;
        }
    }

    private long moved(long from, double rate) {
        return Math.min(from, poisson(from * rate / 20));
    }

    private long poisson(double mean) {
        return mean > 0 ? random.nextPoisson(mean) : 0;
    }

    /** Returns a report under the noise distribution of one of the model's observers. */
    double report(int kind) {
        return switch (kind) {
            case 0 -> (double) poisson(0.4 * onsets);
            case 1 -> (double) poisson(0.4 * onsets * random.nextGamma(20, 0.05));
            case 2 -> 0.4 * onsets * Math.exp(0.2 * random.nextGaussian());
            default -> state[2] + 20 * random.nextGaussian();
        };
    }
}
