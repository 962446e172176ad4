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

    /**
     * Evaluates a point that is to be compared with a {@code known} one. If the evaluation takes far more work than
     * that of the known point did, it may be abandoned and reported as {@link Point#IMPOSSIBLE}.
     */
    default Point atOrAbandon(Point known, double[] z) {
        return at(z);
    }
}
