package org.episcope.generator.analysis;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.episcope.generator.algebra.Algebra;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.algebra.Invariants;
import org.episcope.generator.algebra.Observability;
import org.episcope.generator.algebra.SymbolicMatrix;
import org.episcope.generator.algebra.TimeDerivatives;
import org.episcope.generator.design.Lists;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Terms;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Influence;
import org.episcope.generator.model.Quantity;

/**
 * Finds which states and unknown parameters are structurally identifiable from the outputs, and which additional
 * measurements would make more of them identifiable.
 */
final class Identifiability {
    private static final int MOST_CANDIDATES = 80;
    private static final int MOST_STATES_IN_A_MAP = 6;
    private static final int MOST_IN_A_SEARCH = 24;

    private final AutonomousSystem frozen;
    private final Memo<Expr> following;
    private final Memo<Double> typical;
    private final Map<Expr, Expr> system;
    private final List<Expr> outputs;
    private final List<String> leftOut;

    Identifiability(AutonomousSystem frozen, List<String> unknownNames, List<String> leftOut) {
        this.leftOut = leftOut;
        this.frozen = frozen;
        CheckedModel model = frozen.model;
        List<Expr> unknown = unknownNames.stream()
                .flatMap(name -> AutonomousSystem.find("parameter", model.parameters(), name).stream())
                .distinct()
                .toList();
        Map<Expr, Expr> declared = Quantity.values(model.parameters());
        declared.keySet().removeIf(parameter -> unknown.contains(parameter) || frozen.set.contains(parameter));
        Memo<Expr> expanded = Walk.expanding(Map.copyOf(declared));
        Memo<Boolean> isUnknown = Walk.containing(Set.copyOf(unknown));
        declared.keySet().removeIf(parameter -> !isUnknown.apply(expanded.apply(parameter)));
        following = Walk.expanding(declared);
        typical = frozen.at(frozen.typicalState());
        system = Walk.pairs(frozen.states, following.applyAll(frozen.rates));
        unknown.forEach(parameter -> system.put(parameter, frozen.graph.zero()));
        outputs = following.applyAll(Lists.concat(frozen.outputs(), frozen.totals()));
    }

    private Expr measured(Expr expression) {
        return following.apply(frozen.nominal.apply(expression));
    }

    Analysis.Seen result(List<Phase> phases) {
        List<String> names = system.keySet().stream().map(Expr::name).toList();
        AcrossPhases across = new AcrossPhases(frozen, phases, system, outputs, following);
        Optional<Observability> answer = across.shown();
        if (answer.isEmpty())
            return new Analysis.Seen(
                    null,
                    names.size(),
                    List.of(),
                    List.of(),
                    List.of(),
                    List.of(),
                    null,
                    List.of(),
                    List.of(),
                    List.of(),
                    List.of(),
                    Map.of(),
                    List.of(),
                    List.of());
        Observability seen = answer.get();
        List<String> hidden = seen.hidden().stream().map(names::get).toList();
        List<Expr> variables = List.copyOf(system.keySet());
        List<String> never = hidden.isEmpty()
                ? hidden
                : across.neverShown(seen.hidden().stream().map(variables::get).toList()).stream()
                        .map(Expr::name)
                        .toList();
        Map<String, Integer> ranks = never.isEmpty() ? Map.of() : ranksWithOneMore(seen);
        int best = ranks.values().stream().max(Integer::compare).orElse(0);
        List<String> helpful = ranks.keySet().stream()
                .filter(name -> best > seen.rank() && ranks.getOrDefault(name, 0) == best)
                .toList();
        List<Shown> map = new ArrayList<>();
        List<Shown> singular = new ArrayList<>();
        writeMap(map, singular);
        Invariants invariants = across.invariants();
        Map<String, Expr> derived = derived();
        Predicate<Expr> isShown = value -> hidden.isEmpty() || invariants.determines(value);
        List<Expr> identifiable = Lists.positions(
                        variables.size(), i -> !seen.hidden().contains(i))
                .stream()
                .map(variables::get)
                .toList();
        Map<Expr, Double> witness = secondSolution(phases, identifiable);
        Memo<Double> other = Walk.evaluating(variable -> witness.getOrDefault(variable, frozen.values.apply(variable)));
        Map<String, Expr> shown = new LinkedHashMap<>();
        identifiable.forEach(variable -> shown.put(variable.name(), variable));
        derived.forEach((name, value) -> {
            if (isShown.test(value)) shown.put(name, value);
        });
        Map<String, Double> values = new LinkedHashMap<>();
        witness.forEach((variable, value) -> values.put(variable.name(), value));
        Predicate<Expr> differs = value ->
                Math.abs(other.apply(value) - frozen.values.apply(value)) > 1e-4 * Math.abs(frozen.values.apply(value));
        return new Analysis.Seen(
                seen.rank(),
                seen.size(),
                compartments(names, hidden),
                compartments(never, List.of()),
                compartments(hidden, never),
                helpful,
                helpful.isEmpty() ? null : best,
                derived.keySet().stream().filter(shown::containsKey).toList(),
                derived.keySet().stream()
                        .filter(name -> !shown.containsKey(name) && never.size() == hidden.size() && phases.size() == 1)
                        .toList(),
                invariants.combinations().stream().map(Shown::of).toList(),
                compartments(
                        shown.entrySet().stream()
                                .filter(entry -> !witness.isEmpty() && differs.test(entry.getValue()))
                                .map(Map.Entry::getKey)
                                .toList(),
                        List.of()),
                values,
                map,
                singular);
    }

