package org.episcope.runtime.internal.ode;

import org.episcope.runtime.internal.numerics.Maths;

/** A system of differential equations, as the steppers see it. */
public interface Ode {
    /** Computes the rate of change of each value. */
    void derivatives(double t, double[] y, double[] rates);

    /** Fills in each value's absolute error tolerance for a step. */
    void allowedError(double[] before, double[] after, double[] allowed);

    /** Returns a step's largest ratio of error to tolerance, or NaN if any is NaN. It may overwrite {@code spare}. */
    default double errorRatio(double[] before, double[] after, double[] errors, double[] spare) {
        allowedError(before, after, spare);
        return Maths.largestRatio(errors, spare, errors.length);
    }

    /**
     * Called after each accepted step. It may change the values, for example to clamp them to their ranges.
     *
     * @return whether it changed them
     */
    boolean settle(double t, double[] y);

    /** Returns whether the stepper must stop after the step that was just passed to {@link #settle}. */
    default boolean isInterrupted() {
        return false;
    }

    /**
     * Returns a step length up to which the step just tried is accepted whatever its error, because the equations are
     * discontinuous within it. The default, 0, forces no step.
     */
    default double forcedStep() {
        return 0;
    }

    /** Returns how many of the Jacobian's first columns {@link #writeJacobian} leaves incomplete. */
    default int columnsToDifference() {
        return Integer.MAX_VALUE;
    }

    /**
     * Overwrites a finite-difference Jacobian, stored row by row, with the entries that generated code gives exactly.
     */
    default void writeJacobian(double t, double[] y, double[] jacobian) {}
}
