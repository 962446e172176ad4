package org.episcope.generator.model;

import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Role;

/** A value that is reported beside the states. */
public record Derived(String name, Expr value) {
    /** Returns whether it is an amount over the time since the row before. */
    public boolean isCount() {
        return value.uses(Role.COUNT);
    }
}
