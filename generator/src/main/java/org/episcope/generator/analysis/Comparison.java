package org.episcope.generator.analysis;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.algebra.SymbolicMatrix;
import org.episcope.generator.analysis.InvariantRegion.Balance;
import org.episcope.generator.analysis.InvariantRegion.Population;
import org.episcope.generator.analysis.Kinetics.Term;
import org.episcope.generator.design.Lists;
import org.episcope.generator.graph.Digraph;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.Influence;

/**
 * Proves by a comparison argument that the infection dies out for R0 &lt; 1, even if immunity wanes (Shuai and van den
 * Driessche 2013). The proof needs two assumptions, which the constructor checks. First, the infected states x satisfy
 * x′ ≤ (F − V)x in the invariant region. Second, without infection the uninfected states converge to a single
 * equilibrium.
 */
final class Comparison {
    final Premises premises;

    private final Kinetics kinetics;
    private final Graph graph;
    private final InvariantRegion region;
    private final List<Integer> infected;
    private final Memo<Expr> withoutInfected;

    /**
     * The disease-free value of each uninfected variable. If that value is the bound on its whole population, it is
     * written as the sum of the population's members plus a non-negative slack variable, which encodes the bound.
     */
    private final Map<Expr, Expr> atRest = new HashMap<>();

    /** Checks the assumptions, given a formula for each state at the disease-free equilibrium. */
    Comparison(Kinetics kinetics, InvariantRegion region, List<Expr> diseaseFree) {
        this.kinetics = kinetics;
        this.region = region;
        graph = kinetics.graph;
        premises = new Premises(region.premises);
        infected = kinetics.core.stream().filter(kinetics.infected::contains).toList();
        withoutInfected = Influence.vanishing(kinetics.frozen.model, kinetics.infected);
        if (diseaseFree.isEmpty() || infected.isEmpty())
            throw new Undecided("the disease-free equilibrium has no formula");
        Memo<Expr> value = Walk.replacing(Walk.pairs(kinetics.frozen.states, diseaseFree));
        for (int i : kinetics.core) {
            if (!infected.contains(i)) checkSettles(i, value.apply(kinetics.written(kinetics.variables.get(i))));
        }
        for (Population population : region.populations) {
            if (population.balance() == Balance.CONSERVED
                    && population.members().stream().anyMatch(kinetics.core::contains)) checkReturns(population);
        }
        if (!kinetics.drains(infected, premises))
            throw new Undecided("some of the infected never leave the infected compartments");
        infected.forEach(this::checkBelowLinear);
    }

    private void checkSettles(int i, Expr value) {
        Population population = region.of(i)
                .filter(found -> found.balance() != Balance.FALLING)
                .orElseThrow(() -> new Undecided(
                        "nothing was found that brings " + kinetics.name(i) + " back to its disease-free value"));
        for (Term term : kinetics.terms.get(i)) {
            boolean isLinear = term.uses().isEmpty()
                    || (term.isLinear() && population.members().containsAll(term.uses()));
            if (!isLinear && !kinetics.vanishesWith(term.monomial(), infected))
                throw kinetics.unfit(i, term, "is not linear even without the infection");
        }
        Expr whole = region.sum(population.members()).plus(graph.variable(Role.STATE, "slack " + i));
        atRest.put(kinetics.variables.get(i), premises.vanishes(value.minus(population.bound())) ? whole : value);
    }

    /**
     * Checks that a closed population has a single disease-free equilibrium. That is so if there is one compartment
     * that all its uninfected compartments can reach without infection.
     */
    private void checkReturns(Population population) {
        List<Integer> others =
                population.members().stream().filter(i -> !infected.contains(i)).toList();
        Digraph flows =
                new Digraph(others, (from, to) -> !kinetics.linear(from, to).is(0));
        if (others.stream()
                .filter(kinetics.core::contains)
                .noneMatch(home -> others.stream().allMatch(i -> flows.leads(i, home))))
            throw new Undecided("there are many disease-free equilibria, since not everyone becomes susceptible again");
    }

    private void checkBelowLinear(int i) {
        Memo<Expr> rested = Walk.replacing(atRest);
        for (Term term : kinetics.terms.get(i)) {
            if (term.isLinear() && infected.containsAll(term.uses())) continue;
            Expr tangent = graph.sum(infected.stream()
                    .filter(term.uses()::contains)
                    .map(kinetics.variables::get)
                    .map(x -> rested.apply(withoutInfected.apply(Calculus.derivative(term.value(), x)))
                            .times(x))
                    .toList());
            if (!premises.isNeverNegative(tangent.minus(term.value())))
                throw kinetics.unfit(i, term, "may be larger than its linear part at the disease-free equilibrium");
        }
    }

    /** Returns the Lyapunov function, which is a weighted sum of the infected states that decreases along solutions. */
    Expr function(Lyapunov parts) {
        List<Expr> variables = infected.stream().map(kinetics.variables::get).toList();
        List<List<Expr>> matrix = SymbolicMatrix.dense(
                        graph,
                        Calculus.jacobian(
                                infected.stream()
                                        .map(kinetics.frozen.rates::get)
                                        .toList(),
                                variables),
                        variables.size())
                .stream()
                .map(row -> row.stream().map(withoutInfected).map(parts::star).toList())
                .toList();
        boolean isIrreducible = new Digraph(
                                Lists.positions(infected.size(), k -> true),
                                (from, to) -> kinetics.terms.get(infected.get(to)).stream()
                                                .anyMatch(term -> term.isGain()
                                                        && term.uses().contains(infected.get(from)))
                                        && !matrix.get(to).get(from).is(0))
                        .components()
                        .size()
                == 1;
        return SymbolicMatrix.dot(parts.weights(infected, matrix, isIrreducible), variables);
    }
}
