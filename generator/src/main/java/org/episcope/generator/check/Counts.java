package org.episcope.generator.check;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.Flow;

/**
 * Writes each {@code count(expression)} as a sum of counts of flows. A term whose weight is not a plain number gets a flow
 * of its own, which has no ends, so every solver and observer counts nothing but flows.
 */
final class Counts {
    private final Context context;

    /** The variable of each term, by its weights and its rest, and the term of each variable. */
    private final Map<List<Object>, Expr> variables = new HashMap<>();

    private final Map<Expr, Integrand> terms = new HashMap<>();

    Counts(Context context) {
        this.context = context;
    }

    /** Returns the integral of an expression over the reporting period. */
    Expr of(Integrand integrand) {
        if (integrand.rest().uses(Role.ERROR)) return integrand.rest();
        Expr zero = context.graph.zero();
        List<Expr> parts = new ArrayList<>();
        integrand
                .weights()
                .forEach((count, weight) -> parts.add(
                        weight.isConstant()
                                ? weight.times(count)
                                : variable(
                                        "weighted " + count.name(),
                                        new Integrand(integrand.position(), Map.of(count, weight), zero))));
        if (!integrand.rest().is(0))
            parts.add(variable("integral", new Integrand(integrand.position(), Map.of(), integrand.rest())));
        return context.graph.sum(parts);
    }

    private Expr variable(String name, Integrand term) {
        Expr variable = variables.computeIfAbsent(
                List.of(term.weights(), term.rest()),
                unused -> context.graph.variable(Role.COUNT, name + " " + (terms.size() + 1)));
        terms.putIfAbsent(variable, term);
        return variable;
    }

    /** Returns the flows that some values need beyond the written ones. */
    List<Flow> flowsFor(Collection<Expr> values, Feeds feeds) {
        return Walk.variables(values, Role.COUNT).stream()
                .filter(terms::containsKey)
                .flatMap(count -> feeds.into(count.name(), -1, Objects.requireNonNull(terms.get(count))).stream())
                .toList();
    }
}
