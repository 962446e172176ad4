package org.episcope.generator.design;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.generator.algebra.Enclosure;
import org.episcope.generator.algebra.Enclosure.Interval;
import org.episcope.generator.algebra.SymbolicMatrix;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Terms;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Populations;
import org.episcope.generator.model.Quantity;

/**
 * The interval observer of Bliman and D'Avila Barros 2017 and of Aronna and Bliman 2018, for any model. A state's upper
 * bound moves at the largest rate that the state can have while it touches that bound, and likewise the lower (Müller
 * 1927). The rate is written with the measured outputs in place of the terms that they measure.
 */
final class IntervalDesign {
    private final Draft draft;
    private final ObserverSpec spec;
    private final Measurements measurements;
    private final Diagnostics diagnostics;
    private final CheckedModel model;
    private final Graph graph;
    private final boolean tightens;
    private final Map<Expr, Interval> box = new HashMap<>();
    private final Enclosure enclosure;

    /** Pairs of values, each in order unless the data or the bounds of a signal contradict the assumptions. */
    private final List<Expr> orderings = new ArrayList<>();

    /** The variables of the observer, and what the kernels read of each: the same, kept within its range. */
    private final List<Expr> variables = new ArrayList<>();

    private final Map<Expr, Expr> readings = new HashMap<>();

    IntervalDesign(Draft draft, ObserverSpec spec, Measurements measurements, Diagnostics diagnostics) {
        this.draft = draft;
        this.spec = spec;
        this.measurements = measurements;
        this.diagnostics = diagnostics;
        model = draft.model;
        graph = draft.graph;
        tightens = spec.settings().getOrDefault("tighten", graph.one()).is(1);
        enclosure = new Enclosure(draft.signs, box);
    }

    void write() {
        addBounds(draft.states, model.states());
        addBounds(
                measurements.shadows,
                measurements.shadowed.stream().map(model.states()::get).toList());
        for (Quantity signal : model.uncertain()) {
            box.put(
                    signal.variable(),
                    new Interval(
                            graph.label(signal.low(), "lower " + signal.name()),
                            graph.label(signal.high(), "upper " + signal.name())));
            readings.put(bound(Role.LOWER, signal.variable()), signal.low());
            orderings.addAll(List.of(signal.low(), signal.high()));
            readings.put(bound(Role.UPPER, signal.variable()), signal.high());
        }
        measure();

        List<Expr> rates = new ArrayList<>();
        for (Role side : List.of(Role.LOWER, Role.UPPER))
            IntStream.range(0, draft.states.size()).forEach(i -> rates.add(rate(i, side)));
        rates.addAll(shadowRates());
        kernel("Dynamics", variables.stream().map(variable -> variable + "'").toList(), rates);
        boolean hasOpenRange = model.states().stream().anyMatch(IntervalDesign::isOpen);
        if (!tightens && !hasOpenRange)
            QuickUpdate.of(draft, spec, written(rates)).ifPresent(quick -> writeQuickUpdate(quick, written(rates)));
        bounds(
                "Derived",
                draft.derivedNames(),
                draft.derivedValues().stream().map(enclosure::of).toList());

        kernel(
                "Doubts",
                Quantity.names(model.uncertain()),
                model.uncertain().stream()
                        .map(signal -> signal.high().minus(signal.low()))
                        .toList());
        totals();
        draft.settings(List.of("tighten", "tolerance"), List.of(graph.constant(tightens ? 1 : 0), tolerance()));
        for (Quantity state : model.states()) {
            if (isOpen(state)) {
                diagnostics.warning(
                        Code.UNBOUNDED,
                        state.position(),
                        "`" + state.name().replaceFirst("\\[.*", "")
                                + "` has no finite range, so its bounds, and those that depend on it, may stay infinite",
                        "add `in [low, high]`, or give a first box with `--initial`");
            }
        }
    }

    /** Widens and checks as the runtime's general path does. */
    private void writeQuickUpdate(QuickUpdate quick, List<Expr> rates) {
        int size = draft.states.size();
        Expr accuracy = draft.scratchSignal("accuracy");
        quick.followSignals();
        for (int i = 0; i < size; i++) {
            Quantity state = model.states().get(i);
            Expr lower = variables.get(i);
            Expr upper = variables.get(size + i);
            quick.assume(lower.max(state.low()), lower);
            quick.assume(upper.min(state.high()), upper);
            quick.requireAtEachStage(
                    List.of(new Kernel.Condition(state.low(), lower), new Kernel.Condition(upper, state.high())));
        }
        QuickUpdate.Stepped stepped = quick.step(variables, rates);
        List<Expr> next = QuickUpdate.each(2 * size, v -> {
            Expr value = stepped.values().get(v);
            Expr slack = stepped.errors().get(v).apply(Op.ABS).times(4).plus(accuracy.times(value.apply(Op.ABS)));
            Quantity state = model.states().get(v % size);
            return v < size
                    ? value.minus(slack).max(state.low())
                    : value.plus(slack).min(state.high());
        });
        for (int i = 0; i < size; i++) quick.require(next.get(i), next.get(size + i));
        List<Expr> sides = quick.at(1, variables, next, written(orderings));
        for (int k = 0; k < sides.size(); k += 2) quick.require(sides.get(k), sides.get(k + 1));
        quick.finish(variables, next, new Kernel.Results());
    }

