package org.episcope.runtime.internal.kalman;

import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.numerics.Special;

/**
 * Finds a quantile of a mixture of a few distributions. Each is normal on a shifted log scale, with separate standard
 * deviations below and above its median. Its quantile at the normal score z is median + unit·expm1(z·deviation / unit).
 */
final class MixtureQuantile {
    /** The {@code unit} of a distribution that is normal on the untransformed scale. */
    static final double LINEAR = Double.POSITIVE_INFINITY;

    private final double[] weights = new double[Hypothesis.COUNT];
    private final double[] medians = new double[Hypothesis.COUNT];
    private final double[] units = new double[Hypothesis.COUNT];
    private final double[] below = new double[Hypothesis.COUNT];
    private final double[] above = new double[Hypothesis.COUNT];
    private int count;

    /** Begins a new mixture. */
    void clear() {
        count = 0;
    }

    /** Adds a distribution, with its standard deviations below and above the median. */
    void add(double weight, double median, double unit, double deviationBelow, double deviationAbove) {
        weights[count] = weight;
        medians[count] = median;
        units[count] = unit;
        below[count] = deviationBelow;
        above[count++] = deviationAbove;
    }

    /**
     * Returns the mixture's quantile at the normal score z. It lies between the components' quantiles at that score.
     */
    double at(double z) {
        double low = Double.POSITIVE_INFINITY;
        double high = Double.NEGATIVE_INFINITY;
        for (int k = 0; k < count; k++) {
            double change = z * (z < 0 ? below[k] : above[k]);
            double own = medians[k] + (units[k] == LINEAR ? change : units[k] * Maths.expm1(change / units[k]));
            low = Math.min(low, own);
            high = Math.max(high, own);
        }
        if (!(low < high)) return low;
        double level = Special.normalBelow(z);
        double missLow = distribution(low) - level;
        double missHigh = distribution(high) - level;
        if (missLow >= 0) return low;
        // The Illinois method: regula falsi, with the residual of an endpoint halved when it is kept twice in a row.
        for (int round = 0, side = 0; round < 100 && high - low > 1e-9 * Math.abs(high); round++) {
            double middle = low + (high - low) * Maths.clamp(missLow / (missLow - missHigh), 0.001, 0.999);
            double miss = distribution(middle) - level;
            if (Math.abs(miss) < 1e-9) return middle;
            if (miss < 0) {
                low = middle;
                missLow = miss;
                if (side < 0) missHigh /= 2;
            } else {
                high = middle;
                missHigh = miss;
                if (side > 0) missLow /= 2;
            }
            side = miss < 0 ? -1 : 1;
        }
        return high;
    }

    /** Returns the mixture's cumulative distribution function at a value. */
    private double distribution(double value) {
        double sum = 0;
        for (int k = 0; k < count; k++) {
            double change = value - medians[k];
            if (change <= -units[k]) continue;
            double scaled = units[k] == LINEAR ? change : units[k] * Maths.log1p(change / units[k]);
            double deviation = change < 0 ? below[k] : above[k];
            sum += weights[k] * (deviation > 0 ? Special.normalBelow(scaled / deviation) : change < 0 ? 0 : 1);
        }
        return sum;
    }
}
