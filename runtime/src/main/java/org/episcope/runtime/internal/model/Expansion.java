package org.episcope.runtime.internal.model;

import java.util.List;
import org.episcope.runtime.Description;

/**
 * Maps the compartments that the modeller declared to the states that result from expanding stages and delays. The sum
 * of each staged compartment is stored as an extra derived value, after the model's own.
 *
 * @param stages for each compartment, its one state or its several stages
 * @param flows the flows as the modeller declared them, between the compartments
 */
public record Expansion(List<String> compartments, List<List<Integer>> stages, List<Description.Flow> flows) {
    /** The expansion of a model with neither stages nor delays. */
    public static final Expansion NONE = new Expansion(List.of(), List.of(), List.of());
}
