package org.episcope.runtime.internal.observer;

/** The capability of an observer that bounds each output of a row, including a count's total over its period. */
public interface RowBounds {
    /** Fills in lower and upper bounds on each output's true value in the last row. */
    void fill(double[] least, double[] most);
}
