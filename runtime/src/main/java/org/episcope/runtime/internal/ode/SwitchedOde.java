package org.episcope.runtime.internal.ode;

/** A system whose equations may be discontinuous, and whose values may jump. */
public interface SwitchedOde extends Ode {
    /**
     * How to handle chattering, where the equations on both sides of a state-dependent switch point back towards it.
     */
    enum Chatter {
        /**
         * Slide along the switching surface, with the convex combination of both sides that stays on it (Filippov
         * 1988).
         */
        SLIDE,
        /**
         * Same as {@link #SLIDE}, but never step with a mode that may be wrong, since guaranteed bounds depend on it.
         */
        SLIDE_OR_FAIL,
        /**
         * Stay on each side for a short time. This is for systems whose rates do not give the speed of the switch's
         * argument.
         */
        DWELL
    }

    /** Returns how this system handles chattering. */
    default Chatter chatter() {
        return Chatter.SLIDE;
    }

    /**
     * Returns the variables that the state-dependent switches read. They are {@code y} itself, unless the system is
     * integrated in other coordinates.
     */
    default double[] switchVariables(double t, double[] y) {
        return y;
    }

    /** Same as {@link #switchVariables}, for use before the modes have been chosen. */
    default double[] variablesOnEntry(double t, double[] y) {
        return y;
    }

    /** Makes the jumps that are due. */
    default void jump(double t, double[] y) {}

    /** Called before the modes or the inputs change, while the old ones still apply. */
    default void leaveModes(double t, double[] y) {}

    /** Called after the modes or the inputs have changed. */
    default void enterModes(double t, double[] y) {}
}
