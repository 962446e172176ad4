package org.episcope.generator.algebra;

import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Terms;

/**
 * An expression expanded as a sum of monomials in the states. A monomial is a product of integer powers of atoms. An
 * atom is a state, or a subexpression that cannot be expanded, such as a sum in a denominator or {@code exp(I)}.
 *
 * @param terms maps each monomial, given as the exponent of each atom, to its coefficient, which contains no state
 */
public record Monomials(Map<Map<Expr, Integer>, Expr> terms) {
    private static final int MOST_TERMS = 4_000;
    private static final int LARGEST_POWER = 8;

    /** Expands an expression, or throws {@link OverBudget} if it has too many terms. */
    public static Monomials of(Expr expression) {
        return new Memo<>(Monomials::expand).apply(expression);
    }

    private static Monomials single(Map<Expr, Integer> powers, Expr coefficient) {
        return new Monomials(coefficient.is(0) ? Map.of() : Map.of(powers, coefficient));
    }

    private static Monomials expand(Memo<Monomials> self, Expr node) {
        Expr one = node.graph().one();
        if (!node.uses(Role.STATE)) return single(Map.of(), node);
        List<Expr> of = node.arguments();
        Monomials atom = single(Map.of(node, 1), one);
        return switch (node.op()) {
            case ADD -> self.apply(of.get(0)).plus(self.apply(of.get(1)));
            case SUBTRACT -> self.apply(of.get(0)).plus(self.apply(of.get(1)).times(one.negate()));
            case NEGATE -> self.apply(of.get(0)).times(one.negate());
            case MULTIPLY -> self.apply(of.get(0)).times(self.apply(of.get(1)));
            case DIVIDE -> self.apply(of.get(0)).times(inverse(self, of.get(1)));
            case POWER -> {
                int power = of.get(1).isInteger() ? (int) of.get(1).value() : Integer.MAX_VALUE;
                if (Math.abs(power) > LARGEST_POWER) yield atom;
                yield Collections.nCopies(Math.abs(power), power < 0 ? inverse(self, of.get(0)) : self.apply(of.get(0)))
                        .stream()
                        .reduce(single(Map.of(), one), Monomials::times);
            }
            default -> atom;
        };
    }

    private static Monomials inverse(Memo<Monomials> self, Expr node) {
        Expr one = node.graph().one();
        Monomials whole = self.apply(node);
        if (whole.terms.size() != 1) return single(Map.of(node, -1), one);
        Map.Entry<Map<Expr, Integer>, Expr> term =
                whole.terms.entrySet().iterator().next();
        Monomials inverse = single(Map.of(), one.over(term.getValue()));
        for (Expr atom : sorted(term.getKey())) {
            int power = term.getKey().getOrDefault(atom, 0);
            inverse = inverse.times(power > 0 ? single(Map.of(atom, -power), one) : self.apply(atom.power(-power)));
        }
        return inverse;
    }

    /** Returns a monomial's atoms in the order in which they were added to the expression graph. */
    public static List<Expr> sorted(Map<Expr, Integer> powers) {
        return powers.keySet().stream()
                .sorted(Comparator.comparingInt(Expr::id))
                .toList();
    }

    /** Returns the product of some powers. */
    public static Expr product(Graph graph, Map<Expr, Integer> powers) {
        Map<Expr, Integer> ordered = new LinkedHashMap<>();
        sorted(powers).forEach(atom -> ordered.put(atom, powers.getOrDefault(atom, 0)));
        return Terms.product(graph, ordered, atom -> true);
    }

    public Monomials plus(Monomials other) {
        Map<Map<Expr, Integer>, Expr> sum = new LinkedHashMap<>(terms);
        other.terms.forEach((powers, coefficient) -> sum.merge(powers, coefficient, Expr::plus));
        return new Monomials(sum);
    }

    public Monomials times(Expr factor) {
        return times(single(Map.of(), factor));
    }

    public Monomials times(Monomials other) {
        if ((long) terms.size() * other.terms.size() > MOST_TERMS) throw new OverBudget();
        Map<Map<Expr, Integer>, Expr> product = new LinkedHashMap<>();
        terms.forEach((left, a) -> other.terms.forEach((right, b) -> {
            Map<Expr, Integer> powers = new HashMap<>(left);
            right.forEach((atom, power) -> powers.merge(atom, power, Integer::sum));
            powers.values().removeIf(power -> power == 0);
            product.merge(powers, a.times(b), Expr::plus);
        }));
        return new Monomials(product);
    }

    /** Returns the numerator over the least common denominator of the terms. */
    public Monomials numerator() {
        Map<Expr, Integer> below = new HashMap<>();
        terms.keySet()
                .forEach(powers -> powers.forEach((atom, power) -> below.merge(atom, Math.max(0, -power), Math::max)));
        Monomials sum = new Monomials(Map.of());
        for (Map.Entry<Map<Expr, Integer>, Expr> term : terms.entrySet()) {
            Expr product = term.getValue();
            for (Expr atom : sorted(below))
                product = product.times(atom.power(term.getKey().getOrDefault(atom, 0) + below.getOrDefault(atom, 0)));
            sum = sum.plus(of(product));
        }
        return sum;
    }
}
