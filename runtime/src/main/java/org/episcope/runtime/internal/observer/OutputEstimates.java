package org.episcope.runtime.internal.observer;

import java.util.List;

/** The capability of an observer that does not predict its outputs, but can say what its estimate makes of them. */
public interface OutputEstimates {
    /** Fills in the least and the most of each output now, with a count as its rate. They are equal for a point. */
    void fill(double[] least, double[] most);

    /** Returns the states that the data correct directly; none if the estimate is not a point. */
    List<Integer> correctedStates();
}
