package org.episcope.runtime.internal.kalman;

/** Is told each linear step of a filter's corrections, which is all that a smoother needs. The arrays are the filter's own. */
interface CorrectionListener {
    /**
     * The mean moves by {@code gain·cross}, and the covariance loses {@code precision·cross·crossᵀ}, where cross is
     * P·sensitivity.
     */
    void corrected(double[] sensitivity, double[] cross, double gain, double precision);

    /** One variable's error becomes a combination of all. */
    void combined(int variable, double[] weights);

    /** Each variable's error is multiplied by its factor. */
    void rescaled(double[] factors);
}
