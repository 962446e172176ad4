package org.episcope.generator.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.episcope.generator.algebra.Algebra;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.algebra.RandomPoint;
import org.episcope.generator.algebra.SymbolicMatrix;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.Influence;
import org.episcope.generator.model.Quantity;
import org.hipparchus.linear.RealMatrix;

/**
 * The disease-free equilibrium. A model without births has a continuum of them. The one chosen is the limit of the
 * solution from the declared initial state, after its infected individuals are moved back to the susceptible
 * compartments.
 *
 * @param formulas each state in terms of the parameters; empty if the equations are nonlinear or too large
 * @param isAtRest false if the uninfected states reach no equilibrium, in which case their initial values are used
 *     instead
 */
@SuppressWarnings("ArrayRecordComponent")
record DiseaseFree(double[] state, List<Expr> formulas, boolean isAtRest) {
    private static final int MOST_SOLVED = 40;

    static DiseaseFree of(AutonomousSystem frozen, List<Integer> infected, List<NewInfection> infections) {
        List<Expr> start = movedBack(frozen, infected, infections);
        List<Integer> free = IntStream.range(0, start.size())
                .filter(i -> !infected.contains(i))
                .boxed()
                .toList();
        List<Expr> rates = Influence.vanishing(frozen.model, infected).applyAll(frozen.rates);
        if (free.stream().allMatch(i -> rates.get(i).is(0))) return new DiseaseFree(frozen.numbers(start), start, true);
        // A parameter that is 0 at the given values, such as a birth rate, can change the equilibrium, so it is
        // substituted first.
        Map<Expr, Expr> zeros = new HashMap<>();
        Quantity.variables(frozen.model.parameters()).stream()
                .filter(parameter -> frozen.values.apply(parameter) == 0)
                .forEach(parameter -> zeros.put(parameter, frozen.graph.zero()));
        Optional<List<Expr>> special = solve(frozen, free, Walk.replacing(zeros).applyAll(rates), start);
        if (special.isPresent() && Arrays.stream(frozen.numbers(special.get())).allMatch(Double::isFinite)) {
            double[] state = frozen.numbers(special.get());
            List<Expr> general = zeros.isEmpty()
                    ? special.get()
                    : solve(frozen, free, rates, start)
                            .filter(formulas -> Equilibria.isSame(frozen.numbers(formulas), state))
                            .orElse(special.get());
            return new DiseaseFree(state, general, true);
        }
        return Relaxation.settle(frozen, frozen.numbers(start), free)
                .map(state -> new DiseaseFree(state, List.of(), true))
                .orElseGet(() -> new DiseaseFree(frozen.numbers(start), start, false));
    }

    /**
     * Extends the list of infected states with those that are empty at the disease-free equilibrium but can restart the
     * infection, such as recovered people who relapse, or an environmental reservoir. Omitting them would make R0 too
     * small.
     */
    static List<Integer> withCarriers(AutonomousSystem frozen, List<Integer> infected) {
        if (infected.isEmpty()) return infected;
        double[] state =
                of(frozen, infected, NewInfection.find(frozen, infected)).state();
        double empty = 1e-12 * Arrays.stream(state).map(Math::abs).max().orElse(0);
        RealMatrix jacobian = frozen.jacobian(state);
        List<Integer> all = IntStream.range(0, state.length)
                .filter(j -> infected.contains(j)
                        || (Math.abs(state[j]) <= empty
                                && infected.stream().anyMatch(i -> jacobian.getEntry(i, j) > 0)
                                && !Collections.disjoint(
                                        infected,
                                        Influence.on(List.of(frozen.states.get(j)), frozen.states, frozen.rates))
                                && infected.stream().allMatch(i -> frozen.rates(state)[i] == 0)))
                .boxed()
                .toList();
        return all.size() == infected.size() ? infected : withCarriers(frozen, all);
    }

    /** Returns the declared initial state, with the infected individuals moved back to the susceptible compartments. */
    static List<Expr> movedBack(AutonomousSystem frozen, List<Integer> infected, List<NewInfection> infections) {
        List<Expr> start = new ArrayList<>(frozen.starts);
        Map<Integer, Expr> returning = new TreeMap<>();
        for (int state : infected) {
            returning.merge(susceptibleOf(frozen, state, infected, infections), start.get(state), Expr::plus);
            start.set(state, frozen.graph.zero());
        }
        returning.remove(-1);
        returning.forEach(
                (source, amount) -> start.set(source, start.get(source).plus(amount)));
        return start.stream().map(Algebra::tidy).toList();
    }

    /**
     * Returns the susceptible state that feeds an infected state, or -1. It searches upstream for the nearest
     * new-infection term.
     */
    private static int susceptibleOf(
            AutonomousSystem frozen, int state, List<Integer> infected, List<NewInfection> infections) {
        List<Integer> upstream = new ArrayList<>(List.of(state));
        for (int k = 0; k < upstream.size(); k++) {
            int at = upstream.get(k);
            Optional<NewInfection> entry = infections.stream()
                    .filter(infection -> infection.target() == at)
                    .max(Comparator.comparing(infection -> infection.source() >= 0));
            if (entry.isPresent()) return entry.get().source();
            List<Expr> feeding = Walk.variables(List.of(frozen.rates.get(at)), Role.STATE);
            infected.stream()
                    .filter(i -> feeding.contains(frozen.states.get(i)) && !upstream.contains(i))
                    .forEach(upstream::add);
        }
        return -1;
    }

    /**
     * Solves the linear equilibrium equations Jw + b = 0 for the uninfected states w. If J is singular, each conserved
     * quantity is fixed at its initial value.
     */
    private static Optional<List<Expr>> solve(
            AutonomousSystem frozen, List<Integer> free, List<Expr> rates, List<Expr> start) {
        Graph graph = frozen.graph;
        List<Expr> variables = free.stream().map(frozen.states::get).toList();
        List<Expr> own = free.stream().map(rates::get).toList();
        if (free.size() > MOST_SOLVED) return Optional.empty();
        List<List<Expr>> matrix =
                new ArrayList<>(SymbolicMatrix.dense(graph, Calculus.jacobian(own, variables), free.size()));
        if (matrix.stream().flatMap(List::stream).anyMatch(entry -> entry.uses(Role.STATE))) return Optional.empty();
        Memo<Expr> atZero = Walk.replacing(Walk.pairs(variables, Collections.nCopies(free.size(), graph.zero())));
        List<Expr> right = new ArrayList<>(
                own.stream().map(rate -> atZero.apply(rate).negate()).toList());
        RandomPoint point = frozen.point();
        List<List<Expr>> conserved = SymbolicMatrix.leftNullSpace(matrix, point);
        if (conserved.stream().anyMatch(weights -> !point.isZero(SymbolicMatrix.dot(weights, right))))
            return Optional.empty();
        for (List<Expr> weights : conserved) {
            // The conservation law replaces an equation that it makes redundant, and that no other conservation law
            // involves.
            int row = IntStream.range(0, free.size())
                    .filter(i ->
                            conserved.stream().allMatch(other -> other.get(i).is(0) != other.equals(weights)))
                    .max()
                    .orElseThrow();
            matrix.set(row, weights);
            right.set(
                    row,
                    SymbolicMatrix.dot(weights, free.stream().map(start::get).toList()));
        }
        return SymbolicMatrix.solve(matrix, right, point)
                .map(solution -> IntStream.range(0, start.size())
                        .mapToObj(i -> free.contains(i) ? Algebra.tidy(solution.get(free.indexOf(i))) : graph.zero())
                        .toList());
    }
}
