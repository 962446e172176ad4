package org.episcope.runtime.internal.ode;

import org.episcope.runtime.internal.numerics.Discontinuities;
import org.jspecify.annotations.Nullable;

/**
 * Integrates a system with discontinuous equations. It stops at each time-dependent switch, each jump and each
 * breakpoint of an input. Between stops it locks the mode of every switch, so that the {@link Stepper} sees smooth
 * equations.
 */
public final class PiecewiseStepper {
    /** Stops allowed between two rows. */
    private static final int MOST_STOPS = 2_000_000;

    /**
     * A jump's amounts are computed this long after its time, so that a switch at the same time has already changed.
     */
    public static final double JUST_AFTER = 2e-9;

    public final Stepper smooth;

    private final SwitchedOde ode;
    private final Discontinuities model;
    private final TimeSwitches timeSwitches;
    private final @Nullable StateSwitches stateSwitches;

    /** Takes the system, its size, and the size up to which it may be stepped implicitly. */
    public PiecewiseStepper(SwitchedOde ode, Discontinuities model, int size, int mostImplicit) {
        this.ode = ode;
        this.model = model;
        timeSwitches = new TimeSwitches(model.modes(), model.timeSwitches(), model::timeModes);
        stateSwitches = model.modes().length > model.timeSwitches() ? new StateSwitches(ode, model, size) : null;
        smooth = new Stepper(stateSwitches == null ? ode : stateSwitches, size, mostImplicit);
    }

    /**
     * Integrates {@code y} from one time to another. A jump at {@code from} is applied, but a jump at {@code to} is
     * not.
     *
     * @param fixedStep the longest fixed step, or 0 for error control
     * @return the time reached, which is {@code to} unless the integration failed
     */
    public double advance(double from, double to, double[] y, double fixedStep) {
        if (model.isSmooth()) return smooth.advance(from, to, y, fixedStep);
        try {
            return piecewise(from, to, y, fixedStep);
        } finally {
            model.lock(false);
        }
    }

    private double piecewise(double from, double to, double[] y, double fixedStep) {
        double end = to - TimeSwitches.resolution(to);
        double jumpedUntil = from - TimeSwitches.resolution(from);
        double t = from;
        for (int stops = 0; t < to && stops < MOST_STOPS; stops++) {
            double after = t + TimeSwitches.resolution(t);
            double stop = model.layInputs(after);
            model.lock(false);
            if (model.markJumps(jumpedUntil, Math.min(after, end))) ode.jump(t + JUST_AFTER, y);
            jumpedUntil = after;
            stop = Math.min(stop, model.nextJump(after));
            stop = timeSwitches.lock(t, stop < end ? stop : to);
            model.lock(true);
            double reached;
            if (stateSwitches == null) {
                ode.enterModes(t, y);
                reached = smooth.advance(t, stop, y, fixedStep);
            } else {
                reached = stateSwitches.advance(smooth, t, stop, y, fixedStep);
            }
            if (reached != stop) return reached;
            ode.leaveModes(stop, y);
            t = stop;
        }
        return t;
    }
}