    private Expr tolerance() {
        return Objects.requireNonNull(spec.settings().get("tolerance"));
    }

    private static boolean isOpen(Quantity state) {
        return state.low().is(Double.NEGATIVE_INFINITY) || state.high().is(Double.POSITIVE_INFINITY);
    }

    private Expr bound(Role side, Expr of) {
        return graph.variable(side, of.name());
    }

    private void addBounds(List<Expr> of, List<Quantity> ranges) {
        for (Role side : List.of(Role.LOWER, Role.UPPER)) of.forEach(variable -> variables.add(bound(side, variable)));
        for (int i = 0; i < of.size(); i++) {
            Expr lower = bound(Role.LOWER, of.get(i));
            Expr upper = bound(Role.UPPER, of.get(i));
            box.put(of.get(i), new Interval(lower, upper));
            // The signs were decided on the ranges, and a Runge-Kutta stage may stray outside them.
            readings.put(lower, graph.label(lower.max(ranges.get(i).low()), "lower " + lower.name()));
            readings.put(upper, graph.label(upper.min(ranges.get(i).high()), "upper " + upper.name()));
        }
    }

    /** Bounds each true output: by its signal while it has one, and otherwise by the box. */
    private void measure() {
        Expr tolerance = tolerance();
        List<Interval> allowed = new ArrayList<>();
        List<Interval> possible =
                measurements.functions.stream().map(enclosure::of).toList();
        List<Expr> middles = new ArrayList<>();
        List<List<Integer>> involved = new ArrayList<>();
        for (int j = 0; j < possible.size(); j++) {
            Output output = measurements.outputs.get(j);
            Interval signal = enclosure.of(measurements.signals.get(j));
            Expr least = signal.low().minus(tolerance.times(signal.low().apply(Op.ABS)));
            Expr most = signal.high().plus(tolerance.times(signal.high().apply(Op.ABS)));
            allowed.add(
                    new Interval(draft.signs.neverNegative(output.truth()) ? least.max(graph.zero()) : least, most));
            orderings.addAll(List.of(
                    possible.get(j).low(),
                    most,
                    allowed.get(j).low(),
                    possible.get(j).high()));
            middles.add(
                    signal.low().equals(signal.high())
                            ? signal.low()
                            : signal.low().plus(signal.high()).times(0.5));
            box.put(
                    output.truth(),
                    new Interval(
                            graph.label(
                                    measurements
                                            .given(j)
                                            .ifPositive(
                                                    allowed.get(j).low(),
                                                    possible.get(j).low()),
                                    "least " + output.name()),
                            graph.label(
                                    measurements
                                            .given(j)
                                            .ifPositive(most, possible.get(j).high()),
                                    "most " + output.name())));
            readings.put(output.measured(), Walk.replacing(readings).apply(middles.get(j)));
            involved.add(Walk.variables(List.of(measurements.functions.get(j)), Role.STATE).stream()
                    .map(draft.states::indexOf)
                    .sorted()
                    .toList());
        }
        draft.groups("involved", involved);
        kernel("Signals", measurements.names(), middles);
        bounds("Allowed", measurements.names(), allowed);
        bounds("Possible", measurements.names(), possible);
        bounds(
                "Reported",
                draft.outputNames(),
                measurements.reported().stream().map(enclosure::of).toList());
    }

    private Expr end(Interval interval, Role side) {
        return side == Role.LOWER ? interval.low() : interval.high();
    }

    /**
     * Both the model's own rate and the one with the outputs in it bound the truth, so the tighter may be taken. The
     * papers take the second alone, and so does {@code tighten = false} while every output has data.
     */
    private Expr rate(int state, Role side) {
        Expr variable = draft.states.get(state);
        Map<Expr, Expr> face = Map.of(variable, bound(side, variable));
        Expr plain = end(enclosure.of(model.rates().get(state), face), side);
        Expr injected = withOutputs(state, side);
        if (!injected.uses(Role.AUXILIARY)) return plain;
        Expr measured = end(enclosure.of(injected, face), side);
        // Written so that a plain rate of 0 times infinity, which is NaN, loses.
        Expr tighter = side == Role.LOWER
                ? graph.apply(Op.IF_LESS, measured, plain, plain, measured)
                : graph.apply(Op.IF_LESS, plain, measured, plain, measured);
        Expr allGiven = IntStream.range(0, measurements.outputs.size())
                .mapToObj(measurements::given)
                .reduce(Expr::min)
                .orElseThrow();
        return tightens ? tighter : allGiven.ifPositive(measured, tighter);
    }

