package org.episcope.generator.analysis;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import org.episcope.generator.algebra.Algebra;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.algebra.Monomials;
import org.episcope.generator.design.Lists;
import org.episcope.generator.graph.Digraph;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.Influence;
import org.episcope.generator.model.Total;

/**
 * Writes a model's rates as sums of terms with known signs, in variables that cannot become negative. A difference that
 * occurs as a factor, such as the uninfected vectors {@code 1 - Ev - Iv}, is called a remainder and becomes an
 * additional variable.
 */
final class Kinetics {
    /**
     * One term of a rate.
     *
     * @param size the coefficient without its sign
     * @param uses the positions of the variables in it
     */
    record Term(boolean isGain, Expr size, Map<Expr, Integer> powers, List<Integer> uses) {
        Expr monomial() {
            return Monomials.product(size.graph(), powers);
        }

        Expr value() {
            return (isGain ? size : size.negate()).times(monomial());
        }

        boolean isLinear() {
            return uses.size() == 1 && monomial().isVariable();
        }
    }

    final AutonomousSystem frozen;
    final Graph graph;
    final Premises premises;
    final List<Expr> variables;
    final List<List<Term>> terms = new ArrayList<>();
    final List<Integer> infected;

    /** The variables that take part in transmission, or affect those that do. */
    final List<Integer> core;

    /** Maps the additional variable of each remainder to its expression in the model's states. */
    final Map<Expr, Expr> remainders = new LinkedHashMap<>();

    Kinetics(AutonomousSystem frozen, List<Integer> infected) {
        this.frozen = frozen;
        this.infected = infected;
        graph = frozen.graph;
        premises = new Premises(frozen);
        Map<Expr, Expr> replaced = new HashMap<>();
        for (Expr parameter : Walk.variables(frozen.rates, Role.PARAMETER)) {
            if (frozen.values.apply(parameter) == 0 && premises.sign(parameter) == 0)
                replaced.put(parameter, graph.zero());
        }
        findTotals(replaced);
        findRemainders(replaced);
        variables = Lists.concat(frozen.states, List.copyOf(remainders.keySet()));
        List<Monomials> rates = new ArrayList<>(Walk.replacing(replaced).applyAll(frozen.rates).stream()
                .map(Monomials::of)
                .toList());
        remainders.forEach((variable, meaning) -> rates.add(rateOf(variable, meaning, rates)));
        for (int i = 0; i < rates.size(); i++) terms.add(termsOf(rates.get(i)));
        for (int i = 0; i < rates.size(); i++) requireNeverNegative(i);
        List<Expr> drivers = infected.stream()
                .flatMap(i -> terms.get(i).stream())
                .filter(term -> term.isGain && !term.isLinear())
                .map(Term::monomial)
                .toList();
        core = Influence.on(
                drivers,
                variables,
                terms.stream()
                        .map(rate -> graph.sum(rate.stream().map(Term::monomial).toList()))
                        .toList());
    }

    private void findTotals(Map<Expr, Expr> replaced) {
        for (Total total : frozen.model.totals()) {
            Expr sum = total.surplus(frozen.states).plus(total.value());
            Walk.nodes(frozen.rates).stream()
                    .filter(node -> node.op() == Op.ADD && premises.vanishes(node.minus(sum)))
                    .forEach(node -> replaced.put(node, total.value()));
        }
    }

    private void findRemainders(Map<Expr, Expr> replaced) {
        Memo<Boolean> hasInfected = Walk.containing(
                Set.copyOf(infected.stream().map(frozen.states::get).toList()));
        for (Expr node : Walk.nodes(frozen.rates)) {
            if (node.op() != Op.MULTIPLY && node.op() != Op.DIVIDE) continue;
            for (Expr factor : node.arguments().subList(0, node.op() == Op.DIVIDE ? 1 : 2)) {
                if (factor.op() != Op.SUBTRACT
                        || !hasInfected.apply(factor)
                        || replaced.containsKey(factor)
                        || !isRemainder(factor)) continue;
                Expr variable = graph.variable(Role.STATE, "remainder " + remainders.size());
                remainders.put(variable, factor);
                replaced.put(factor, variable);
            }
        }
    }

    private boolean isRemainder(Expr difference) {
        Map<Map<Expr, Integer>, Expr> parts = Monomials.of(difference).terms();
        return parts.containsKey(Map.<Expr, Integer>of())
                && parts.entrySet().stream()
                        .allMatch(part -> part.getKey().isEmpty()
                                ? premises.exact.sign(part.getValue()) > 0
                                : Monomials.product(graph, part.getKey()).isVariable()
                                        && premises.exact.sign(part.getValue()) < 0);
    }

