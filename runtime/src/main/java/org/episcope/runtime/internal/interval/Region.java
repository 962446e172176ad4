package org.episcope.runtime.internal.interval;

import java.util.Arrays;

/** Bounds on each variable, and on some sums of variables. */
final class Region {
    /** A relative margin that covers floating-point rounding in sums. */
    static final double ROUNDING = 1e-13;

    final double[] low;
    final double[] high;

    private final int variables;
    private final int[][] sums;

    /**
     * Extra sums, one over the stages of each compartment at the start. Only {@link #most} uses their bounds, and they
     * are not saved.
     */
    final int[][] groups;

    final double[] groupLow;
    final double[] groupHigh;

    Region(int variables, int[][] sums, int[]... groups) {
        this.groups = groups;
        groupLow = new double[groups.length];
        groupHigh = new double[groups.length];
        this.variables = variables;
        this.sums = sums;
        low = new double[variables + sums.length];
        high = new double[low.length];
    }

    /** Multiplies bounds, so that 0 times infinity is 0. */
    static double times(double a, double b) {
        return a == 0 || b == 0 ? 0 : a * b;
    }

    /** Takes the bounds from a place in an array of regions. */
    void load(double[] regions, int index) {
        System.arraycopy(regions, 2 * index * low.length, low, 0, low.length);
        System.arraycopy(regions, (2 * index + 1) * low.length, high, 0, low.length);
    }

    void save(double[] regions, int index) {
        System.arraycopy(low, 0, regions, 2 * index * low.length, low.length);
        System.arraycopy(high, 0, regions, (2 * index + 1) * low.length, low.length);
    }

    /** Widens a region in an array until it holds this one. */
    void addTo(double[] regions, int index) {
        for (int q = 0, at = 2 * index * low.length; q < low.length; q++, at++) {
            regions[at] = Math.min(regions[at], low[q]);
            regions[at + low.length] = Math.max(regions[at + low.length], high[q]);
        }
    }

    void fill(double least, double most) {
        Arrays.fill(low, least);
        Arrays.fill(high, most);
    }

    /** Narrows the bounds on one quantity. A limit that is NaN is ignored. */
    void narrow(int quantity, double least, double most) {
        if (least > low[quantity]) low[quantity] = least;
        if (most < high[quantity]) high[quantity] = most;
    }

    boolean isEmpty() {
        for (int q = 0; q < low.length; q++) {
            if (low[q] > high[q]) return true;
        }
        return false;
    }

    /** Narrows each sum by its members, and each member by its sums. */
    void reconcile() {
        for (int round = 0; round < Math.min(2, sums.length); round++) {
            for (int s = 0, q = variables; s < sums.length; s++, q++) {
                narrow(q, add(low, s, -1, -1), add(high, s, -1, 1));
                for (int i : sums[s]) {
                    double slack = ROUNDING * Math.min(Math.abs(low[q]), Math.abs(high[q]));
                    narrow(i, low[q] - add(high, s, i, 1) - slack, high[q] - add(low, s, i, -1) + slack);
                }
            }
        }
    }

    /**
     * Adds the given bounds of a sum's members, leaving out {@code except}, and rounds down ({@code side} -1) or up.
     */
    private double add(double[] ends, int sum, int except, int side) {
        double total = 0;
        for (int i : sums[sum]) total += i == except ? 0 : ends[i] + side * ROUNDING * Math.abs(ends[i]);
        return total;
    }

    /** Sets a variable to 0, and takes it out of its sums. */
    void clear(int variable) {
        for (int s = 0, q = variables; s < sums.length; s++, q++) {
            for (int i : sums[s]) {
                if (i != variable) continue;
                low[q] = Double.isFinite(high[i]) ? low[q] - high[i] : Double.NEGATIVE_INFINITY;
                high[q] -= low[i];
            }
        }
        low[variable] = 0;
        high[variable] = 0;
    }

    /**
     * Returns an upper bound on a weighted sum of the variables, and overwrites the weights. A common multiple can be
     * subtracted from the weights of a sum's members and bounded through the sum's own bounds instead. The best such
     * multiple is one of those weights.
     */
    double most(double[] weights) {
        double most = 0;
        double size = 0;
        for (int s = -groups.length; s < sums.length; s++) {
            double part = s < 0
                    ? takeOut(groups[-1 - s], groupLow[-1 - s], groupHigh[-1 - s], weights)
                    : takeOut(sums[s], low[variables + s], high[variables + s], weights);
            most += part;
            size += Math.abs(part);
        }
        for (int i = 0; i < variables; i++) {
            most += most(i, weights[i]);
            size += Math.abs(most(i, weights[i]));
        }
        return most + 100 * ROUNDING * size;
    }

    /** Subtracts the best multiple of a sum from its members' weights, and returns an upper bound on that multiple. */
    private double takeOut(int[] members, double lowest, double highest, double[] weights) {
        double best = 0;
        double least = mostOfMembers(members, weights, 0);
        for (int i : members) {
            double bound =
                    times(weights[i], weights[i] > 0 ? highest : lowest) + mostOfMembers(members, weights, weights[i]);
            if (bound < least) {
                least = bound;
                best = weights[i];
            }
        }
        for (int i : members) weights[i] -= best;
        return times(best, best > 0 ? highest : lowest);
    }

    private double mostOfMembers(int[] members, double[] weights, double takenOut) {
        double most = 0;
        for (int i : members) most += most(i, weights[i] - takenOut);
        return most;
    }

    private double most(int quantity, double weight) {
        return times(weight, weight > 0 ? high[quantity] : low[quantity]);
    }
}
