package org.episcope.runtime.internal.observer;

import java.util.List;

/**
 * The layout shared by the observers that give only a point estimate: the high-gain and Luenberger observers.
 *
 * @param corrected the states that affect an output, and so can be corrected; the others are integrated without
 *     correction
 * @param observabilityIndices for each output, how many of its derivatives are needed to determine the corrected states
 */
public record PointLayout(List<Integer> corrected, List<Integer> observabilityIndices, RebuiltLayout rebuilt) {}
