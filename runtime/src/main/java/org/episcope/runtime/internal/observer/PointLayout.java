package org.episcope.runtime.internal.observer;

import java.util.List;

/**
 * The layout that the observers of a single point share.
 *
 * @param corrected the states from which a change reaches an output; the rest are only carried along
 * @param observabilityIndices for each output, how many of its derivatives are needed to show the corrected states
 */
public record PointLayout(List<Integer> corrected, List<Integer> observabilityIndices, RebuiltLayout rebuilt) {}
