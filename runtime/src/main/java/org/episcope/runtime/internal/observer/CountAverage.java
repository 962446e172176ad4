package org.episcope.runtime.internal.observer;

import java.util.Arrays;
import org.episcope.runtime.internal.numerics.Maths;

/**
 * A running average of a point observer's estimates, which the observer falls back on when counts are too small to be
 * informative. The observer's own estimate follows the noise in the counts, and forgets earlier data within a few rows.
 * The average is propagated by the model, and at each row moves towards the observer's estimate in proportion to that
 * row's share of the cases.
 */
final class CountAverage {
    /**
     * A count is too small if it is below a quarter of the largest so far. That threshold is clamped to these limits.
     */
    private static final double ALWAYS_FEW = 5;

    private static final double NEVER_FEW = 20;

    /** A row's weight is this multiple of its share of the cases, so that early rows and the initial estimate fade. */
    private static final double FORGETTING = 3;

    /** The cumulative number of cases is capped at this multiple of the largest count, which limits the memory. */
    private static final double MOST_ROWS = 50;

    private static final int PEAK = 0;
    private static final int CASES = 1;

    /** The states, followed by the copies of states that are driven by counts. */
    final double[] estimate;

    final double[] history = new double[2];

    CountAverage(int size) {
        estimate = new double[size];
    }

    /**
     * Returns a row's largest count, or -1 if the row is empty. Returns NaN if any value is not a whole number, since
     * such data are noise-free or are not counts of people.
     */
    static double largestCount(double[] row) {
        double largest = -1;
        for (double value : row) {
            if (!Double.isNaN(value)) largest = Math.max(largest, value == Math.rint(value) ? value : Double.NaN);
        }
        return largest;
    }

    void restart(double[] from) {
        System.arraycopy(from, 0, estimate, 0, estimate.length);
        Arrays.fill(history, 0);
    }

    boolean isFew(double count) {
        return count >= 0 && count < Maths.clamp(history[PEAK] / 4, ALWAYS_FEW, NEVER_FEW);
    }

    /** Moves towards the observer's estimate after a row that corrected it. */
    void approach(double[] observed, double count) {
        history[PEAK] = Math.max(history[PEAK], count);
        history[CASES] = Math.min(history[CASES] + count, MOST_ROWS * history[PEAK]);
        double weight = Math.min(1, FORGETTING * count / history[CASES]);
        for (int i = 0; i < estimate.length; i++) estimate[i] += weight * (observed[i] - estimate[i]);
    }

    /**
     * Copies the observer's estimate after a row without correction. It also discounts the past cases, so that a new
     * wave after a long lull gets its full weight.
     */
    void coastedTo(double[] coasted) {
        System.arraycopy(coasted, 0, estimate, 0, estimate.length);
        history[CASES] *= 0.9;
    }
}
