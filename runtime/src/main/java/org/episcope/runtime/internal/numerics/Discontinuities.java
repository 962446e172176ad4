package org.episcope.runtime.internal.numerics;

/**
 * Where a system's equations jump, as a model shows it to a stepper. A switch is a comparison or a {@code floor}, and its
 * mode is its value. While modes are locked the equations use them in place of the switches, and so are smooth.
 */
public interface Discontinuities {
    /** Returns whether there is nothing to stop for, as the inputs stand now. */
    boolean isSmooth();

    /** Returns the modes: of the switches in time, and then of those on the states. */
    double[] modes();

    /** Has the equations use the modes, or go back to deciding each switch themselves. */
    void lock(boolean locked);

    /** Returns the number of switches in time. */
    int timeSwitches();

    /** Bounds the modes that the switches in time can have between two times. */
    void timeModes(double from, double to, double[] lowest, double[] highest);

    /** Computes what each switch on the states compares with 0, or takes the floor of. */
    void switchValues(double t, double[] variables, double[] values);

    /** Computes how fast those values change, given the variables' rates. */
    void switchSlopes(double t, double[] variables, double[] rates, double[] slopes);

    /** Returns whether a switch on the states is a {@code floor}. */
    boolean isFloor(int stateSwitch);

    /** Returns the mode of a switch on the states at one of its values. */
    double modeAt(int stateSwitch, double value);

    /** Lays the inputs that have a timetable from a time on, and returns the next time at which one changes course. */
    double layInputs(double time);

    /** Returns the time of the first jump at or after a time, or infinity. */
    double nextJump(double from);

    /** Returns the first time of the latest jump that is before a start and has not been repeated by then, or minus infinity. */
    default double missedJump(double start) {
        return Double.NEGATIVE_INFINITY;
    }

    /** Marks the jumps from one time up to, but not including, another as due, and returns whether there is any. */
    boolean markJumps(double from, double to);
}
