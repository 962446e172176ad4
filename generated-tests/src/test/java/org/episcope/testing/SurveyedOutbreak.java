package org.episcope.testing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import org.hipparchus.distribution.discrete.BinomialDistribution;
import org.hipparchus.random.RandomDataGenerator;

/**
 * A random model with vague initial estimates, weekly counts and one survey: its text, and its own simulator, which shares
 * no code with the filter. The survey is of immunity or of prevalence.
 */
final class SurveyedOutbreak {
    static final int WEEKS = 10;

    /** The positions in a copy of the outbreak. The last holds the onsets of the week. */
    static final int S = 0;

    static final int E = 1;
    static final int I = 2;
    static final int X = 3;
    static final int V = 4;
    static final int BETA = 5;
    static final int RHO = 6;
    static final int ONSETS = 7;

    private static final double N = 1e6;
    private static final double STEP = 0.5;
    private static final int SIZE = 15;

    private final boolean hasLatency;
    private final boolean hasVector;
    private final boolean hasTotal;
    private final boolean surveysPrevalence;
    private final boolean hasNormalSurvey;
    private final double waning;
    private final double beta;
    private final double vagueness;
    private final double spreadOfShare;
    private final int tested;

    SurveyedOutbreak(long seed) {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        hasVector = random.nextInt(3) == 0;
        hasLatency = !hasVector && random.nextBoolean();
        hasTotal = random.nextBoolean();
        surveysPrevalence = random.nextInt(4) == 0;
        hasNormalSurvey = !surveysPrevalence && random.nextInt(3) == 0;
        waning = hasTotal && random.nextBoolean() ? 0.005 : 0;
        beta = (hasVector ? 0.9 : 0.4) + 0.2 * random.nextDouble();
        vagueness = 0.8 + 0.7 * random.nextDouble();
        spreadOfShare = 0.3 + 0.4 * random.nextDouble();
        tested = surveysPrevalence ? 20_000 : 500 * (1 + random.nextInt(4));
    }

    String model() {
        List<String> lines = new ArrayList<>(List.of(
                "model Surveyed",
                "parameter N = 1e6",
                "parameter vague = " + vagueness,
                "parameter beta = %s sd 0.3 * %1$s".formatted(beta),
                "parameter rho = 0.08 sd 0.08 * " + spreadOfShare,
                "state S = 6e5 sd 7e4 in [0, N]",
                "state I = 300 sd vague * I",
                "flow I -> " + (hasTotal ? "R" : "") + " at I / 5",
                "infected I" + (hasLatency ? ", E" : hasVector ? ", X, V" : "")));
        if (hasLatency) {
            lines.addAll(List.of(
                    "state E = 300 sd vague * E", "flow S -> E at beta * S * I / N", "flow onset: E -> I at E / 3"));
        } else {
            lines.add("flow onset: S -> I at beta * S * " + (hasVector ? "V" : "I / N"));
        }
        if (hasVector) {
            lines.addAll(List.of(
                    "state X = 4e-4 sd vague * X",
                    "state V = 3e-4 sd vague * V",
                    "flow -> X at 0.3 * (1 - X - V) * I / N",
                    "flow X -> V at 0.1 * X",
                    "flow X -> at 0.1 * X",
                    "flow V -> at 0.1 * V"));
        }
        if (hasTotal) {
            lines.add("state R = N - S - I" + (hasLatency ? " - E" : "") + " sd 0");
            lines.add("total S + I + R" + (hasLatency ? " + E" : "") + " = N");
            lines.add("flow R -> S at %s * R".formatted(waning));
        }
        lines.add("output cases = rho * count(onset) ~ negbin(%d)".formatted(SIZE));
        lines.add("output positive = %d * %s ~ %s"
                .formatted(
                        tested,
                        surveysPrevalence ? "I / N" : "(1 - S / N)",
                        hasNormalSurvey ? "normal(15)" : "binomial(" + tested + ")"));
        lines.add("observer Filter: ekf {\n environmental = 0\n track beta drift 0.02\n track rho drift 0\n}\n");
        return String.join("\n", lines);
    }

    /** Draws a copy from the initial estimates, which the Kalman filter takes as the medians of lognormal distributions. */
    double[] draw(SplittableRandom random) {
        double[] medians = {6e5, hasLatency ? 300 : 0, 300, 4e-4, 3e-4, beta, 0.08, 0};
        double[] spreads = {7.0 / 60, vagueness, vagueness, vagueness, vagueness, 0.3, spreadOfShare, 0};
        double[] x = new double[medians.length];
        Arrays.setAll(x, i -> medians[i] * Math.exp(spreads[i] * random.nextGaussian()));
        return x[S] + x[E] + x[I] < N && x[X] + x[V] < 1 ? x : draw(random);
    }

    /** Moves a copy on by a week, by the midpoint rule. */
    void advance(double[] x, SplittableRandom random) {
        x[ONSETS] = 0;
        double[] middle = new double[x.length];
        for (int step = 0; step < 7 / STEP; step++) {
            System.arraycopy(x, 0, middle, 0, x.length);
            move(middle, x, STEP / 2);
            move(x, middle, STEP);
            x[BETA] *= Math.exp(0.02 * Math.sqrt(STEP) * random.nextGaussian());
        }
    }

    private void move(double[] x, double[] at, double step) {
        double infection = at[BETA] * at[S] * (hasVector ? at[V] : at[I] / N);
        double onset = hasLatency ? at[E] / 3 : infection;
        x[S] += step * (waning * (N - at[S] - at[E] - at[I]) - infection);
        x[E] += step * (infection - onset);
        x[I] += step * (onset - at[I] / 5);
        x[X] += step * (0.3 * (1 - at[X] - at[V]) * at[I] / N - 0.2 * at[X]);
        x[V] += step * 0.1 * (at[X] - at[V]);
        x[ONSETS] += step * onset;
    }

    private double surveyedShare(double[] x) {
        return Math.min(1 - 1e-12, Math.max(1e-12, surveysPrevalence ? x[I] / N : 1 - x[S] / N));
    }

    /** Returns the week's count, and the survey's result if there is one. */
    double[] report(double[] x, boolean hasSurvey, RandomDataGenerator random) {
        double mean = Math.max(1e-9, x[RHO] * x[ONSETS] * random.nextGamma(SIZE, 1.0 / SIZE));
        double positive = hasNormalSurvey
                ? tested * surveyedShare(x) + 15 * random.nextGaussian()
                : new BinomialDistribution(tested, surveyedShare(x)).inverseCumulativeProbability(random.nextDouble());
        return new double[] {(double) random.nextPoisson(mean), hasSurvey ? positive : Double.NaN};
    }

    /** Returns the log-likelihood of a row for a copy, but for a constant. */
    double logLikelihood(double[] x, double[] row) {
        double mean = Math.max(1e-9, x[RHO] * x[ONSETS]);
        double sum = row[0] * Math.log(mean) - (row[0] + SIZE) * Math.log(SIZE + mean);
        if (Double.isNaN(row[1])) return sum;
        double share = surveyedShare(x);
        return sum
                + (hasNormalSurvey
                        ? -Math.pow((row[1] - tested * share) / 15, 2) / 2
                        : row[1] * Math.log(share) + (tested - row[1]) * Math.log1p(-share));
    }
}