    /** Returns a state's rate with its terms in each true output collected, gain included. */
    private Expr withOutputs(int state, Role side) {
        List<Expr> functions = measurements.functions;
        List<Expr> weights = new ArrayList<>(Collections.nCopies(functions.size(), graph.zero()));
        List<Expr> rest = new ArrayList<>();
        Function<Expr, OptionalInt> measuring = term -> IntStream.range(0, functions.size())
                .filter(j -> functions.get(j).uses(Role.STATE)
                        && !Terms.ratio(term, functions.get(j)).uses(Role.STATE))
                .findFirst();
        Memo<Expr> bySignals = Walk.replacing(measuredStates(draft.states.get(state)));
        for (Expr term :
                Terms.of(model.rates().get(state), node -> measuring.apply(node).isPresent())) {
            measuring
                    .apply(term)
                    .ifPresentOrElse(
                            j -> weights.set(j, weights.get(j).plus(Terms.ratio(term, functions.get(j)))),
                            () -> rest.add(bySignals.apply(term)));
        }
        for (ObserverSpec.Gain gain : spec.gains()) {
            if (!gain.target().equals(bound(side, draft.states.get(state)))) continue;
            int j = gain.measure();
            Expr value =
                    graph.label(measurements.given(j).ifPositive(gain.value(), graph.zero()), "gain " + gain.target());
            weights.set(j, weights.get(j).plus(value));
            rest.add(value.times(functions.get(j)).negate());
            draft.formula(
                    "gain " + gain.target() + " from " + measurements.names().get(j), gain.value());
        }
        return graph.sum(rest)
                .plus(SymbolicMatrix.dot(
                        weights,
                        measurements.outputs.stream().map(Output::truth).toList()));
    }

    /** Returns each state that an output is a multiple of, but one, in terms of that output. */
    private Map<Expr, Expr> measuredStates(Expr except) {
        Map<Expr, Expr> states = new HashMap<>();
        for (int j = 0; j < measurements.functions.size(); j++) {
            List<Expr> used = Walk.variables(List.of(measurements.functions.get(j)), Role.STATE);
            if (used.size() != 1 || used.get(0).equals(except)) continue;
            Expr weight = Terms.ratio(measurements.functions.get(j), used.get(0));
            if (!weight.uses(Role.STATE))
                states.putIfAbsent(
                        used.get(0), measurements.outputs.get(j).truth().over(weight));
        }
        return states;
    }

    /** The shadows are bounded like the states, since a reporting fraction or a rate in them may be uncertain. */
    private List<Expr> shadowRates() {
        for (Measurements.Counted flow : measurements.counted()) {
            Interval uniform = enclosure.of(flow.uniform());
            Interval modelled = enclosure.of(flow.rate());
            box.put(
                    flow.placeholder(),
                    new Interval(
                            flow.given().ifPositive(uniform.low(), modelled.low()),
                            flow.given().ifPositive(uniform.high(), modelled.high())));
        }
        List<Expr> rates = measurements.shadowRates(Measurements.Counted::placeholder);
        List<Expr> ends = new ArrayList<>();
        for (Role side : List.of(Role.LOWER, Role.UPPER)) {
            for (int k = 0; k < rates.size(); k++) {
                Expr shadow = measurements.shadows.get(k);
                ends.add(end(enclosure.of(rates.get(k), Map.of(shadow, bound(side, shadow))), side));
            }
        }
        return ends;
    }

    private void totals() {
        Populations populations = new Populations(model);
        draft.groups(
                "totals",
                populations.closed().stream().map(populations::members).toList());
    }

    private void bounds(String name, List<String> of, List<Interval> intervals) {
        kernel(
                name,
                of.stream()
                        .flatMap(each -> Stream.of("least " + each, "most " + each))
                        .toList(),
                intervals.stream()
                        .flatMap(interval -> Stream.of(interval.low(), interval.high()))
                        .toList());
    }

    private void kernel(String name, List<String> labels, List<Expr> values) {
        draft.kernel(name, variables, new Kernel.Results().addAll("%s", labels, written(values)));
    }

    private List<Expr> written(List<Expr> values) {
        return draft.resolve(Walk.replacing(readings).applyAll(values));
    }
}
