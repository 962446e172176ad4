package org.episcope.generator.check;

import java.util.HashMap;
import java.util.Map;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Role;

/** The loop variables and function arguments in force. A label is a {@link Role#AUXILIARY} variable of its name. */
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
