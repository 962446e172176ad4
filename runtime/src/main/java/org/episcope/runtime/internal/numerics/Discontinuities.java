package org.episcope.runtime.internal.numerics;

/**
 * The discontinuities of a model's equations, as a stepper sees them. A <em>switch</em> is a comparison or a
 * {@code floor}, and its <em>mode</em> is its value. While the modes are locked, the equations use the stored modes
 * instead of evaluating the switches, and so are smooth.
 */
public interface Discontinuities {
    /** Returns whether there are no switches, jumps or input timetables at which a stepper must stop. */
    boolean isSmooth();

    /** Returns the modes of the time-dependent switches, followed by those of the state-dependent switches. */
    double[] modes();

    /** Makes the equations use the stored modes if {@code locked}, and evaluate each switch otherwise. */
    void lock(boolean locked);

    /** Returns the number of switches in time. */
    int timeSwitches();

    /** Bounds the modes that the switches in time can have between two times. */
    void timeModes(double from, double to, double[] lowest, double[] highest);

    /** Computes the argument of each state-dependent switch: the value that it compares with 0 or rounds down. */
    void switchValues(double t, double[] variables, double[] values);

    /** Computes the time derivatives of those arguments, given the variables' rates. */
    void switchSlopes(double t, double[] variables, double[] rates, double[] slopes);

    /** Returns whether a switch on the states is a {@code floor}. */
    boolean isFloor(int stateSwitch);

    /** Returns the mode that a state-dependent switch has at a given value of its argument. */
    double modeAt(int stateSwitch, double value);

    /**
     * Sets each timetabled input to the linear segment that applies at a time, and returns when the first segment ends.
     */
    double layInputs(double time);

    /** Returns the time of the first jump at or after a time, or infinity. */
    double nextJump(double from);

    /**
     * Finds the jumps that first occur before {@code start} and do not repeat before it. Returns the latest of their
     * times, or minus infinity if there is none.
     */
    default double missedJump(double start) {
        return Double.NEGATIVE_INFINITY;
    }

    /** Marks the jumps from one time up to, but not including, another as due, and returns whether there is any. */
    boolean markJumps(double from, double to);
}
