package org.episcope.runtime.internal.observer;

import java.util.List;

/**
 * An observer's signals, and what it rebuilds from counts by {@code measure y from cases}.
 *
 * @param sources for each signal, the output whose values give it; several may be rebuilt from one count
 * @param signals the positions of the signals that are rebuilt
 * @param states the states of which it integrates a copy, driven by the counts
 * @param rowFactors how many factors outside its counts change with time, and so are fixed at each row
 */
public record RebuiltLayout(List<Integer> sources, List<Integer> signals, List<Integer> states, int rowFactors) {}
