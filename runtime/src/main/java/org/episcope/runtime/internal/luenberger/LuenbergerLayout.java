package org.episcope.runtime.internal.luenberger;

import org.episcope.runtime.internal.observer.PointLayout;

/**
 * The layout of a Luenberger observer. Its variables are the states, unclamped, and then the copies that are rebuilt from
 * counts.
 *
 * @param hasPoles whether its gains come from poles, and not from {@code gain} lines
 * @param placesNumerically whether those gains have no formula, and are solved for at each step
 * @param checksPoles whether the poles depend on the signals, so that each row must find them negative
 */
public record LuenbergerLayout(PointLayout point, boolean hasPoles, boolean placesNumerically, boolean checksPoles) {
    /** An estimate this many times the size of the states outside its range has run away. */
    public static final double RUNAWAY = 1e9;
}
