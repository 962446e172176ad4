package org.episcope.generator.analysis;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.episcope.generator.algebra.Invariants;
import org.episcope.generator.algebra.Observability;
import org.episcope.generator.algebra.RandomPoint;
import org.episcope.generator.design.Lists;
import org.episcope.generator.graph.Conditions;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Flow;
import org.episcope.generator.model.Influence;
import org.episcope.generator.model.Jump;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Quantity;

/**
 * Decides local identifiability for a model with switches or jumps, which divide time into {@linkplain Phase phases}. A
 * variable is identifiable if the outputs determine it in one phase, given everything that the other phases determine.
 * It is not identifiable if the outputs would not determine it even if every switch, jump and input could be chosen
 * freely. Any other variable is undecided.
 */
final class AcrossPhases {
    private final AutonomousSystem frozen;
    private final List<Phase> phases;
    private final Map<Expr, Expr> system;
    private final List<Expr> variables;
    private final List<Expr> outputs;

    /**
     * Expands the parameters that are defined from unknown parameters, so that they are written in terms of the
     * unknowns.
     */
    private final Memo<Expr> following;

    private final Set<Expr> knownParameters = new HashSet<>();
    private final List<Set<Expr>> knownStates;

    AcrossPhases(
            AutonomousSystem frozen,
            List<Phase> phases,
            Map<Expr, Expr> system,
            List<Expr> outputs,
            Memo<Expr> following) {
        this.frozen = frozen;
        this.phases = phases;
        this.system = system;
        this.outputs = outputs;
        this.following = following;
        variables = List.copyOf(system.keySet());
        knownStates = Lists.tabulate(phases.size(), unused -> new HashSet<>());
    }

    /**
     * Returns which unknown parameters and initial states are identifiable, or nothing if the work exceeds the budget.
     */
    Optional<Observability> shown() {
        for (long before = -1; before < countKnown(); ) {
            before = countKnown();
            for (int p = 0; p < phases.size(); p++) {
                Optional<Observability> seen = within(p);
                if (seen.isEmpty() || phases.size() == 1) return seen;
                for (int i = 0; i < variables.size(); i++) {
                    if (!seen.get().hidden().contains(i))
                        (variables.get(i).uses(Role.STATE) ? knownStates.get(p) : knownParameters)
                                .add(variables.get(i));
                }
                if (p > 0) identifyAcross(p);
            }
        }
        return within(0);
    }

    /**
     * Returns the identifiable combinations in the first phase, treating everything that {@link #shown} has identified
     * as known.
     */
    Invariants invariants() {
        return new Invariants(
                system, outputs, Lists.positions(variables.size(), i -> isKnown(0, variables.get(i))), typical(0));
    }

    private long countKnown() {
        return knownParameters.size()
                + knownStates.stream().mapToLong(Set::size).sum();
    }

    private boolean isKnown(int phase, Expr variable) {
        return knownParameters.contains(variable) || knownStates.get(phase).contains(variable);
    }

    private Memo<Double> typical(int phase) {
        Memo<Double> atStart = frozen.at(frozen.typicalState());
        return Walk.evaluating(variable ->
                variable.equals(frozen.graph.time()) ? phases.get(phase).inside() : atStart.apply(variable));
    }

    private Optional<Observability> within(int phase) {
        List<Integer> known = Lists.positions(variables.size(), i -> isKnown(phase, variables.get(i)));
        if (known.size() == variables.size())
            return Optional.of(new Observability(known.size(), known.size(), List.of(), List.of()));
        return Observability.of(system, outputs, known, typical(phase), Observability.THOROUGH / phases.size());
    }

