package org.episcope.generator.analysis;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.episcope.generator.algebra.Algebra;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.algebra.Monomials;
import org.episcope.generator.algebra.OverBudget;
import org.episcope.generator.algebra.RandomPoint;
import org.episcope.generator.design.Lists;
import org.episcope.generator.graph.Digraph;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Formula;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Signs;
import org.episcope.generator.graph.Terms;
import org.episcope.generator.graph.Walk;

/**
 * Finds closed forms for an equilibrium at which every state is positive, by elimination. Each step factors one
 * equation, drops the factors that cannot be 0, and solves the remaining factor for a state in which it is linear. If
 * no step divides by an expression that could be 0, the positive equilibrium is unique.
 */
final class EndemicFormulas {
    private static final int MOST_STATES = 12;

    /**
     * A formula of up to this many characters is given in the parameters alone. A longer one may refer to other states.
     */
    private static final int SHORT = 90;

    private record Step(int equation, Expr state, Expr value, Expr divisor) {}

    boolean isUnique = true;

    private final AutonomousSystem frozen;
    private final Graph graph;
    private final RandomPoint point;
    private final Premises premises;
    private final Signs signs;
    private final List<Expr> equations;
    private final Map<Expr, Expr> solved = new LinkedHashMap<>();

    EndemicFormulas(AutonomousSystem frozen) {
        this.frozen = frozen;
        graph = frozen.graph;
        point = frozen.point();
        premises = new Premises(frozen);
        signs = frozen.model.signs(List.of());
        equations = new ArrayList<>(frozen.rates);
    }

    /** Returns each state that has a formula, in an order in which a formula uses only the states before it. */
    Map<Expr, Expr> solve() {
        if (frozen.states.size() > MOST_STATES) return Map.of();
        List<Expr> unknown = new ArrayList<>(Walk.variables(frozen.rates, Role.STATE));
        for (int i = equations.size() - 1; i >= 0; i--) {
            if (!unknown.contains(frozen.states.get(i))) equations.remove(i);
        }
        addConservedSums(unknown);
        try {
            while (!unknown.isEmpty()) {
                Optional<Step> step = next();
                if (step.isEmpty()) return Map.of();
                take(step.get());
                unknown.remove(step.get().state);
            }
        } catch (OverBudget tooLarge) {
            return Map.of();
        }
        return backSubstituted();
    }

    private void addConservedSums(List<Expr> unknown) {
        List<Integer> all = unknown.stream().map(frozen.states::indexOf).toList();
        Digraph linked = new Digraph(
                all,
                (a, b) -> frozen.model.flows().stream()
                        .anyMatch(flow -> (flow.source() == a && flow.target() == b)
                                || (flow.source() == b && flow.target() == a)));
        for (List<Integer> group : Lists.concat(linked.components(), List.of(all)).stream()
                .distinct()
                .toList()) {
            if (point.isZero(graph.sum(group.stream().map(frozen.rates::get).toList())))
                equations.add(graph.sum(group.stream()
                        .map(i -> frozen.states.get(i).minus(frozen.starts.get(i)))
                        .toList()));
        }
    }

    private Optional<Step> next() {
        List<Step> steps = new ArrayList<>();
        for (int e = 0; e < equations.size(); e++) {
            List<Expr> factors = openFactors(equations.get(e));
            if (factors.size() != 1) continue;
            Expr factor = factors.get(0);
            List<Expr> states = open(factor);
            for (Expr state : states) {
                Expr slope = Calculus.derivative(factor, state);
                int equation = e;
                if (point.isZero(Walk.expanding(solved).apply(slope))) continue;
                if (!open(slope).contains(state)) {
                    Expr value = Walk.replacing(Map.of(state, graph.zero()))
                            .apply(factor)
                            .negate()
                            .over(slope);
                    steps.add(new Step(e, state, value, slope));
                } else if (states.size() == 1 && Walk.uses(factors).getOrDefault(state, 0) == 1) {
                    Algebra.solve(factor, state, graph.zero())
                            .ifPresent(value -> steps.add(new Step(equation, state, value, graph.zero())));
                }
            }
        }
        return steps.stream()
                .min(Comparator.<Step>comparingInt(step -> open(step.value).size())
                        .thenComparing(step -> !open(step.divisor).isEmpty())
                        .thenComparingInt(step -> Formula.of(step.value).length())
                        .thenComparingInt(step -> -step.state.id()));
    }

    /** Returns the states in a formula that are still to be found. */
    private List<Expr> open(Expr formula) {
        return Walk.variables(List.of(formula), Role.STATE).stream()
                .filter(state -> !solved.containsKey(state))
                .toList();
    }

    /** Returns the factors of an equation that can be 0 when the states are positive. */
    private List<Expr> openFactors(Expr equation) {
        return Terms.factors(Algebra.cancel(equation).orElseThrow(OverBudget::new)).entrySet().stream()
                .filter(factor ->
                        factor.getValue() > 0 && !open(factor.getKey()).isEmpty() && !hasOneSign(factor.getKey()))
                .map(Map.Entry::getKey)
                .toList();
    }

    /** Returns whether a function has one sign wherever the states are positive, whatever the parameters. */
    private boolean hasOneSign(Expr function) {
        Monomials terms = Monomials.of(function);
        return terms.terms().keySet().stream().allMatch(premises::hasPositiveAtoms)
                && Stream.of(1, -1)
                        .anyMatch(sign -> !function.is(0)
                                && terms.terms().values().stream()
                                        .map(coefficient -> Algebra.tidy(coefficient.times(sign)))
                                        .allMatch(
                                                size -> premises.isPlainlyPositive(size) || signs.neverNegative(size)));
    }

    private void take(Step step) {
        isUnique &= !step.divisor.is(0) && (!step.divisor.uses(Role.STATE) || hasOneSign(step.divisor));
        Expr value = Algebra.tidy(step.value);
        equations.remove(step.equation);
        // A state that is solved completely is not substituted into the other equations, which keeps them short.
        if (!open(value).isEmpty()) equations.replaceAll(Walk.replacing(Map.of(step.state, value))::apply);
        solved.put(step.state, value);
        equations.removeIf(equation -> point.isZero(Walk.expanding(solved).apply(equation)));
    }

    private Map<Expr, Expr> backSubstituted() {
        Memo<Expr> closed = Walk.expanding(solved);
        Map<Expr, Expr> left = new LinkedHashMap<>();
        for (Expr state : frozen.states) {
            Expr alone = Algebra.tidy(closed.apply(state));
            if (solved.containsKey(state))
                left.put(state, Formula.of(alone).length() <= SHORT ? alone : solved.getOrDefault(state, alone));
        }
        Map<Expr, Expr> ordered = new LinkedHashMap<>();
        while (ordered.size() < left.size()) {
            left.forEach((state, formula) -> {
                if (ordered.keySet().containsAll(Walk.variables(List.of(formula), Role.STATE)))
                    ordered.put(state, formula);
            });
        }
        return ordered;
    }
}