    /**
     * Returns the time derivative of a remainder. If all the states that it subtracts return to it at the same
     * per-capita rate, that inflow is rewritten in terms of the remainder. For example, with Sv = 1 − Ev − Iv, the
     * inflow μ (Ev + Iv) becomes μ − μ Sv.
     */
    private Monomials rateOf(Expr variable, Expr meaning, List<Monomials> rates) {
        SortedMap<Integer, Expr> slopes =
                Calculus.jacobian(List.of(meaning), frozen.states).get(0);
        Monomials rate = slopes.entrySet().stream()
                .map(slope -> rates.get(slope.getKey()).times(slope.getValue()))
                .reduce(Monomials::plus)
                .orElseThrow();
        List<Expr> returns = slopes.entrySet().stream()
                .map(slope -> rate.terms()
                        .getOrDefault(Map.of(frozen.states.get(slope.getKey()), 1), graph.zero())
                        .over(slope.getValue()))
                .toList();
        boolean isOneRate = returns.stream().allMatch(other -> premises.vanishes(other.minus(returns.get(0))));
        return isOneRate ? rate.plus(Monomials.of(variable.minus(meaning)).times(returns.get(0))) : rate;
    }

    /**
     * Returns the terms of a rate whose coefficients are not 0, and records the sign of each coefficient as a premise.
     */
    List<Term> termsOf(Monomials rate) {
        List<Term> signed = new ArrayList<>();
        rate.terms().forEach((powers, coefficient) -> {
            int sign = premises.sign(coefficient);
            if (sign == 0) return;
            Expr size = sign > 0 ? coefficient : coefficient.negate();
            List<Integer> uses = Walk.variables(powers.keySet(), Role.STATE).stream()
                    .map(variables::indexOf)
                    .sorted()
                    .toList();
            signed.add(new Term(sign > 0, premises.isPlainlyPositive(size) ? size : Algebra.tidy(size), powers, uses));
        });
        return signed;
    }

    private void requireNeverNegative(int i) {
        for (Term term : terms.get(i)) {
            if (!premises.hasPositiveAtoms(term.powers))
                throw unfit(i, term, "has a sign that could not be determined");
            if (!term.isGain && !vanishesWith(term.monomial(), List.of(i)))
                throw unfit(i, term, "could make it negative");
        }
    }

    /** Returns whether a function is 0 whenever the variables at the given indices are all 0. */
    boolean vanishesWith(Expr function, List<Integer> positions) {
        return Influence.vanishing(graph, positions.stream().map(variables::get).toList())
                .apply(function)
                .is(0);
    }

    /**
     * Returns the signed coefficient of the linear term in variable {@code from} in the rate of variable {@code to}, or
     * 0.
     */
    Expr linear(int from, int to) {
        return terms.get(to).stream()
                .filter(term -> term.isLinear() && term.uses.get(0) == from)
                .map(term -> term.isGain ? term.size : term.size.negate())
                .findFirst()
                .orElse(graph.zero());
    }

    /**
     * Returns whether the linear flows among some variables would eventually empty them all. Each strongly connected
     * component must have a net loss from at least one member, and a net gain from none.
     */
    boolean drains(List<Integer> positions, Premises assumed) {
        for (List<Integer> cycle :
                new Digraph(positions, (from, to) -> !linear(from, to).is(0)).components()) {
            List<Expr> leaks = cycle.stream()
                    .map(from -> graph.sum(
                                    cycle.stream().map(to -> linear(from, to)).toList())
                            .negate())
                    .toList();
            if (!leaks.stream().allMatch(assumed::isAtLeastZero)
                    || leaks.stream().noneMatch(leak -> assumed.sign(leak) > 0)) return false;
        }
        return true;
    }

    /** Returns a formula with each remainder variable replaced by its expression in the model's states. */
    Expr written(Expr formula) {
        return Walk.replacing(remainders).apply(formula);
    }

    String name(int i) {
        return "`" + Shown.of(written(variables.get(i))) + "`";
    }

    Undecided unfit(int i, Term term, String fault) {
        return new Undecided(
                "the term `" + Shown.of(written(term.value())) + "` in the rate of " + name(i) + " " + fault);
    }
}
