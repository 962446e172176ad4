package org.episcope.runtime.internal.particle;

import java.util.List;

/**
 * How the flows of a random model differ from plain independent exits.
 *
 * @param levelCount how many levels of environmental noise there are; the first is the block's own
 * @param levels the position of each flow's level, or -1
 * @param echoed for each flow, the one whose people it repeats, or -1
 * @param reversible the flows whose rate may be negative, which then move people backwards
 * @param proportional those of them whose rate is 0 while their source is empty
 * @param leaving groups of flows that take people out of a declared total
 * @param replacing for each such group, the flows that bring in one person for each who leaves
 */
public record PassageLayout(
        int levelCount,
        List<Integer> levels,
        List<Integer> echoed,
        List<Integer> reversible,
        List<Integer> proportional,
        List<List<Integer>> leaving,
        List<List<Integer>> replacing) {}
