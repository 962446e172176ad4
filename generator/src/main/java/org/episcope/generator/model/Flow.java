package org.episcope.generator.model;

import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Role;

/**
 * A movement between compartments, or an inflow to a delay or to a count.
 *
 * @param name the name by which {@code count} refers to the flow, or the empty string if it cannot be counted
 * @param source the index of the source state, or -1 for outside the model
 * @param target the index of the target state, or -1 for outside the model
 * @param chance the source of the flow's randomness in the stochastic model
 */
public record Flow(String name, int source, int target, Expr rate, Chance chance) {
    /** The source of the randomness in the amount that a flow moves in the stochastic model. */
    public sealed interface Chance {}

    /**
     * The flow has its own randomness, because individuals move at random.
     *
     * @param line the flow's name in the model's text, which all its stages share; empty if it has none
     */
    public record Own(String line) implements Chance {}

    /**
     * The flow is a weighted copy of the named flow, and shares its random events. Each individual is weighted at the
     * time of the move. For example, {@code count(rho * onset)} creates an echo of {@code onset} with the weight
     * {@code rho}.
     */
    public record Echo(String flow, Expr weight) implements Chance {}

    /** The flow is deterministic, because it carries a continuous quantity and not individuals. */
    public record Smooth() implements Chance {}

    /** Returns the variable that {@code count(name)} stands for. */
    public Expr count() {
        return rate.graph().variable(Role.COUNT, name);
    }

    /** Returns whether the flow has a source or a target state. A flow with neither exists only to be counted. */
    public boolean hasEnd() {
        return source >= 0 || target >= 0;
    }
}
