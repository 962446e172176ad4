package org.episcope.generator.analysis;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.episcope.generator.algebra.Algebra;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.algebra.Observability;
import org.episcope.generator.algebra.SymbolicMatrix;
import org.episcope.generator.algebra.TimeDerivatives;
import org.episcope.generator.design.Lists;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Formula;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Terms;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Influence;
import org.episcope.generator.model.Quantity;

/** Finds what the outputs can show of the states and of the unknown parameters, and what would show the rest. */
final class Identifiability {
    private static final int MOST_CANDIDATES = 80;
    private static final int MOST_STATES_IN_A_MAP = 6;
    private static final int LONGEST_FORMULA = 600;

    private final AutonomousSystem frozen;
    private final Memo<Expr> following;
    private final Memo<Double> typical;
    private final Map<Expr, Expr> system;
    private final List<Expr> outputs;

    Identifiability(AutonomousSystem frozen, List<String> unknownNames) {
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
                    null, names.size(), List.of(), List.of(), List.of(), List.of(), null, List.of(), List.of());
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
        List<String> map = new ArrayList<>();
        List<String> singular = new ArrayList<>();
        writeMap(map, singular);
        return new Analysis.Seen(
                seen.rank(),
                seen.size(),
                compartments(names, hidden),
                compartments(never, List.of()),
                compartments(hidden, never),
                helpful,
                helpful.isEmpty() ? null : best,
                map,
                singular);
    }

    /** Returns the compartments and parameters behind some names, but for those that are behind others too. */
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

    /** The map is that of the states that reach an output, with the parameters known. */
    private void writeMap(List<String> map, List<String> singular) {
        List<Expr> functions = frozen.outputs();
        List<Integer> reaching = Influence.on(functions, frozen.states, frozen.rates);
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
                String text = Formula.of(Algebra.tidy(rows.get(rows.size() - 1)));
                map.add(frozen.model.outputs().get(j).name() + "'".repeat(k) + " = "
                        + (text.length() <= LONGEST_FORMULA ? text : "(too long to print)"));
            }
        }
        Expr determinant = SymbolicMatrix.determinant(
                SymbolicMatrix.dense(frozen.graph, Calculus.jacobian(rows, states), states.size()), frozen.point());
        Optional<Expr> factored =
                Algebra.cancel(determinant).or(() -> Algebra.cancel(determinant, node -> !node.uses(Role.STATE)));
        if (factored.isEmpty()) singular.add("its Jacobian's determinant, which has no small formula, is 0");
        factored.map(Terms::factors).orElse(Map.of()).forEach((factor, exponent) -> {
            Expr base = factor.op() == Op.POWER || factor.op() == Op.SLOPE_POWER ? factor.argument(0) : factor;
            List<Expr> terms = Terms.of(base, node -> false);
            String text = Formula.of(
                            terms.get(0).op() == Op.NEGATE
                                    ? frozen.graph.sum(
                                            terms.stream().map(Expr::negate).toList())
                                    : base)
                    + " = 0";
            if (exponent > 0 && base.uses(Role.STATE) && base.op() != Op.EXP && !singular.contains(text))
                singular.add(text);
        });
    }
}
