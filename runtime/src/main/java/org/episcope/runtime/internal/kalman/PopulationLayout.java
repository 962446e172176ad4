package org.episcope.runtime.internal.kalman;

import java.util.List;

/**
 * The populations in a Kalman filter's model. A population is a set of compartments that are connected by flows, and is
 * identified by the index of its first state.
 *
 * @param populations the population of each variable; a counter or a delay has that of the flow which it follows
 * @param compartments the states that hold people, which excludes delays, signed states and states with their own
 *     equations
 * @param entered the populations that a flow or a jump enters from outside
 * @param unlimited the populations that a jump replenishes, so that the flows' rates do not limit how many can be
 *     counted
 * @param counterSources for each counter, the state that its flow leaves, or -1
 * @param conserved the sets of variables whose sum the outbreak does not change, such as a closed population
 */
public record PopulationLayout(
        List<Integer> populations,
        List<Integer> compartments,
        List<Integer> entered,
        List<Integer> unlimited,
        List<Integer> counterSources,
        List<List<Integer>> conserved) {}
