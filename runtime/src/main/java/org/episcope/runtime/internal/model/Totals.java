package org.episcope.runtime.internal.model;

import java.util.List;
import org.episcope.runtime.internal.numerics.Indices;
import org.episcope.runtime.internal.numerics.Maths;

/** The sums of states that a model declares to be known. */
public final class Totals {
    /** The states in each sum. */
    public final int[][] members;

    public final double[] values;

    /** For each total, the member whose starting value is declared as the total minus the others, or -1. */
    private final int[] remainders;

    Totals(List<List<Integer>> members, List<Integer> remainders) {
        this.remainders = Indices.array(remainders);
        this.members = Indices.arrays(members);
        values = new double[members.size()];
    }

    /** Returns the sum of a total's members minus its declared value. */
    public double surplus(int total, double[] states) {
        double sum = -values[total];
        for (int i : members[total]) sum += states[i];
        return sum;
    }

    /**
     * Fills in each member's share of the correction when independent draws of the starting values do not add up to a
     * total. The shares are proportional to the variances, as in conditioning on the total.
     *
     * <p>One member acts as the remainder: the one declared as the total minus the others, or else the largest. If its
     * {@code sd} is 0, it takes the whole correction. That {@code sd} means that it has no uncertainty of its own, not
     * that the other members are certain.
     */
    public void shareSurplus(int total, double[] states, double[] deviations, double[] shares) {
        int rest = members[total][0];
        double variance = 0;
        for (int i : members[total]) {
            rest = states[i] > states[rest] ? i : rest;
            variance += deviations[i] * deviations[i];
        }
        if (remainders[total] >= 0) rest = remainders[total];
        for (int i : members[total]) {
            shares[i] = deviations[rest] == 0 || variance == 0
                    ? (i == rest ? 1 : 0)
                    : deviations[i] * deviations[i] / variance;
        }
    }

    /** Makes the starting values add up to each total, by adjusting the largest one that the caller did not set. */
    void balance(double[] states, double[] chosen) {
        for (int total = 0; total < values.length; total++) {
            int largest = -1;
            for (int i : members[total]) {
                if (Double.isNaN(chosen[i]) && (largest < 0 || states[i] > states[largest])) largest = i;
            }
            double surplus = surplus(total, states);
            if (largest >= 0 && Math.abs(surplus) > 1e-14 * Math.abs(values[total])) states[largest] -= surplus;
        }
    }

    /** Throws if the starting values do not add up to a total. */
    void check(double[] states, List<String> names) {
        for (int total = 0; total < values.length; total++) {
            double surplus = surplus(total, states);
            if (Math.abs(surplus) <= 1e-8 * Math.abs(values[total])) continue;
            throw new IllegalArgumentException("the starting values in the total with `" + names.get(members[total][0])
                    + "` come to " + Maths.show(values[total] + surplus) + ", not " + Maths.show(values[total])
                    + "; leave one of them unset, and it takes the rest");
        }
    }
}
