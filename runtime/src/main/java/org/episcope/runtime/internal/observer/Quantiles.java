package org.episcope.runtime.internal.observer;

/**
 * The capability of a filter that can give any quantile, not only the limits of its 95% interval. A level is given as a
 * normal score z; for example, z = 1.96 asks for the 97.5% quantile. Quantiles never decrease as z increases.
 */
public interface Quantiles {
    /** Returns a quantile of an output's one-step-ahead prediction for the last row, reporting noise included. */
    double ofOutput(int output, double z);

    /** Returns a quantile of a state, tracked parameter or derived value, by its position among the estimates. */
    double ofEstimate(int index, double z);
}
