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
 * A term that makes new infections.
 *
 * @param target the infected compartment that it fills
 * @param source the compartment that it empties, or -1
 * @param label its name if it is a named flow, and else its formula
 */
record NewInfection(int target, int source, Expr rate, String label) {
    /** Takes the flows into the infected from outside, and in equations the positive terms with an uninfected state. */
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
            // With the susceptible written as N - I there is no uninfected state, and infection is the term that is not
            // linear.
            byEquation.forEach(i -> found.addAll(inEquation(
                    frozen,
                    infected,
                    i,
                    term -> Calculus.jacobian(List.of(term), frozen.states).get(0).values().stream()
                            .anyMatch(slope -> slope.uses(Role.STATE)))));
        }
        return found;
    }

    /** Returns whether a flow brings in those who were counted as infected when they entered a delay. */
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
        // In (beta * S - gamma) * I infection and recovery share a factor.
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

    /** Returns the uninfected state that the term grows with most. */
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
