package org.episcope.generator.check;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.syntax.Term;

/**
 * An expression that is counted or delayed, split into a weighted sum of flows and jumps plus a remainder. In the
 * stochastic model, each flow in the sum stands for the individuals who actually move. A flow anywhere else, such as in
 * a denominator or a condition, stands for its rate.
 *
 * @param weights the weight of each flow or jump, keyed by its count variable. Count variables also represent any flows
 *     that occur inside the weights or the remainder.
 */
record Integrand(Position position, Map<Expr, Expr> weights, Expr rest) {
    /**
     * Translates an expression and splits it into weights and a remainder. {@code what} describes the expression in
     * error messages.
     */
    static Integrand read(Scope scope, Term term, Bindings bindings, String what) {
        Expr value = scope.context.restrict(
                scope.integrands.value(term, bindings),
                term.position(),
                what,
                Stream.concat(Declarations.DYNAMIC.stream(), Stream.of(Role.COUNT))
                        .toArray(Role[]::new));
        Graph graph = value.graph();
        if (value.uses(Role.ERROR)) return new Integrand(term.position(), Map.of(), scope.context.error());
        Map<Expr, Expr> weights = new LinkedHashMap<>(new Memo<>(Integrand::split).apply(value));
        weights.values().removeIf(weight -> weight.is(0));
        Expr rest = weights.getOrDefault(graph.one(), graph.zero());
        weights.remove(graph.one());
        return new Integrand(term.position(), weights, rest);
    }

    /** Returns the weight of each count variable in an expression. The remainder is stored under the key 1. */
    private static Map<Expr, Expr> split(Memo<Map<Expr, Expr>> parts, Expr node) {
        Graph graph = node.graph();
        if (!node.uses(Role.COUNT)) return Map.of(graph.one(), node);
        if (node.isVariable()) return Map.of(node, graph.one());
        Op op = node.op();
        List<Expr> of = node.arguments();
        if (op == Op.ADD || op == Op.SUBTRACT)
            return join(graph, parts.apply(of.get(0)), parts.apply(of.get(1)), (a, b) -> graph.apply(op, a, b));
        if (op == Op.NEGATE) return scale(parts.apply(of.get(0)), Expr::negate);
        if (op.isChoice())
            return join(
                    graph,
                    parts.apply(of.get(2)),
                    parts.apply(of.get(3)),
                    (a, b) -> graph.apply(op, of.get(0), of.get(1), a, b));
        if (op == Op.DIVIDE && !of.get(1).uses(Role.COUNT))
            return scale(parts.apply(of.get(0)), weight -> weight.over(of.get(1)));
        for (int k = 0; op == Op.MULTIPLY && k < 2; k++) {
            Expr other = of.get(1 - k);
            if (parts.apply(other).keySet().stream().noneMatch(Expr::isVariable))
                return scale(parts.apply(of.get(k)), other::times);
        }
        return Map.of(graph.one(), node);
    }

    private static Map<Expr, Expr> scale(Map<Expr, Expr> weights, UnaryOperator<Expr> change) {
        Map<Expr, Expr> scaled = new LinkedHashMap<>(weights);
        scaled.replaceAll((count, weight) -> change.apply(weight));
        return scaled;
    }

    private static Map<Expr, Expr> join(
            Graph graph, Map<Expr, Expr> first, Map<Expr, Expr> second, BinaryOperator<Expr> both) {
        Map<Expr, Expr> joined = new LinkedHashMap<>(first);
        second.keySet().forEach(count -> joined.putIfAbsent(count, graph.zero()));
        joined.replaceAll((count, weight) -> both.apply(weight, second.getOrDefault(count, graph.zero())));
        return joined;
    }

    /**
     * Returns whether this is an unweighted sum of flows and jumps with no remainder, and so is a number of
     * individuals.
     */
    boolean isPlainSum() {
        return rest.is(0) && weights.values().stream().allMatch(weight -> weight.is(1));
    }
}
