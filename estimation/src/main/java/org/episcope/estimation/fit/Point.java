package org.episcope.estimation.fit;

/**
 * Values of the unknowns on their unconstrained scales, and the value of an {@link Objective} there.
 *
 * @param steps the number of steps that the ODE solver took in that evaluation, or 0 if they were not counted
 */
@SuppressWarnings("ArrayRecordComponent")
record Point(double[] z, double value, long steps) {
    /** The objective's value where the filter rejects the parameter values or diverges. */
    static final double IMPOSSIBLE = 1e100;

    Point(double[] z, double value) {
        this(z, value, 0);
    }

    boolean isPossible() {
        return value < IMPOSSIBLE;
    }
}
