package org.episcope.runtime.internal.ode;

/** A system whose equations may jump, and whose values may too. */
public interface SwitchedOde extends Ode {
    /** What to do when the equations on both sides of a switch on the states lead back to it. */
    enum Chatter {
        /** Follow the switch, by the mixture of both sides that stays on it (Filippov 1988). */
        SLIDE,
        /** As {@link #SLIDE}, but never take a step on a side that may be the wrong one, since bounds rest on it. */
        SLIDE_OR_FAIL,
        /** Stay on each side for a short while, where the rates do not say how fast the switch is approached. */
        DWELL
    }

    /** Returns this system's way. */
    default Chatter chatter() {
        return Chatter.SLIDE;
    }

    /** Returns the variables that the switches on the states read, which are the values unless those are coordinates. */
    default double[] switchVariables(double t, double[] y) {
        return y;
    }

    /** Returns those variables at a time when the modes are yet to be chosen. */
    default double[] variablesOnEntry(double t, double[] y) {
        return y;
    }

    /** Makes the jumps that are due. */
    default void jump(double t, double[] y) {}

    /** Is called before the modes or the inputs change, while the old ones hold. */
    default void leaveModes(double t, double[] y) {}

    /** Is called after they have changed. */
    default void enterModes(double t, double[] y) {}
}
