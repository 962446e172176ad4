package org.episcope.runtime.internal.observer;

import java.util.List;

/**
 * An observer's signals, including those that it reconstructs from counts, as in {@code measure y from cases}.
 *
 * @param sources for each signal, the output whose values give it; several may be rebuilt from one count
 * @param signals the positions of the signals that are rebuilt
 * @param states the states of which the observer integrates a second copy, driven by the reported counts
 * @param rowFactors how many time-varying factors multiply the counts; each is evaluated once per row
 */
public record RebuiltLayout(List<Integer> sources, List<Integer> signals, List<Integer> states, int rowFactors) {}
