package org.episcope.runtime.internal.particle;

import java.util.List;

/**
 * The ways in which a stochastic model's flows differ from independent random exits.
 *
 * @param levelCount the number of distinct intensities of environmental noise; the first is the observer's own setting
 * @param levels for each flow, the index of its noise intensity, or -1
 * @param echoed for each flow, the flow whose random count it copies instead of being drawn itself, or -1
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
