package org.episcope.generator.analysis;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.episcope.generator.algebra.Algebra;
import org.episcope.generator.algebra.Monomials;
import org.episcope.generator.analysis.Kinetics.Term;
import org.episcope.generator.design.Lists;
import org.episcope.generator.graph.Digraph;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Walk;

/**
 * A positively invariant region, given by a bound on the total size N of each population. If N′ ≤ a − dN, where a
 * bounds the inflow and d is the smallest per-capita loss rate, then the bound is a / d. If there is no inflow, the
 * bound is the initial size.
 */
final class InvariantRegion {
    /**
     * How a population's size is bounded. It is constant ({@code CONSERVED}), has both inflow and losses
     * ({@code RENEWED}), or can only decrease ({@code FALLING}).
     */
    enum Balance {
        CONSERVED,
        RENEWED,
        FALLING
    }

    record Population(List<Integer> members, Expr bound, Balance balance) {}

    final List<Population> populations = new ArrayList<>();
    final Premises premises;

    private final Kinetics kinetics;
    private final Graph graph;

    InvariantRegion(Kinetics kinetics) {
        this.kinetics = kinetics;
        graph = kinetics.graph;
        premises = new Premises(kinetics.premises);
        List<Integer> all = Lists.positions(kinetics.variables.size(), i -> true);
        List<List<Integer>> open = new ArrayList<>(new Digraph(all, (a, b) -> feeds(a, b) || feeds(b, a)).components());
        // One population's bound can depend on another's, as for a pathogen reservoir, so this repeats until no bound
        // is added. If a population has no bound, it is tried again with its core variables only, since a cumulative
        // counter can make the sum unbounded.
        for (int before = -1; before < populations.size(); ) {
            before = populations.size();
            for (List<Integer> members : List.copyOf(open)) {
                if (add(members)
                        || add(members.stream().filter(kinetics.core::contains).toList())) open.remove(members);
            }
        }
    }

    /** Returns whether a loss term of one variable can be interpreted as a flow into the other. */
    private boolean feeds(int from, int to) {
        int states = kinetics.frozen.states.size();
        if (from < states
                && to < states
                && !kinetics.frozen.model.withEquations().contains(to))
            return kinetics.frozen.model.flows().stream()
                    .anyMatch(flow -> flow.source() == from && flow.target() == to);
        for (Term loss : kinetics.terms.get(from)) {
            for (Term gain : kinetics.terms.get(to)) {
                if (loss.isGain() || !gain.isGain() || !loss.powers().equals(gain.powers())) continue;
                Expr left = loss.size().minus(gain.size());
                if (!loss.isLinear() || premises.vanishes(left) || premises.isPlainlyPositive(Algebra.tidy(left)))
                    return true;
            }
        }
        return false;
    }

    Optional<Population> of(int variable) {
        return populations.stream()
                .filter(population -> population.members.contains(variable))
                .findFirst();
    }

    private boolean add(List<Integer> members) {
        Premises own = new Premises(premises);
        Monomials sum = Monomials.of(graph.sum(members.stream()
                .flatMap(i -> kinetics.terms.get(i).stream())
                .map(Term::value)
                .toList()));
        List<Expr> gains = new ArrayList<>();
        boolean changes = false;
        for (Map.Entry<Map<Expr, Integer>, Expr> term : sum.terms().entrySet()) {
            changes |= !own.vanishes(term.getValue());
            if (own.isAtLeastZero(term.getValue().negate())) continue;
            Optional<Expr> most = term.getKey().isEmpty()
                    ? Optional.of(graph.one())
                    : of(kinetics.variables.indexOf(Monomials.product(graph, term.getKey())))
                            .map(Population::bound);
            if (most.isEmpty() || own.sign(term.getValue()) < 0) return false;
            gains.add(term.getValue().times(most.get()));
        }
        if (members.isEmpty()) return false;
        if (gains.isEmpty()) {
            Expr start = Walk.replacing(Walk.pairs(kinetics.frozen.states, kinetics.frozen.starts))
                    .apply(kinetics.written(sum(members)));
            populations.add(
                    new Population(members, Algebra.tidy(start), changes ? Balance.FALLING : Balance.CONSERVED));
        } else {
            List<Expr> losses = members.stream()
                    .map(i -> sum.terms()
                            .getOrDefault(Map.of(kinetics.variables.get(i), 1), graph.zero())
                            .negate())
                    .toList();
            Expr least =
                    losses.stream().min((a, b) -> own.exact.sign(a.minus(b))).orElseThrow();
            if (own.sign(least) <= 0 || !losses.stream().allMatch(loss -> own.isAtLeastZero(loss.minus(least))))
                return false;
            populations.add(
                    new Population(members, Algebra.tidy(graph.sum(gains).over(least)), Balance.RENEWED));
        }
        premises.include(own);
        return true;
    }

    Expr sum(List<Integer> members) {
        return graph.sum(members.stream().map(kinetics.variables::get).toList());
    }

    /** Returns the bounds in the model's own states. */
    List<Shown> bounds() {
        List<Shown> bounds = new ArrayList<>();
        for (Population population : populations) {
            Expr sum = kinetics.written(sum(population.members));
            if (!premises.vanishes(sum.minus(population.bound)))
                bounds.add(Shown.of(sum, population.balance == Balance.CONSERVED ? "=" : "<=", population.bound));
        }
        kinetics.remainders.values().forEach(remainder -> bounds.add(Shown.of(remainder, ">=", graph.zero())));
        return bounds;
    }
}
