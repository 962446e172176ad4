package org.episcope.runtime.internal.interval;

import java.util.List;
import org.episcope.runtime.internal.observer.RebuiltLayout;

/**
 * The layout of an interval observer that follows signals.
 *
 * @param statesInOutputs the states that each output depends on
 * @param totals the states of each declared total, and then of each other closed population
 */
public record IntervalLayout(RebuiltLayout rebuilt, List<List<Integer>> statesInOutputs, List<List<Integer>> totals) {
    /** The offset of the setting that is 1 if each sample tightens the box. */
    public static final int TIGHTEN = 1;

    /** The offset of the tolerance in the settings. */
    public static final int TOLERANCE = 2;
}
