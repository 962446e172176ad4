package org.episcope.runtime.internal.model;

import java.util.List;

/**
 * The places at which a class's equations jump. Each switch has a mode, which is the value of a comparison, 0 or 1, or of
 * rounding down. The modes of the switches in time come first, and then those of the switches on the states.
 *
 * @param inTime how many switches depend on the time, parameters and inputs alone
 * @param onStates how many depend on what is integrated
 * @param floors the positions among those of the ones that round down; the rest compare a value with 0
 * @param inclusive the positions among those of the comparisons that hold at 0 itself
 * @param jumps how many instant moves there are
 */
public record SwitchLayout(int inTime, int onStates, List<Integer> floors, List<Integer> inclusive, int jumps) {
    /** The layout of smooth equations. */
    public static final SwitchLayout NONE = new SwitchLayout(0, 0, List.of(), List.of(), 0);
}
