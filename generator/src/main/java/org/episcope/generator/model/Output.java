package org.episcope.generator.model;

import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Role;
import org.episcope.runtime.Noise;

/**
 * Something that can be measured.
 *
 * @param argument the noise's standard deviation, dispersion or number of trials, or 0
 * @param precision the sum of the two shapes of a beta-binomial noise, or 0
 */
public record Output(Position position, String name, Expr value, Noise noise, Expr argument, Expr precision) {
    /** Returns whether it has a reporting period. */
    public boolean isCount() {
        return value.uses(Role.COUNT) || argument.uses(Role.COUNT);
    }

    /** Returns the variable for its true value, which lies near the measured one. */
    public Expr truth() {
        return value.graph().variable(Role.AUXILIARY, "true " + name);
    }

    /** Returns the variable for its measured value. */
    public Expr measured() {
        return value.graph().variable(Role.MEASURED, name);
    }
}
