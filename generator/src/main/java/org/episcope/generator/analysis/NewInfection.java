package org.episcope.generator.analysis;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Terms;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.Flow;

/**
 * A term of the dynamics that creates new infections.
 *
 * @param target the infected state that gains the new infections
 * @param source the susceptible state that loses them, or -1
 * @param label the flow's name, or the term's formula if it has no name
 */
record NewInfection(int target, int source, Expr rate, String label) {
    /**
     * Finds the new-infection terms. They are the flows that enter an infected state from an uninfected state or from
     * outside. In a differential equation, they are the positive terms that contain an uninfected state.
     */
    static List<NewInfection> find(AutonomousSystem frozen, List<Integer> infected) {
        List<NewInfection> found = new ArrayList<>();
        Set<Integer> inFlows = new HashSet<>();
        for (Flow flow : frozen.model.flows()) {
            inFlows.addAll(List.of(flow.source(), flow.target()));
            if (infected.contains(flow.target())
                    && !infected.contains(flow.source())
                    && !endsAWait(frozen, infected, flow)) {
                found.add(new NewInfection(
                        flow.target(),
                        flow.source(),
                        frozen.nominal.apply(flow.rate()),
                        flow.name().isEmpty() ? Shown.of(flow.rate()).toString() : flow.name()));
            }
        }
        List<Integer> byEquation =
                infected.stream().filter(i -> !inFlows.contains(i)).toList();
        Memo<Boolean> hasUninfected = Walk.containing(IntStream.range(0, frozen.states.size())
                .filter(i -> !infected.contains(i))
                .mapToObj(frozen.states::get)
                .collect(Collectors.toSet()));
        byEquation.forEach(i -> found.addAll(inEquation(frozen, infected, i, hasUninfected::apply)));
        if (found.isEmpty()) {
            // If the susceptibles are written as N - I, no term has an uninfected state, so the nonlinear terms are
            // taken as the infections.
            byEquation.forEach(i -> found.addAll(inEquation(
                    frozen,
                    infected,
                    i,
                    term -> Calculus.jacobian(List.of(term), frozen.states).get(0).values().stream()
                            .anyMatch(slope -> slope.uses(Role.STATE)))));
        }
        return found;
    }

    /**
     * Returns whether an inflow comes from a delay whose individuals already count as infected, and so is not a new
     * infection.
     */
    private static boolean endsAWait(AutonomousSystem frozen, List<Integer> infected, Flow flow) {
        List<Expr> used = Walk.variables(List.of(flow.rate()), Role.STATE);
        return flow.source() < 0
                && frozen.model.delays().stream()
                        .filter(delay -> !delay.followed().isEmpty()
                                && delay.followed().stream()
                                        .map(frozen.model.flows()::get)
                                        .allMatch(followed -> followed.target() < 0))
                        .flatMap(delay -> delay.states().stream())
                        .anyMatch(state -> infected.contains(state) && used.contains(frozen.states.get(state)));
    }

    private static List<NewInfection> inEquation(
            AutonomousSystem frozen, List<Integer> infected, int state, Predicate<Expr> infects) {
        double[] early = frozen.typicalState();
        infected.forEach(i -> early[i] *= 1e-3);
        Memo<Double> values = frozen.at(early);
        Predicate<Expr> isNew = term ->
                (values.apply(term) > 0 || (values.apply(term) == 0 && term.op() != Op.NEGATE)) && infects.test(term);
        // A product such as (beta * S - gamma) * I is expanded, to separate infection from recovery.
        return Terms.of(frozen.rates.get(state), node -> false).stream()
                .flatMap(term -> Terms.distribute(
                        term,
                        parts -> parts.stream().anyMatch(isNew)
                                && parts.stream().anyMatch(part -> values.apply(part) < 0 && !part.uses(Role.STATE)))
                        .stream())
                .filter(isNew)
                .map(term -> new NewInfection(
                        state,
                        emptied(frozen, infected, term),
                        term,
                        Shown.of(term).toString()))
                .toList();
    }

    /**
     * Returns the uninfected state x for which x ∂term/∂x is largest, which is taken as the susceptible state, or -1 if
     * none is positive.
     */
    private static int emptied(AutonomousSystem frozen, List<Integer> infected, Expr term) {
        Memo<Double> values = frozen.at(frozen.typicalState());
        return Calculus.jacobian(List.of(term), frozen.states).get(0).entrySet().stream()
                .filter(slope -> !infected.contains(slope.getKey()))
                .map(slope -> Map.entry(
                        slope.getKey(),
                        values.apply(slope.getValue()) * values.apply(frozen.states.get(slope.getKey()))))
                .filter(effect -> effect.getValue() > 0)
                .max(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .orElse(-1);
    }
}
