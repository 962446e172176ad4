package org.episcope.runtime.internal.observer;

import java.util.Arrays;

/** The ranges of the censored values in the current row. The row's array of exact values has NaN in their place. */
public final class CensoredValues {
    /** The ends of each output's range; NaN unless it is censored. */
    public final double[] low;

    public final double[] high;

    final double[] exact;

    CensoredValues(int outputs) {
        low = new double[outputs];
        high = new double[outputs];
        exact = new double[outputs];
        clear();
    }

    public boolean has(int output) {
        return !Double.isNaN(low[output]);
    }

    /** Sorts a row into exact values and ranges. */
    void read(double[] lower, double[] upper) {
        for (int j = 0; j < exact.length; j++) {
            boolean isRange = lower[j] < upper[j] && !(Double.isInfinite(lower[j]) && Double.isInfinite(upper[j]));
            exact[j] = lower[j] == upper[j] ? lower[j] : Double.NaN;
            low[j] = isRange ? lower[j] : Double.NaN;
            high[j] = isRange ? upper[j] : Double.NaN;
        }
    }

    void clear() {
        Arrays.fill(low, Double.NaN);
        Arrays.fill(high, Double.NaN);
    }
}
