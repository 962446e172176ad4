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
 * Rewrites each {@code count(expression)} as a linear combination of counts of flows. A term whose weight is not a
 * numeric constant gets an auxiliary flow with no source or target, so that solvers and observers only ever have to
 * count flows.
 */
final class Counts {
    private final Context context;

    /**
     * {@code variables} maps a term's weights and remainder to its count variable, and {@code terms} maps that variable
     * back to the term.
     */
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

    /** Returns the auxiliary flows that are needed to evaluate the counts in the given expressions. */
    List<Flow> flowsFor(Collection<Expr> values, Feeds feeds) {
        return Walk.variables(values, Role.COUNT).stream()
                .filter(terms::containsKey)
                .flatMap(count -> feeds.into(count.name(), -1, Objects.requireNonNull(terms.get(count))).stream())
                .toList();
    }
}
