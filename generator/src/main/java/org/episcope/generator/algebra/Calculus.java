package org.episcope.generator.algebra;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Walk;

/**
 * Differentiates expressions symbolically. Symja differentiates small pieces, and the chain rule combines them, so that
 * common subexpressions stay shared. Piecewise functions such as {@code min}, {@code abs} and {@code if}, which Symja
 * leaves unevaluated, take the derivative of the active branch.
 */
public final class Calculus {
    private final Map<Expr, Integer> columns = new HashMap<>();
    private final Map<Expr, Integer> uses;
    private final Memo<Boolean> varies;
    private final Memo<SortedMap<Integer, Expr>> gradients = new Memo<>((self, node) -> gradient(node));

    private Calculus(List<Expr> rows, List<Expr> variables) {
        for (int i = 0; i < variables.size(); i++) columns.put(variables.get(i), i);
        uses = Walk.uses(rows);
        varies = Walk.containing(columns.keySet());
    }

    /**
     * Returns the sparse Jacobian. Each row maps a variable's index to the partial derivative, and omits the structural
     * zeros.
     */
    public static List<SortedMap<Integer, Expr>> jacobian(List<Expr> rows, List<Expr> variables) {
        return new Calculus(rows, variables).gradients.applyAll(rows);
    }

    /** Returns the partial derivative of an expression with respect to one variable. */
    public static Expr derivative(Expr expression, Expr variable) {
        return jacobian(List.of(expression), List.of(variable))
                .get(0)
                .getOrDefault(0, expression.graph().zero());
    }

    /** Returns the partial derivatives of a function call or a power with respect to its non-constant arguments. */
    static Map<Expr, Expr> partials(Expr node, List<Expr> varying) {
        return new Calculus(List.of(), varying).partials(node);
    }

    private SortedMap<Integer, Expr> gradient(Expr node) {
        SortedMap<Integer, Expr> gradient = new TreeMap<>();
        if (!varies.apply(node) || node.op() == Op.FLOOR) return gradient;
        Graph graph = node.graph();
        Integer column = columns.get(node);
        if (column != null) {
            gradient.put(column, graph.one());
        } else if (node.op().isChoice()) {
            choose(gradient, node.op(), node.arguments());
        } else if (node.op() == Op.MIN || node.op() == Op.MAX) {
            // At a tie, the derivative is that of the argument that varies, so that max(I, 0) has slope 1 at I = 0.
            int first = varies.apply(node.argument(0)) ? 0 : 1;
            Expr a = node.argument(first);
            Expr b = node.argument(1 - first);
            choose(gradient, Op.IF_AT_MOST, node.op() == Op.MIN ? List.of(a, b, a, b) : List.of(b, a, a, b));
        } else {
            partials(node)
                    .forEach((leaf, partial) -> gradients
                            .apply(leaf)
                            .forEach((i, inner) -> gradient.merge(i, partial.times(inner), Expr::plus)));
        }
        gradient.values().removeIf(entry -> entry.is(0));
        return gradient;
    }

    private void choose(SortedMap<Integer, Expr> gradient, Op test, List<Expr> parts) {
        Graph graph = parts.get(0).graph();
        SortedMap<Integer, Expr> then = gradients.apply(parts.get(2));
        SortedMap<Integer, Expr> otherwise = gradients.apply(parts.get(3));
        Stream.concat(then.keySet().stream(), otherwise.keySet().stream())
                .forEach(i -> gradient.put(
                        i,
                        graph.apply(
                                test,
                                parts.get(0),
                                parts.get(1),
                                then.getOrDefault(i, graph.zero()),
                                otherwise.getOrDefault(i, graph.zero()))));
    }

    private Map<Expr, Expr> partials(Expr node) {
        Graph graph = node.graph();
        Expr a = node.argument(0);
        Map<Expr, Expr> partials = new LinkedHashMap<>();
        if (node.op() == Op.ADD || node.op() == Op.SUBTRACT) {
            partials.put(a, graph.one());
            partials.merge(node.argument(1), graph.constant(node.op() == Op.ADD ? 1 : -1), Expr::plus);
        } else if (node.op() == Op.ABS) {
            partials.put(a, graph.apply(Op.IF_LESS, a, graph.zero(), graph.constant(-1), graph.one()));
        } else if (node.op() == Op.SLOPE_POWER || (node.op() == Op.POWER && !DerivativeTemplate.isArithmetic(node))) {
            // This is the power rule, but SLOPE_POWER keeps it finite at a base of 0, as when nobody is infected.
            Expr b = node.argument(1);
            partials.put(a, b.times(graph.apply(Op.SLOPE_POWER, a, b.plus(-1))));
            if (varies.apply(b))
                partials.merge(
                        b, node.times(a.max(graph.constant(Double.MIN_NORMAL)).apply(Op.LOG)), Expr::plus);
        } else {
            return new DerivativeTemplate(
                            node,
                            inner -> varies.apply(inner)
                                    && uses.getOrDefault(inner, 0) == 1
                                    && graph.labelOf(inner).isEmpty())
                    .partials(varies::apply);
        }
        return partials;
    }
}