    /** Returns the model's declared derived values, with each count replaced by its flow's rate. */
    private Map<String, Expr> derived() {
        Map<String, Expr> derived = new LinkedHashMap<>();
        frozen.model.derived().stream()
                .filter(value -> !frozen.model.expansion().compartments().contains(value.name()))
                .forEach(value -> derived.put(value.name(), measured(Influence.asRate(frozen.model, value.value()))));
        return derived;
    }

    private Map<Expr, Double> secondSolution(List<Phase> phases, List<Expr> identifiable) {
        if (system.size() == frozen.states.size() || identifiable.isEmpty()) return Map.of();
        if (phases.size() == 1 && system.size() <= MOST_IN_A_SEARCH)
            return new SecondSolution(frozen, system, outputs).find(identifiable);
        leftOut.add("No second solution was looked for. That is done for up to " + MOST_IN_A_SEARCH
                + " states and unknowns, in a model without switches in time or jumps.");
        return Map.of();
    }

    /**
     * Returns the names with each stage replaced by its compartment. A compartment or parameter is omitted if it, or
     * one of its stages, is in {@code except}.
     */
    private List<String> compartments(List<String> names, List<String> except) {
        List<String> barred = except.stream()
                .flatMap(name -> frozen.compartmentOf(name).stream())
                .toList();
        return names.stream()
                .flatMap(name -> frozen.compartmentOf(name).stream())
                .distinct()
                .filter(name -> !barred.contains(name))
                .toList();
    }

    private Map<String, Integer> ranksWithOneMore(Observability shown) {
        List<Integer> known =
                Lists.positions(system.size(), i -> !shown.hidden().contains(i));
        Map<String, Expr> candidates = new LinkedHashMap<>();
        frozen.states.forEach(state ->
                frozen.compartmentOf(state.name()).ifPresent(name -> candidates.merge(name, state, Expr::plus)));
        frozen.model.flows().stream()
                .filter(flow -> !flow.name().isEmpty() && !flow.name().contains(" "))
                .forEach(flow -> candidates.put("count(" + flow.name() + ")", measured(flow.rate())));
        Map<String, Integer> ranks = new LinkedHashMap<>();
        candidates.entrySet().stream()
                .limit(MOST_CANDIDATES)
                .forEach(candidate -> Observability.of(
                                system,
                                Stream.concat(outputs.stream(), Stream.of(candidate.getValue()))
                                        .toList(),
                                known,
                                typical,
                                Observability.QUICK / 10)
                        .ifPresent(seen -> ranks.put(candidate.getKey(), seen.rank())));
        return ranks;
    }

    /**
     * Adds the observability map to {@code map}, and the conditions under which its Jacobian is singular to
     * {@code singular}. The map covers only the states that affect an output, and treats the parameters as known.
     */
    private void writeMap(List<Shown> map, List<Shown> singular) {
        List<Expr> functions = frozen.outputs();
        List<Integer> reaching = Influence.on(functions, frozen.states, frozen.rates);
        if (reaching.size() > MOST_STATES_IN_A_MAP)
            leftOut.add("The observability map is written out only where up to " + MOST_STATES_IN_A_MAP
                    + " states affect the outputs.");
        if (reaching.isEmpty() || reaching.size() > MOST_STATES_IN_A_MAP) return;
        List<Expr> states = reaching.stream().map(frozen.states::get).toList();
        Map<Expr, Expr> rates =
                Walk.pairs(states, reaching.stream().map(frozen.rates::get).toList());
        Observability seen =
                Observability.of(rates, functions, typical, Long.MAX_VALUE).orElseThrow();
        if (!seen.isComplete()) return;
        TimeDerivatives<Expr> derivatives = TimeDerivatives.symbolic(frozen.graph, rates);
        List<Expr> rows = new ArrayList<>();
        for (int j = 0; j < functions.size(); j++) {
            for (int k = 0; k < seen.indices().get(j); k++) {
                rows.add(derivatives.of(functions.get(j), k));
                map.add(Shown.of(
                        frozen.graph.variable(
                                Role.AUXILIARY, frozen.model.outputs().get(j).name() + "'".repeat(k)),
                        "=",
                        Algebra.tidy(rows.get(rows.size() - 1))));
            }
        }
        Expr determinant = SymbolicMatrix.determinant(
                SymbolicMatrix.dense(frozen.graph, Calculus.jacobian(rows, states), states.size()), frozen.point());
        Optional<Expr> factored =
                Algebra.cancel(determinant).or(() -> Algebra.cancel(determinant, node -> !node.uses(Role.STATE)));
        if (factored.isEmpty())
            singular.add(Shown.of(frozen.graph.variable(Role.AUXILIARY, "determinant"), "=", frozen.graph.zero()));
        if (factored.isEmpty())
            leftOut.add("The determinant of the observability map's Jacobian has no short formula.");
        factored.map(Terms::factors).orElse(Map.of()).forEach((factor, exponent) -> {
            Expr base = factor.op() == Op.POWER || factor.op() == Op.SLOPE_POWER ? factor.argument(0) : factor;
            List<Expr> terms = Terms.of(base, node -> false);
            Shown text = Shown.of(
                    terms.get(0).op() == Op.NEGATE
                            ? frozen.graph.sum(terms.stream().map(Expr::negate).toList())
                            : base,
                    "=",
                    frozen.graph.zero());
            if (exponent > 0
                    && base.uses(Role.STATE)
                    && base.op() != Op.EXP
                    && singular.stream().noneMatch(other -> other.sides.equals(text.sides))) singular.add(text);
        });
    }
}
