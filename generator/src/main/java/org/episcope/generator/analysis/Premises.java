package org.episcope.generator.analysis;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.episcope.generator.algebra.Algebra;
import org.episcope.generator.algebra.Monomials;
import org.episcope.generator.algebra.RandomPoint;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Terms;
import org.episcope.generator.graph.Walk;

/**
 * The conditions on the parameters that a proof assumes. Whenever a proof needs the sign of an expression, it uses the
 * sign at the given parameter values, and the inequality is recorded here. The proof then holds for all values that
 * satisfy the recorded conditions.
 */
final class Premises {
    final ExactValues exact;

    private final AutonomousSystem frozen;
    private final RandomPoint point;
    private final SortedSet<Expr> positive = new TreeSet<>(Comparator.comparingInt(Expr::id));
    private final Map<String, Shown> others = new LinkedHashMap<>();

    Premises(AutonomousSystem frozen) {
        this.frozen = frozen;
        point = frozen.point();
        exact = new ExactValues(frozen.values);
    }

    /** Starts from the conditions of another proof. */
    Premises(Premises earlier) {
        frozen = earlier.frozen;
        point = earlier.point;
        exact = earlier.exact;
        include(earlier);
    }

    void include(Premises other) {
        positive.addAll(other.positive);
        others.putAll(other.others);
    }

    List<Shown> list() {
        return Stream.concat(
                        positive.stream().map(parameter -> Shown.of(parameter, ">", frozen.graph.zero())),
                        others.values().stream())
                .toList();
    }

    /** Returns whether a formula is identically 0. */
    boolean vanishes(Expr formula) {
        return point.isZero(formula);
    }

    /**
     * Returns whether a formula is positive by its structure: it is built from exponentials and from sums, products,
     * quotients and powers of quantities that are positive at the given values.
     */
    boolean isPlainlyPositive(Expr formula) {
        return switch (formula.op()) {
            case CONSTANT, VARIABLE -> frozen.values.apply(formula) > 0;
            case ADD, MULTIPLY, DIVIDE -> formula.arguments().stream().allMatch(this::isPlainlyPositive);
            case POWER -> isPlainlyPositive(formula.argument(0));
            default -> formula.op() == Op.EXP;
        };
    }

    /** Returns the sign of a formula of the parameters at the given values, and records that sign as a condition. */
    int sign(Expr formula) {
        if (vanishes(formula)) return 0;
        int sign = exact.sign(formula);
        Expr size = sign < 0 ? formula.negate() : formula;
        if (sign == 0) note(size, "=");
        else
            Terms.factors(isPlainlyPositive(size) ? size : Algebra.tidy(size))
                    .keySet()
                    .forEach(this::assumeSign);
        return sign;
    }

    private void assumeSign(Expr factor) {
        if (isPlainlyPositive(factor))
            positive.addAll(Walk.variables(List.of(factor), Role.PARAMETER).stream()
                    .filter(this::isPlainlyPositive)
                    .toList());
        else if (!factor.isConstant()) note(exact.sign(factor) < 0 ? factor.negate() : factor, ">");
    }

    /**
     * Returns whether a formula of the parameters is at least 0 at the given values. If so, it records that as a
     * condition.
     */
    boolean isAtLeastZero(Expr formula) {
        if (vanishes(formula)) return true;
        if (exact.sign(formula) < 0) return false;
        Expr tidy = Algebra.tidy(formula);
        Map<Expr, Integer> factors = Terms.factors(tidy);
        factors.keySet().stream().filter(this::isPlainlyPositive).forEach(this::assumeSign);
        Expr rest = Terms.product(frozen.graph, factors, factor -> !isPlainlyPositive(factor));
        if (!rest.isConstant()) note(rest, ">=");
        return true;
    }

    /**
     * Records the condition {@code formula relation 0}, with the negative terms moved to the right, so that a − b &gt;
     * 0 reads a &gt; b.
     */
    private void note(Expr formula, String relation) {
        List<Expr> left = new ArrayList<>();
        List<Expr> right = new ArrayList<>();
        for (Expr term : Terms.of(formula, node -> false)) {
            if (term.op() == Op.NEGATE || (term.isConstant() && term.value() < 0)) right.add(term.negate());
            else left.add(term);
        }
        Shown shown = Shown.of(frozen.graph.sum(left), relation, frozen.graph.sum(right));
        others.putIfAbsent(shown.toString(), shown);
    }

    /**
     * Returns true if a function is provably at least 0 for all positive states, because no coefficient of its expanded
     * numerator is negative.
     */
    boolean isNeverNegative(Expr function) {
        Monomials whole = Monomials.of(function);
        if (!whole.terms().keySet().stream().allMatch(this::hasPositiveAtoms)) return false;
        Monomials above = whole.numerator();
        return above.terms().values().stream()
                        .allMatch(coefficient -> vanishes(coefficient) || exact.sign(coefficient) >= 0)
                && above.terms().values().stream().allMatch(this::isAtLeastZero);
    }

    /** Returns whether a function is above 0 wherever the states are positive. */
    boolean isAlwaysPositive(Expr function) {
        return isNeverNegative(function)
                && Monomials.of(function).numerator().terms().values().stream()
                        .anyMatch(coefficient -> exact.sign(coefficient) > 0 && sign(coefficient) > 0);
    }

    boolean hasPositiveAtoms(Map<Expr, Integer> powers) {
        return Monomials.sorted(powers).stream().allMatch(atom -> switch (atom.op()) {
            case VARIABLE, EXP -> true;
            case POWER -> isAlwaysPositive(atom.argument(0));
            case ADD, SUBTRACT, NEGATE, MULTIPLY, DIVIDE -> isAlwaysPositive(atom);
            default -> false;
        });
    }
}
