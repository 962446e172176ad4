package org.episcope.runtime.internal.luenberger;

import org.episcope.runtime.internal.observer.PointLayout;

/**
 * The layout of a Luenberger observer. Its variables are the unclamped states, followed by the copies of states that
 * are driven by counts.
 *
 * @param hasPoles whether its gains come from poles, and not from {@code gain} lines
 * @param placesNumerically whether those gains have no formula, and are solved for at each step
 * @param checksPoles whether the poles depend on the signals, so that their sign must be checked at each row
 */
public record LuenbergerLayout(PointLayout point, boolean hasPoles, boolean placesNumerically, boolean checksPoles) {
    /** An estimate has diverged when it lies outside its range by this multiple of the size of the states. */
    public static final double RUNAWAY = 1e9;
}
