package org.episcope.runtime.internal.observer;

import java.util.List;

/** The capability of an observer that makes no predictions, but can evaluate its outputs at its current estimate. */
public interface OutputEstimates {
    /**
     * Fills in lower and upper bounds on each output, with a count as its rate. They are equal for a point estimate.
     */
    void fill(double[] least, double[] most);

    /** Returns the states that the data correct directly; none if the estimate is not a point. */
    List<Integer> correctedStates();
}
