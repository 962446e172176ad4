package org.episcope.generator.graph;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Rewrites an expression so that a person can read it. Each product becomes one fraction in which repeated factors are
 * combined into powers, and long numbers are rounded.
 */
public final class Legible {
    private static final MathContext DIGITS = new MathContext(7);

    private Legible() {}

    public static Expr of(Expr expression) {
        return new Memo<>(Legible::rewrite).apply(expression);
    }

    /** Returns a number unchanged if it prints in at most 12 characters, and otherwise rounds it to seven digits. */
    private static Expr number(Graph graph, double value) {
        Expr exact = graph.constant(value);
        return Formula.of(exact).length() <= 12
                ? exact
                : graph.constant(new BigDecimal(value).round(DIGITS).doubleValue());
    }

    private static Expr rewrite(Memo<Expr> self, Expr node) {
        Graph graph = node.graph();
        if (node.isConstant()) return number(graph, node.value());
        if (node.op() != Op.MULTIPLY && node.op() != Op.DIVIDE) return node.map(self::apply);
        Map<Expr, Integer> powers = new LinkedHashMap<>();
        double number = 1;
        Expr outside = graph.one();
        for (Map.Entry<Expr, Integer> factor : Terms.factors(node).entrySet()) {
            Expr base = factor.getKey();
            boolean isPower = base.op() == Op.POWER && base.argument(1).isInteger();
            if (base.isConstant()) number *= StrictMath.pow(base.value(), factor.getValue());
            else if (factor.getValue() == 1
                    && base.op() == Op.SUBTRACT
                    && Walk.nodes(List.of(base)).stream().anyMatch(part -> part.op() == Op.LOG))
                outside = outside.times(self.apply(base));
            else if (isPower)
                powers.merge(
                        self.apply(base.argument(0)),
                        factor.getValue() * (int) base.argument(1).value(),
                        Integer::sum);
            else powers.merge(self.apply(base), factor.getValue(), Integer::sum);
        }
        Expr scale = number(graph, Math.abs(number));
        Expr below = graph.one();
        // A factor such as 1/3 was most likely written as a division, so print x / 3.
        if (Math.abs(number) < 1
                && Formula.of(scale).contains("/")
                && !Formula.of(scale).contains("pi")) {
            Fraction fraction = Fraction.of(scale.value());
            scale = graph.constant(fraction.numerator().doubleValue());
            below = graph.constant(fraction.denominator().doubleValue());
        }
        Expr above = scale;
        for (Map.Entry<Expr, Integer> power : powers.entrySet()) {
            above = above.times(power.getKey().power(Math.max(0, power.getValue())));
            below = below.times(power.getKey().power(Math.max(0, -power.getValue())));
        }
        // A difference that contains a logarithm is long, so it is printed after the fraction and not in its numerator.
        Expr whole = above.over(below).times(outside);
        return number < 0 ? whole.negate() : whole;
    }
}
