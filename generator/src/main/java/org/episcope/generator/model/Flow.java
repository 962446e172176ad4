package org.episcope.generator.model;

import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Role;

/**
 * A movement between compartments.
 *
 * @param name empty if the model gives it none
 * @param source position among the states, or -1 for an inflow
 * @param target position among the states, or -1 for an outflow
 */
public record Flow(String name, int source, int target, Expr rate) {
    /** Returns the variable that {@code count(name)} stands for. */
    public Expr count() {
        return rate.graph().variable(Role.COUNT, name);
    }
}
