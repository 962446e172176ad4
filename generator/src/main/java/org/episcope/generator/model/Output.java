package org.episcope.generator.model;

import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Role;
import org.episcope.runtime.Noise;

/**
 * A measurable output of the model, with its observation noise.
 *
 * @param argument the noise's standard deviation, dispersion or number of trials, or 0
 * @param precision the noise's second argument, or 0 if it has none: the sum of the two shape parameters of a
 *     beta-binomial, or {@code unit} in {@code negbin(k, unit)}
 */
public record Output(Position position, String name, Expr value, Noise noise, Expr argument, Expr precision) {
    /** Returns whether the value or its noise uses {@code count}, so that the output refers to a reporting period. */
    public boolean isCount() {
        return value.uses(Role.COUNT) || argument.uses(Role.COUNT);
    }

    /**
     * Returns the variable for the output's true value, which an interval observer bounds around the measured value.
     */
    public Expr truth() {
        return value.graph().variable(Role.AUXILIARY, "true " + name);
    }

    /** Returns the variable for its measured value. */
    public Expr measured() {
        return value.graph().variable(Role.MEASURED, name);
    }
}
