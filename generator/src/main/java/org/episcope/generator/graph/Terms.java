package org.episcope.generator.graph;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;

/** Splits sums into their terms and products into their factors, following the form in which they were written. */
public final class Terms {
    /**
     * The most terms or factors to split off; the remainder is left in one piece. Shared nodes can make the expanded
     * form exponentially long.
     */
    private static final int MOST_PARTS = 20_000;

    private Terms() {}

    /** Returns the terms of a sum with their signs. A node that {@code whole} accepts is not taken apart. */
    public static List<Expr> of(Expr sum, Predicate<Expr> whole) {
        List<Expr> terms = new ArrayList<>();
        collect(sum, sum.graph().one(), whole, terms);
        return terms;
    }

    private static void collect(Expr node, Expr sign, Predicate<Expr> whole, List<Expr> terms) {
        boolean isSum = node.op() == Op.ADD || node.op() == Op.SUBTRACT || node.op() == Op.NEGATE;
        if (!isSum || whole.test(node) || terms.size() > MOST_PARTS) {
            if (!node.is(0)) terms.add(sign.times(node));
            return;
        }
        collect(node.argument(0), node.op() == Op.NEGATE ? sign.negate() : sign, whole, terms);
        if (node.op() != Op.NEGATE) collect(node.argument(1), node.op() == Op.ADD ? sign : sign.negate(), whole, terms);
    }

    /**
     * Multiplies out the first factor of a product that is a sum and whose terms {@code wanted} accepts. For example,
     * {@code a * (b + c)} gives {@code b * a} and {@code c * a}. If there is no such factor, the product is the only
     * term.
     */
    public static List<Expr> distribute(Expr product, Predicate<List<Expr>> wanted) {
        for (Map.Entry<Expr, Integer> factor : factors(product).entrySet()) {
            List<Expr> terms = of(factor.getKey(), node -> false);
            if (factor.getValue() == 1 && terms.size() > 1 && wanted.test(terms))
                return terms.stream()
                        .map(term -> term.times(ratio(product, factor.getKey())))
                        .toList();
        }
        return List.of(product);
    }

    /**
     * Collects the like terms of a sum, so that {@code a * x + b * x} becomes {@code (a + b) * x}. Each variable then
     * costs one multiplication, and the processor can do those in parallel. A term that is not linear in the variables
     * stays as it is.
     *
     * @param name gives the label for each variable's coefficient
     */
    public static Expr gathered(Expr sum, Set<Expr> variables, Function<Expr, String> name) {
        Graph graph = sum.graph();
        Map<Expr, Expr> weights = new LinkedHashMap<>(Map.of(graph.one(), graph.zero()));
        weigh(sum, graph.one(), Walk.containing(variables), weights);
        return graph.sum(weights.entrySet().stream()
                .map(term -> {
                    Expr weight = term.getValue();
                    if (term.getKey().isVariable())
                        graph.label(weight.op() == Op.NEGATE ? weight.argument(0) : weight, name.apply(term.getKey()));
                    return weight.times(term.getKey());
                })
                .toList());
    }

    private static void weigh(Expr node, Expr weight, Memo<Boolean> varies, Map<Expr, Expr> weights) {
        Op op = node.op();
        if (!varies.apply(node)) {
            weights.merge(node.graph().one(), weight.times(node), Expr::plus);
        } else if (op == Op.ADD || op == Op.SUBTRACT || op == Op.NEGATE) {
            weigh(node.argument(0), op == Op.NEGATE ? weight.negate() : weight, varies, weights);
            if (op != Op.NEGATE) weigh(node.argument(1), op == Op.ADD ? weight : weight.negate(), varies, weights);
        } else if ((op == Op.MULTIPLY || op == Op.DIVIDE) && !varies.apply(node.argument(1))) {
            weigh(node.argument(0), node.graph().apply(op, weight, node.argument(1)), varies, weights);
        } else if (op == Op.MULTIPLY && !varies.apply(node.argument(0))) {
            weigh(node.argument(1), weight.times(node.argument(0)), varies, weights);
        } else {
            weights.merge(node, weight, Expr::plus);
        }
    }

    /** Returns each factor of a product with its integer exponent, which is negative for a divisor. */
    public static Map<Expr, Integer> factors(Expr product) {
        Map<Expr, Integer> factors = new LinkedHashMap<>();
        gather(product, 1, factors, new int[] {MOST_PARTS});
        return factors;
    }

    private static void gather(Expr node, int exponent, Map<Expr, Integer> factors, int[] budget) {
        Op op = budget[0]-- > 0 ? node.op() : Op.VARIABLE;
        if (op == Op.MULTIPLY || op == Op.DIVIDE) {
            gather(node.argument(0), exponent, factors, budget);
            gather(node.argument(1), op == Op.DIVIDE ? -exponent : exponent, factors, budget);
        } else if (op == Op.NEGATE) {
            factors.merge(node.graph().constant(-1), 1, Integer::sum);
            gather(node.argument(0), exponent, factors, budget);
        } else {
            factors.merge(node, exponent, Integer::sum);
        }
    }

    /** Multiplies the factors that pass a test. */
    public static Expr product(Graph graph, Map<Expr, Integer> factors, Predicate<Expr> wanted) {
        Expr above = graph.one();
        Expr below = graph.one();
        for (Map.Entry<Expr, Integer> factor : factors.entrySet()) {
            if (!wanted.test(factor.getKey())) continue;
            above = above.times(factor.getKey().power(Math.max(0, factor.getValue())));
            below = below.times(factor.getKey().power(Math.max(0, -factor.getValue())));
        }
        return above.over(below);
    }

    /** Returns a quotient with the factors that its two sides share cancelled. */
    public static Expr ratio(Expr above, Expr below) {
        return product(above.graph(), factors(above.over(below)), factor -> true);
    }
}
