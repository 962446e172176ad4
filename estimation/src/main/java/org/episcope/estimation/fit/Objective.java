package org.episcope.estimation.fit;

/** A function to minimize: the negative logarithm of a likelihood or of a posterior density. Several threads may call it. */
interface Objective {
    /** Returns the number of unknowns. */
    int size();

    /** Returns whether the values are Monte Carlo estimates, each with an error of its own. */
    default boolean isNoisy() {
        return false;
    }

    /** Evaluates the function. */
    Point at(double[] z);

    /** Evaluates a rival of a known point. If that takes far more work than the known point did, it may be given up as impossible. */
    default Point rivalOf(Point known, double[] z) {
        return at(z);
    }
}
