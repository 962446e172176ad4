package org.episcope.runtime.internal.model;

import java.util.List;
import org.episcope.runtime.Description;

/**
 * How a model's own compartments lie among the states, once its stages and delays are written out. The sum of each staged
 * compartment follows the model's own derived values.
 *
 * @param stages for each compartment, its one state or its several stages
 * @param flows the model's own, between its compartments
 */
public record Expansion(List<String> compartments, List<List<Integer>> stages, List<Description.Flow> flows) {
    /** That of a model with neither stages nor delays. */
    public static final Expansion NONE = new Expansion(List.of(), List.of(), List.of());
}
