package org.episcope.generator.check;

import java.util.HashMap;
import java.util.Map;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Role;

/**
 * The values of the loop variables and function arguments that are in scope. An index label, such as {@code child}, is
 * represented by a {@link Role#AUXILIARY} variable with that name.
 */
record Bindings(Map<String, Expr> values) {
    static final Bindings NONE = new Bindings(Map.of());

    Bindings with(String name, Expr value) {
        Map<String, Expr> more = new HashMap<>(values);
        more.put(name, value);
        return new Bindings(more);
    }

    static boolean isLabel(Expr value) {
        return value.isVariable() && value.uses(Role.AUXILIARY);
    }
}
