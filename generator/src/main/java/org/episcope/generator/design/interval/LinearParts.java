package org.episcope.generator.design.interval;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import org.episcope.generator.graph.Conditions;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;

/**
 * Writes an expression as a sum of coefficients times variables, plus a remainder. In a product of several states, an
 * infected state is chosen as the variable, so a coefficient may depend on states too. For example,
 * {@code beta * S * I} has the variable I and the coefficient {@code beta * S}.
 */
final class LinearParts {
    private final Set<Expr> infected;
    private final Set<Expr> others;
    private final Memo<Map<Expr, Expr>> parts = new Memo<>((self, node) -> split(node));

    /** Takes the preferred variables and the other possible ones. None of them may be negative. */
    LinearParts(Set<Expr> infected, Set<Expr> others) {
        this.infected = infected;
        this.others = others;
    }

    /** Returns the coefficient of each variable, and the remainder as the coefficient of 1. */
    Map<Expr, Expr> of(Expr expression) {
        return parts.apply(expression);
    }

    private Map<Expr, Expr> split(Expr node) {
        Graph graph = node.graph();
        Map<Expr, Expr> whole = node.is(0) ? Map.of() : Map.of(graph.one(), node);
        if (infected.contains(node) || others.contains(node)) return Map.of(node, graph.one());
        if (!node.uses(Role.STATE) && !node.uses(Role.COUNT)) return whole;
        Op op = node.op();
        if (op == Op.ADD || op == Op.SUBTRACT)
            return join(node.argument(0), node.argument(1), (a, b) -> graph.apply(op, a, b));
        if (op == Op.NEGATE) return scale(node.argument(0), Expr::negate);
        if (op == Op.DIVIDE) return scale(node.argument(0), part -> part.over(node.argument(1)));
        if (op == Op.MULTIPLY) {
            int chosen = rank(node.argument(1)) > rank(node.argument(0)) ? 1 : 0;
            return scale(node.argument(chosen), part -> part.times(node.argument(1 - chosen)));
        }
        if (op.isChoice() && !Conditions.isSwitch(node))
            return join(
                    node.argument(2),
                    node.argument(3),
                    (a, b) -> graph.apply(op, node.argument(0), node.argument(1), a, b));
        return whole;
    }

    /**
     * Ranks a factor of a product as a candidate to supply the variable. Factors with infected states rank highest, and
     * ties go to a factor that has no remainder.
     */
    private int rank(Expr factor) {
        Set<Expr> variables = of(factor).keySet();
        int kind = !Collections.disjoint(variables, infected) ? 2 : Collections.disjoint(variables, others) ? 0 : 1;
        return 2 * kind + (variables.contains(factor.graph().one()) ? 0 : 1);
    }

    private Map<Expr, Expr> scale(Expr node, UnaryOperator<Expr> change) {
        Map<Expr, Expr> scaled = new LinkedHashMap<>(of(node));
        scaled.replaceAll((variable, part) -> change.apply(part));
        return scaled;
    }

    private Map<Expr, Expr> join(Expr first, Expr second, BinaryOperator<Expr> both) {
        Expr zero = first.graph().zero();
        Map<Expr, Expr> joined = new LinkedHashMap<>(of(first));
        of(second).keySet().forEach(variable -> joined.putIfAbsent(variable, zero));
        joined.replaceAll((variable, part) -> both.apply(part, of(second).getOrDefault(variable, zero)));
        return joined;
    }
}
