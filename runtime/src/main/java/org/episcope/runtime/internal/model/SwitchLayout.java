package org.episcope.runtime.internal.model;

import java.util.List;

/**
 * The discontinuities in a generated class's equations. A <em>switch</em> is a comparison or a rounding down, and its
 * <em>mode</em> is its current value: 0 or 1 for a comparison, and a whole number for a floor. The modes of the
 * time-dependent switches come first, followed by those of the state-dependent switches.
 *
 * @param inTime how many switches depend on the time, parameters and inputs alone
 * @param onStates how many switches depend on the integrated variables
 * @param floors the positions, among the state-dependent switches, of the floors; the others compare a value with 0
 * @param inclusive the positions, among the state-dependent switches, of the comparisons that are true at exactly 0
 * @param jumps the number of jumps, which move an amount instantaneously
 */
public record SwitchLayout(int inTime, int onStates, List<Integer> floors, List<Integer> inclusive, int jumps) {
    /** The layout of smooth equations. */
    public static final SwitchLayout NONE = new SwitchLayout(0, 0, List.of(), List.of(), 0);
}
