package org.episcope.generator.model;

import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Role;

/** A value that is reported beside the states. */
public record Derived(String name, Expr value) {
    /** Returns whether the value uses {@code count}, and so is an amount accumulated since the previous row. */
    public boolean isCount() {
        return value.uses(Role.COUNT);
    }
}
