package org.episcope.runtime.internal.observer;

/** The capability of an observer that bounds each output over a whole row, a count included. */
public interface RowBounds {
    /** Fills in the least and the most that each output's true value can have been in the last row. */
    void fill(double[] least, double[] most);
}
