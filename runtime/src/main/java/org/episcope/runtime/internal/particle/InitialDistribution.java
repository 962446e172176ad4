package org.episcope.runtime.internal.particle;

import java.util.Arrays;
import org.episcope.runtime.internal.model.Totals;
import org.episcope.runtime.internal.numerics.Indices;
import org.episcope.runtime.internal.numerics.Maths;

/**
 * Draws the initial particles from the prior, with whole numbers of people, within the ranges, and with exact totals.
 */
final class InitialDistribution {
    private static final int TRIES = 100;

    /**
     * The fraction of a parameter's variance that {@link #spread} redraws, per unit fraction of duplicated particles. A
     * larger value would weaken the parameter's correlation with the states.
     */
    private static final double RENEWED = 0.04;

    /** The prior of each state and tracked parameter, on the scale on which it is stored. */
    final double[] means;

    final double[] deviations;
    final double[] lowest;
    final double[] highest;
    final double[] drifts;
    final boolean[] isWhole;

    private final int states;
    private final Totals totals;
    private final double[] drawn;
    private final double[] shares;

    InitialDistribution(ParticleLayout layout, int states, int size, Totals totals) {
        this.states = states;
        this.totals = totals;
        means = new double[size];
        deviations = new double[size];
        lowest = new double[size];
        highest = new double[size];
        drifts = new double[size];
        drawn = new double[size];
        shares = new double[size];
        isWhole = Indices.mask(layout.people(), size);
    }

    void fill(double[][] columns, Draws draws) {
        for (double[] column : columns) Arrays.fill(column, 0);
        for (int p = 0; p < columns[0].length; p++) {
            int tries = 0;
            while (!draw(draws, tries < TRIES ? 1 : 0) && tries < 2 * TRIES) tries++;
            for (int i = 0; i < drawn.length; i++) columns[i][p] = drawn[i];
        }
    }

    /**
     * Draws one particle with the standard deviations multiplied by {@code sdFactor}, and returns whether it
     * satisfies the ranges and the totals.
     */
    private boolean draw(Draws draws, double sdFactor) {
        for (int i = 0; i < drawn.length; i++) drawn[i] = one(i, sdFactor * deviations[i], draws);
        for (int total = 0; total < totals.values.length; total++) {
            double surplus = totals.surplus(total, drawn);
            totals.shareSurplus(total, means, deviations, shares);
            for (int i : totals.members[total]) drawn[i] -= shares[i] * surplus;
        }
        // Each rounding error is carried to the next state, so that the stages of a compartment keep their sum.
        double carry = draws.uniform();
        for (int i = 0; i < states; i++) {
            if (!isWhole[i] || drawn[i] == Math.rint(drawn[i])) continue;
            carry += drawn[i];
            drawn[i] = Math.floor(carry);
            carry -= drawn[i];
        }
        for (int total = 0; total < totals.values.length; total++) {
            int largest = totals.members[total][0];
            for (int i : totals.members[total]) largest = drawn[i] > drawn[largest] ? i : largest;
            double surplus = totals.surplus(total, drawn);
            drawn[largest] -= isWhole[largest] ? Math.rint(surplus) : surplus;
        }
        boolean isPossible = true;
        for (int total = 0; total < totals.values.length; total++)
            isPossible &= Math.abs(totals.surplus(total, drawn)) <= 0.5;
        for (int i = 0; i < states; i++) isPossible &= drawn[i] >= lowest[i] && drawn[i] <= highest[i];
        return isPossible;
    }

    /**
     * Jitters a parameter without drift after resampling, since its particles would otherwise collapse to a single
     * value. The kernel is shrunk so that the mean and the variance are preserved (Liu and West 2001).
     */
    void spread(int i, double[] values, int[] ancestors, Draws draws) {
        double renewed = 0;
        for (int p = 1; p < values.length; p++)
            renewed += ancestors[p] == ancestors[p - 1] ? RENEWED / values.length : 0;
        if (renewed == 0) return;
        double kept = Math.sqrt(1 - renewed);
        double mean = 0;
        double variance = 0;
        for (double value : values) mean += value / values.length;
        for (double value : values) variance += (value - mean) * (value - mean) / values.length;
        double deviation = Math.sqrt(renewed * variance);
        for (int p = 0; p < values.length; p++)
            values[p] =
                    Maths.clamp(mean + kept * (values[p] - mean) + deviation * draws.normal(), lowest[i], highest[i]);
    }

    /**
     * Draws one variable: from a gamma distribution for a nonnegative state with a positive mean, and otherwise from a
     * normal one. Both are truncated to the range.
     */
    private double one(int i, double deviation, Draws draws) {
        double mean = means[i];
        double value = mean;
        for (int tries = 0; deviation > 0 && tries < TRIES; tries++) {
            value = i < states && lowest[i] >= 0 && mean > 0
                    ? mean * draws.gamma(deviation * deviation / (mean * mean))
                    : mean + deviation * draws.normal();
            if (value >= lowest[i] && value <= highest[i]) break;
        }
        return Maths.clamp(value, lowest[i], highest[i]);
    }
}