    /**
     * Marks the start time of a phase as identifiable if the outputs determine it. If that time is known, a state that
     * is known on one side of it can become known on the other.
     */
    private void identifyAcross(int phase) {
        List<Expr> causes = following.applyAll(phases.get(phase).causes());
        List<Expr> times = Walk.nodes(causes).stream()
                .filter(node -> system.containsKey(node) && !knownParameters.contains(node))
                .toList();
        if (times.size() == 1 && isVisible(phase)) knownParameters.add(times.get(0));
        if (!knownParameters.containsAll(times)) return;
        boolean jumps = causes.stream().anyMatch(cause -> !Conditions.isSwitch(cause));
        Map<Expr, Expr> earlier = new LinkedHashMap<>();
        Memo<Expr> decided = decided(phase - 1);
        system.forEach((variable, rate) -> earlier.put(variable, decided.apply(rate)));
        if (jumps) identifyAmounts(phase, List.copyOf(earlier.values()));
        if (jumps) addJumps(earlier, jump -> following.apply(frozen.nominal.apply(jump.amount())));
        for (Expr state : frozen.states) {
            List<Expr> causesOfState = Influence.on(List.of(state), variables, List.copyOf(earlier.values())).stream()
                    .map(variables::get)
                    .toList();
            if (causesOfState.stream().allMatch(cause -> isKnown(phase - 1, cause)))
                knownStates.get(phase).add(state);
            // Known states are not propagated backwards across a jump, because a jump that empties a compartment is not
            // invertible.
            if (!jumps && causesOfState.stream().allMatch(cause -> isKnown(phase, cause)))
                knownStates.get(phase - 1).add(state);
        }
    }

    /**
     * Identifies parameters from the sizes of jumps. If a state is known before and after the only jump that affects
     * it, the jump's amount is known. If that amount has just one unknown parameter, the parameter is marked as
     * identifiable.
     */
    private void identifyAmounts(int phase, List<Expr> ratesBefore) {
        Predicate<Expr> isKnownBefore = value -> Influence.on(List.of(value), variables, ratesBefore).stream()
                .allMatch(i -> isKnown(phase - 1, variables.get(i)));
        List<Jump> due = frozen.model.jumps().stream()
                .filter(jump -> phases.get(phase).causes().contains(jump.time()))
                .toList();
        for (int i = 0; i < frozen.states.size(); i++) {
            int position = i;
            Expr state = frozen.states.get(i);
            List<Jump> touching = due.stream()
                    .filter(jump -> {
                        Flow flow = frozen.model.flows().get(jump.flow());
                        return flow.source() == position || flow.target() == position;
                    })
                    .toList();
            if (touching.size() != 1 || !isKnown(phase, state) || !isKnownBefore.test(state)) continue;
            List<Expr> open =
                    Walk.nodes(List.of(following.apply(
                                    frozen.nominal.apply(touching.get(0).amount()))))
                            .stream()
                            .filter(node -> system.containsKey(node) && !isKnownBefore.test(node))
                            .toList();
            if (open.size() == 1 && open.get(0).uses(Role.PARAMETER)) knownParameters.add(open.get(0));
        }
    }

    /**
     * Returns a function that replaces each switch that does not depend on a state by its constant value in the given
     * phase.
     */
    private Memo<Expr> decided(int phase) {
        Memo<Double> typical = typical(phase);
        return new Memo<>((self, node) -> Conditions.isSwitch(node) && !node.uses(Role.STATE)
                ? frozen.graph.constant(typical.apply(node))
                : node.map(self::apply));
    }

    /** Returns whether the start of a phase changes an output, or the dynamics of a state that affects an output. */
    private boolean isVisible(int phase) {
        List<Expr> rates = List.copyOf(system.values());
        List<Integer> reaching = Influence.on(
                decided(phase).applyAll(outputs), variables, decided(phase).applyAll(rates));
        RandomPoint before = new RandomPoint(typical(phase - 1));
        RandomPoint after = new RandomPoint(typical(phase));
        boolean switches = Stream.concat(outputs.stream(), reaching.stream().map(rates::get))
                .anyMatch(value -> !before.valueOf(value).equals(after.valueOf(value)));
        return switches
                || frozen.model.jumps().stream()
                        .filter(jump -> phases.get(phase).causes().contains(jump.time()))
                        .map(jump -> frozen.model.flows().get(jump.flow()))
                        .anyMatch(flow -> reaching.contains(flow.source()) || reaching.contains(flow.target()));
    }

