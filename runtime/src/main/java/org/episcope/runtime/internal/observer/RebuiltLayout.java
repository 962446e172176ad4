package org.episcope.runtime.internal.observer;

import java.util.List;

/**
 * What an observer rebuilds from counts, by {@code measure y from cases}.
 *
 * @param outputs the positions of the outputs whose signal is rebuilt
 * @param states the states of which it integrates a copy, driven by the counts
 */
public record RebuiltLayout(List<Integer> outputs, List<Integer> states) {}
