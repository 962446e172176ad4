package org.episcope.estimation.estimate;

import java.util.List;

/**
 * Computes the median and 95% interval of a mixture of runs. Each run supplies only its own median and 95% interval.
 * Its distribution is approximated by a two-piece normal, with a separate standard deviation on each side of the
 * median, on the log scale if the interval is not negative.
 */
final class MixedIntervals {
    /** The search for a quantile stops when the log-odds of its level are within this distance of the target. */
    private static final double TOLERANCE = 1e-4;

    private static final double Z = 1.959963984540054;
    private static final double[] LEVELS = {0.5, 0.025, 0.975};

    private final List<Integer> shares;
    private final double[] weights;
    private final double[] medians;

    /**
     * The standard deviations, indexed by side (0 below the median, 1 above) and then by run. {@code isLogarithmic}
     * says which of them are on the log scale.
     */
    private final double[][] deviations;

    private final boolean[][] isLogarithmic;
    private final double[] logMedians;
    private double shift;

    /** Creates a mixture in which each run has the given integer weight. */
    MixedIntervals(List<Integer> shares) {
        this.shares = shares;
        weights = new double[shares.size()];
        medians = new double[weights.length];
        logMedians = new double[weights.length];
        deviations = new double[2][weights.length];
        isLogarithmic = new boolean[2][weights.length];
    }

    /**
     * Computes the mixture's median, lower limit and upper limit for the three columns that start at {@code at}. The
     * results are NaN if most of the weight is on runs that have no interval.
     *
     * @param added the offset that is added to a value before its logarithm is taken: 1 for a count, and otherwise 0
     */
    void mix(double[][] rows, int at, double added, double[] mixed) {
        shift = added;
        double total = 0;
        double all = 0;
        for (int k = 0; k < rows.length; k++) {
            double[] row = rows[k];
            all += shares.get(k);
            weights[k] = Double.isNaN(row[at] + row[at + 1] + row[at + 2]) ? 0 : shares.get(k);
            total += weights[k];
            medians[k] = row[at];
            logMedians[k] = Math.log(row[at] + shift);
            for (int side = 0; side < 2; side++) {
                double end = row[at + 1 + side];
                isLogarithmic[side][k] = row[at + 1] >= 0 && Math.min(row[at], end) + shift > 0;
                deviations[side][k] =
                        Math.abs(isLogarithmic[side][k] ? Math.log(end + shift) - logMedians[k] : end - row[at]) / Z;
            }
        }
        for (int k = 0; k < rows.length; k++) weights[k] /= total;
        for (int part = 0; part < 3; part++)
            mixed[at + part] = 2 * total < all ? Double.NaN : quantile(rows, at + part, LEVELS[part]);
    }

    /**
     * Finds a quantile of the mixture by the Illinois variant of regula falsi. The root is bracketed by the smallest
     * and the largest of the runs' own quantiles at that level.
     */
    private double quantile(double[][] rows, int column, double level) {
        double low = Double.POSITIVE_INFINITY;
        double high = Double.NEGATIVE_INFINITY;
        for (int k = 0; k < rows.length; k++) {
            if (weights[k] == 0) continue;
            low = Math.min(low, rows[k][column]);
            high = Math.max(high, rows[k][column]);
        }
        if (!(high > low)) return low;
        double target = Math.log(level / (1 - level));
        double below = logOdds(low) - target;
        if (below >= 0) return low;
        double above = logOdds(high) - target;
        for (int round = 0, side = 0; round < 60 && above > 0 && high - low > 1e-9 * Math.abs(high); round++) {
            double next = low + (high - low) * below / (below - above);
            double miss = logOdds(next) - target;
            if (Math.abs(miss) < TOLERANCE) return next;
            if (miss < 0) {
                low = next;
                below = miss;
                if (side < 0) above /= 2;
            } else {
                high = next;
                above = miss;
                if (side > 0) below /= 2;
            }
            side = miss < 0 ? -1 : 1;
        }
        return high;
    }

    /** Returns the log-odds that the mixture lies at or below a value. */
    private double logOdds(double value) {
        double log = Math.log(Math.max(0, value + shift));
        double sum = 0;
        for (int k = 0; k < weights.length; k++) {
            if (weights[k] == 0) continue;
            int side = value < medians[k] ? 0 : 1;
            double distance = isLogarithmic[side][k] ? log - logMedians[k] : value - medians[k];
            sum += weights[k] * (deviations[side][k] > 0 ? normalBelow(distance / deviations[side][k]) : side);
        }
        return Math.log((sum + 1e-6) / (1 - sum + 1e-6));
    }

    /**
     * Returns the standard normal distribution function, by Abramowitz and Stegun's formula 26.2.17. That is accurate
     * to 1e-7, and many times faster than a full-precision method.
     */
    private static double normalBelow(double z) {
        double t = 1 / (1 + 0.2316419 * Math.abs(z));
        double tail = Math.exp(-z * z / 2)
                * 0.3989422804014327
                * t
                * (0.319381530 + t * (-0.356563782 + t * (1.781477937 + t * (-1.821255978 + t * 1.330274429))));
        return z < 0 ? tail : 1 - tail;
    }
}
