package org.episcope.generator.model;

import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;

/**
 * A condition on the parameters, checked when generating and whenever one is set.
 *
 * @param margin the condition holds where this is 0 or more
 */
public record Requirement(Position position, Expr margin, String message) {
    /** Requires a value above 0. */
    public static Requirement positive(Position position, Expr value, String what) {
        return new Requirement(position, value.plus(-1e-300), what + " must be above 0");
    }

    /** Requires a value of 0 or more. */
    public static Requirement notNegative(Position position, Expr value, String what) {
        return new Requirement(position, value, what + " must not be negative");
    }
}
