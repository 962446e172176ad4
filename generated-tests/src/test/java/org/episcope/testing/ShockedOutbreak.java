package org.episcope.testing;

import java.util.Arrays;
import java.util.List;
import org.hipparchus.random.RandomDataGenerator;

/** A stochastic SEIR outbreak that meets a real shock or a reporting fault. It shares no code with the filter. */
final class ShockedOutbreak {
    /** What happens at the row of the event. */
    @SuppressWarnings("ImmutableEnumChecker")
    enum Event {
        CLEAN,
        /** Throughout, 3% of the values are zeroed, a digit off, or reported a row late. */
        SPOILED,
        /** The infected become six times as many. */
        SURGE,
        /** Transmission falls to a quarter. */
        LOCKDOWN,
        ZEROS5(0, 0, 0, 0, 0),
        ZEROS9(0, 0, 0, 0, 0, 0, 0, 0, 0),
        HALF(0.5),
        DOUBLE(2),
        /** Three rows are reported with the fourth. */
        BACKLOG(0, 0, 0),
        /** The table ends in three rows that are still coming in. */
        LATE(0.8, 0.5, 0.15);

        private final List<Double> factors;

        Event(double... factors) {
            this.factors = Arrays.stream(factors).boxed().toList();
        }
    }

    /** How large the outbreak is, and how it is reported. */
    enum Setting {
        DAILY(2000, 0.27, 0.15, "0.3 sd 0.1", 1, 60, 39),
        WEEKLY(2000, 0.23, 0.1, "0.3 sd 0.1", 7, 25, 12),
        /** Some five cases a day. */
        SMALL(30, 0.21, 0.1, "0.22 sd 0.05", 1, 60, 39);

        final double first;
        final double beta;
        final double spread;
        final String prior;
        final int period;
        final int rows;
        final int eventRow;

        Setting(double first, double beta, double spread, String prior, int period, int rows, int eventRow) {
            this.first = first;
            this.beta = beta;
            this.spread = spread;
            this.prior = prior;
            this.period = period;
            this.rows = rows;
            this.eventRow = eventRow;
        }

        String model() {
            return """
                    model Shocks
                    parameter N = 1e7
                    parameter beta = %s in [0.01, 3]
                    state S = N - E - I sd 1000 in [0, N]
                    state E = %s
                    state I = %s
                    infected E, I
                    flow infection: S -> E at beta * S * I / N
                    flow onset: E -> I at E / 3
                    flow I -> at I / 5
                    output cases = 0.5 * count(onset) ~ negbin(50)
                    observer Filter: ekf {
                      track beta drift 0.03
                      demographic = 1
                      environmental = 0.05
                    }
                    """.formatted(prior, first, first);
        }
    }

    private static final double STEP = 1.0 / 16;

    final double[] reports;
    final double[] infectious;

    private final RandomDataGenerator random;

    ShockedOutbreak(Setting setting, Event event, long seed) {
        random = new RandomDataGenerator(seed);
        reports = new double[setting.rows];
        infectious = new double[setting.rows];
        double beta = setting.beta * Math.exp(setting.spread * random.nextGaussian());
        double exposed = Math.rint(setting.first * Math.exp(0.3 * random.nextGaussian()));
        double ill = exposed;
        double susceptible = 1e7 - 2 * exposed;
        for (int row = 0; row < setting.rows; row++) {
            if (row == setting.eventRow && event == Event.LOCKDOWN) beta /= 4;
            if (row == setting.eventRow && event == Event.SURGE) {
                exposed *= 6;
                ill *= 6;
            }
            double onsets = 0;
            for (int step = 0; step < setting.period / STEP; step++) {
                double infected = Math.min(susceptible, moved(beta * susceptible * ill / 1e7));
                double fallen = Math.min(exposed, moved(exposed / 3));
                ill += fallen - Math.min(ill, moved(ill / 5));
                exposed += infected - fallen;
                susceptible -= infected;
                onsets += fallen;
                beta *= Math.exp(0.03 * Math.sqrt(STEP) * random.nextGaussian());
            }
            reports[row] = poisson(0.5 * onsets * random.nextGamma(50, 0.02));
            infectious[row] = ill;
        }
        spoil(event, setting.eventRow);
    }

    private double moved(double rate) {
        return poisson(rate * STEP * random.nextGamma(STEP / 0.0025, 0.0025 / STEP));
    }

    private double poisson(double mean) {
        if (mean > 100) return Math.rint(mean + Math.sqrt(mean) * random.nextGaussian());
        return mean > 0 ? random.nextPoisson(mean) : 0;
    }

    private void spoil(Event event, int at) {
        for (int row = 3; row < reports.length - 1 && event == Event.SPOILED; row++) {
            if (random.nextDouble() >= 0.03) continue;
            int fault = random.nextInt(4);
            if (fault == 3) reports[row + 1] += reports[row];
            reports[row] = Math.floor(reports[row] * (fault == 1 ? 10 : fault == 2 ? 0.1 : 0));
        }
        if (event == Event.BACKLOG) reports[at + 3] += reports[at] + reports[at + 1] + reports[at + 2];
        for (int k = 0; k < event.factors.size(); k++)
            reports[at + k] = Math.floor(reports[at + k] * event.factors.get(k));
    }
}
