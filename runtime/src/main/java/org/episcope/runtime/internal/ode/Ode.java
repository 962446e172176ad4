package org.episcope.runtime.internal.ode;

import org.episcope.runtime.internal.numerics.Maths;

/** A system of differential equations, as the steppers see it. */
public interface Ode {
    /** Computes the rate of change of each value. */
    void derivatives(double t, double[] y, double[] rates);

    /** Fills in the absolute error that each value may take on in a step. */
    void allowedError(double[] before, double[] after, double[] allowed);

    /** Returns the largest of a step's errors over its allowance, or NaN if any is NaN. It may write over {@code spare}. */
    default double errorRatio(double[] before, double[] after, double[] errors, double[] spare) {
        allowedError(before, after, spare);
        return Maths.largestRatio(errors, spare, errors.length);
    }

    /**
     * Is shown each accepted step, and may change the values.
     *
     * @return whether it changed them
     */
    boolean settle(double t, double[] y);

    /** Returns whether the stepper must return after the step just settled. */
    default boolean isInterrupted() {
        return false;
    }

    /** Returns a length at which the step just tried is taken whatever its error, because the equations jump within it. */
    default double forcedStep() {
        return 0;
    }

    /** Returns how many of the Jacobian's first columns {@link #writeJacobian} leaves incomplete. */
    default int columnsToDifference() {
        return Integer.MAX_VALUE;
    }

    /** Writes what generated code knows of the Jacobian over a matrix of finite differences, row by row. */
    default void writeJacobian(double t, double[] y, double[] jacobian) {}
}