    private void addJumps(Map<Expr, Expr> rates, Function<Jump, Expr> rate) {
        for (Jump jump : frozen.model.jumps()) {
            Flow flow = frozen.model.flows().get(jump.flow());
            if (flow.source() >= 0) rates.merge(frozen.states.get(flow.source()), rate.apply(jump), Expr::minus);
            if (flow.target() >= 0) rates.merge(frozen.states.get(flow.target()), rate.apply(jump), Expr::plus);
            for (int f : frozen.model.echoes().getOrDefault(jump.flow(), List.of())) {
                int target = frozen.model.flows().get(f).target();
                Expr weight = following.apply(frozen.nominal.apply(frozen.model.weightOf(f)));
                if (target >= 0) rates.merge(frozen.states.get(target), weight.times(rate.apply(jump)), Expr::plus);
            }
        }
    }

    /**
     * Returns the variables in {@code hidden} that stay unidentifiable for every possible choice of the switches, jumps
     * and inputs.
     */
    List<Expr> neverShown(List<Expr> hidden) {
        CheckedModel model = frozen.model;
        Set<Expr> inSwitches = new HashSet<>();
        Memo<Expr> nominal = Walk.expanding(Quantity.values(model.uncertain()));
        Memo<Expr> freeing = new Memo<>((self, node) -> free(self, node, inSwitches));
        UnaryOperator<Expr> freed = value -> freeing.apply(following.apply(nominal.apply(value)));
        Function<Jump, Expr> asFlow =
                jump -> freed.apply(jump.amount()).times(frozen.graph.variable(Role.INPUT, "jump " + jump.flow()));
        Map<Expr, Expr> free = new LinkedHashMap<>(system);
        for (int i = 0; i < frozen.states.size(); i++)
            free.put(frozen.states.get(i), freed.apply(model.rates().get(i)));
        addJumps(free, asFlow);
        Map<Expr, Expr> counted = new HashMap<>();
        for (Jump jump : model.jumps()) {
            counted.put(model.flows().get(jump.flow()).count(), asFlow.apply(jump));
            inSwitches.addAll(Walk.nodes(following.applyAll(List.of(jump.time(), jump.period()))));
        }
        Map<Integer, List<Integer>> echoes = model.echoes();
        for (Jump jump : model.jumps()) {
            for (int f : echoes.getOrDefault(jump.flow(), List.of()))
                counted.put(
                        model.flows().get(f).count(),
                        freed.apply(model.weightOf(f)).times(asFlow.apply(jump)));
        }
        model.flows().forEach(flow -> counted.putIfAbsent(flow.count(), freed.apply(flow.rate())));
        List<Expr> freeOutputs = Stream.concat(model.outputs().stream().map(Output::value), frozen.totals().stream())
                .map(value -> Walk.replacing(counted).apply(freed.apply(value)))
                .toList();
        // An input's own expression is used where the data have no values for it, so a parameter in it may be
        // identifiable too.
        inSwitches.addAll(Walk.nodes(
                following.applyAll(model.inputs().stream().map(Quantity::value).toList())));
        if (free.equals(system) && freeOutputs.equals(outputs)) return hidden;
        // The time at which a state crosses a threshold gives information on that state and on everything that affects
        // it, so such states are treated as extra outputs.
        List<Expr> thresholds =
                frozen.states.stream().filter(inSwitches::contains).toList();
        return Observability.of(free, Lists.concat(freeOutputs, thresholds), typical(0), Observability.THOROUGH)
                .map(best -> best.hidden().stream()
                        .map(variables::get)
                        .filter(variable -> hidden.contains(variable) && !inSwitches.contains(variable))
                        .toList())
                .orElse(List.of());
    }

    /** Replaces each switch by an arbitrary input u, and each {@code if(condition, a, b)} by b + u (a − b). */
    private Expr free(Memo<Expr> self, Expr node, Set<Expr> inSwitches) {
        if (node.usesOnly(Role.PARAMETER)) return node;
        if (Conditions.isSwitch(node)) {
            inSwitches.addAll(Walk.nodes(List.of(node)));
            return frozen.graph.variable(Role.INPUT, "switch " + node.id());
        }
        if (!node.op().isChoice()) return node.map(self::apply);
        Expr share = Conditions.isChoiceByCondition(node)
                ? self.apply(node.argument(1))
                : self.apply(Conditions.compare(node.op(), node.argument(0), node.argument(1)));
        Expr otherwise = self.apply(node.argument(3));
        return otherwise.plus(share.times(self.apply(node.argument(2)).minus(otherwise)));
    }
}
