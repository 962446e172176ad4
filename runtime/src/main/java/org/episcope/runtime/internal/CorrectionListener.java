package org.episcope.runtime.internal;

/** Hears each linear step of a filter's corrections, which is all that a smoother needs. The arrays are the filter's own. */
public interface CorrectionListener {
    /** The mean moves by {@code pull·cross}, and the covariance loses {@code precision·cross·crossᵀ}, where cross is P·row. */
    void corrected(double[] row, double[] cross, double pull, double precision);

    /** One variable's error becomes a combination of all. */
    void combined(int variable, double[] weights);

    /** Each variable's error is multiplied by its factor. */
    void rescaled(double[] factors);
}
