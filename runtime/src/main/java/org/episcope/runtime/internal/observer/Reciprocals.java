package org.episcope.runtime.internal.observer;

import java.util.List;

/**
 * The derived values of the form constant / d, where the derived value d can change sign. An example is the doubling
 * time, log 2 / growth rate. Linearization fails near d = 0, so the interval of such a value is computed by
 * transforming the interval of d.
 *
 * @param divisors for each derived value, the position of its divisor among the derived values, or -1
 */
public record Reciprocals(List<Integer> divisors) {
    /** Returns constant / quantile, or an infinity if the divisor's quantile and its median differ in sign. */
    public static double of(double constant, double median, double quantile) {
        return quantile * median > 0 ? constant / quantile : Math.copySign(Double.POSITIVE_INFINITY, constant * median);
    }
}
