package org.episcope.generator.design.interval;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.generator.algebra.Enclosure;
import org.episcope.generator.algebra.Enclosure.Interval;
import org.episcope.generator.algebra.SymbolicMatrix;
import org.episcope.generator.design.DesignBuilder;
import org.episcope.generator.design.FusedUpdate;
import org.episcope.generator.design.JumpEffects;
import org.episcope.generator.design.KernelBuilder;
import org.episcope.generator.design.ObserverDesign;
import org.episcope.generator.design.signal.Measurements;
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
import org.episcope.generator.model.Delay;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Populations;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.model.Total;
import org.episcope.runtime.internal.interval.IntervalLayout;
import org.jspecify.annotations.Nullable;

/**
 * The interval observer of Bliman and D'Avila Barros 2017 and of Aronna and Bliman 2018, for any model. A state's upper
 * bound moves at the largest rate that the state can have while it touches that bound, and likewise the lower (Müller
 * 1927). The rate is written with the measured outputs in place of the terms that they measure.
 */
final class IntervalDesign implements ObserverDesign {
    private final DesignBuilder builder;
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
    private @Nullable FusedInterval fused;

    IntervalDesign(DesignBuilder builder, ObserverSpec spec, Diagnostics diagnostics) {
        this.builder = builder;
        this.spec = spec;
        measurements = new Measurements(builder, spec);
        this.diagnostics = diagnostics;
        model = builder.model;
        graph = builder.graph;
        tightens = spec.setting(IntervalKind.TIGHTEN, graph.one()).is(1);
        enclosure = new Enclosure(builder.signs, box);
    }

    @Override
    public IntervalLayout write() {
        addBounds(builder.states, model.states());
        addBounds(
                measurements.copies,
                measurements.copiedStates.stream().map(model.states()::get).toList());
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
            IntStream.range(0, builder.states.size()).forEach(i -> rates.add(rate(i, side)));
        rates.addAll(copyRates());
        builder.switches.lock(variables, written(rates));
        writeJumps();
        writeDelayBounds();
        ofBox("computeDynamics", "variables").fillsRates(variables, written(rates));
        if (!tightens && model.states().stream().noneMatch(IntervalDesign::isOpen))
            fused = new FusedInterval(model.states(), variables, written(rates), written(orderings));
        bounds(
                "computeDerived",
                builder.derivedNames(),
                builder.derivedValues().stream().map(enclosure::of).toList());
        builder.kernel("computeUncertainWidths")
                .fills(
                        "widths",
                        Quantity.names(model.uncertain()),
                        written(model.uncertain().stream()
                                .map(signal -> signal.high().minus(signal.low()))
                                .toList()));
        builder.settings()
                .puts("settings", IntervalLayout.TIGHTEN, "tighten", graph.constant(tightens ? 1 : 0))
                .puts("settings", IntervalLayout.TOLERANCE, "tolerance", spec.setting(IntervalKind.TOLERANCE));
        warnOfOpenRanges();
        return new IntervalLayout(
                measurements.layout(),
                measurements.functions.stream().map(this::statesIn).toList(),
                new Populations(model).knownSums(model));
    }

    @Override
    public Optional<FusedUpdate.Form> fusedForm() {
        return Optional.ofNullable(fused);
    }

    private void writeJumps() {
        List<Expr> counted =
                Walk.variables(builder.outputs.stream().map(Output::value).toList(), Role.COUNT);
        JumpEffects.refuse(
                builder,
                spec,
                flow -> counted.contains(flow.count()),
                "it reads each count as an even rate over its period");
        JumpEffects.refuse(
                builder,
                spec,
                flow -> measurements.copiedStates.contains(flow.source())
                        || measurements.copiedStates.contains(flow.target()),
                "it moves a compartment that is rebuilt from counts");
        KernelBuilder kernel = ofBox("computeJumps", "box");
        int size = builder.states.size();
        new JumpEffects(builder).states.forEach((i, value) -> {
            Interval after = enclosure.of(value);
            List<Expr> ends = written(List.of(after.low(), after.high()));
            kernel.puts("after", i, variables.get(i).toString(), ends.get(0))
                    .puts("after", size + i, variables.get(size + i).toString(), ends.get(1));
        });
    }

    private void writeDelayBounds() {
        KernelBuilder kernel = ofBox("computeDelayBounds", "box");
        for (Delay delay : model.delays()) {
            Interval balance = enclosure.of(delay.balance());
            List<Expr> ends = written(List.of(balance.low(), balance.high()));
            for (int state : delay.states()) {
                int copy = measurements.copiedStates.indexOf(state);
                Stream.concat(
                                Stream.of(builder.states.get(state)),
                                measurements.copies.stream()
                                        .skip(Math.max(0, copy))
                                        .limit(copy < 0 ? 0 : 1))
                        .forEach(of -> kernel.puts(
                                        "after", variables.indexOf(bound(Role.LOWER, of)), "lower " + of, ends.get(0))
                                .puts("after", variables.indexOf(bound(Role.UPPER, of)), "upper " + of, ends.get(1)));
            }
        }
    }

    private List<Integer> statesIn(Expr function) {
        return Walk.variables(List.of(function), Role.STATE).stream()
                .map(builder.states::indexOf)
                .sorted()
                .toList();
    }

    private void warnOfOpenRanges() {
        Set<Integer> limited = Stream.concat(
                        model.delays().stream().map(Delay::states),
                        model.totals().stream().map(Total::members))
                .flatMap(List::stream)
                .collect(Collectors.toSet());
        for (int i = 0; i < model.states().size(); i++) {
            Quantity state = model.states().get(i);
            if (isOpen(state) && !limited.contains(i)) {
                diagnostics.warning(
                        Code.UNBOUNDED,
                        state.position(),
                        "`" + state.name().replaceFirst("[\\[ ].*", "")
                                + "` has no finite range, so its bounds, and those that depend on it, may stay infinite",
                        "add `in [low, high]`, or give a first box with `--initial`");
            }
        }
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
        Expr tolerance = spec.setting(IntervalKind.TOLERANCE);
        List<Interval> allowed = new ArrayList<>();
        List<Interval> possible =
                measurements.functions.stream().map(enclosure::of).toList();
        List<Expr> middles = new ArrayList<>();
        for (int j = 0; j < possible.size(); j++) {
            Output output = measurements.outputs.get(j);
            Interval signal = enclosure.of(measurements.signals.get(j));
            Expr least = signal.low().minus(tolerance.times(signal.low().apply(Op.ABS)));
            Expr most = signal.high().plus(tolerance.times(signal.high().apply(Op.ABS)));
            allowed.add(
                    new Interval(builder.signs.neverNegative(output.truth()) ? least.max(graph.zero()) : least, most));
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
        }
        ofBox("computeSignals", "variables").fills("values", measurements.names(), written(middles));
        bounds("computeAllowed", measurements.names(), allowed);
        KernelBuilder atRow = ofBox("computePossible", "box");
        for (int j = 0; j < possible.size(); j++) {
            List<Expr> ends =
                    written(List.of(possible.get(j).low(), possible.get(j).high()));
            // A count says nothing of the rate after a switch at the very end of its period.
            if (builder.outputs.get(j).isCount())
                ends = ends.stream().map(builder.switches::justBefore).toList();
            String name = measurements.names().get(j);
            atRow.puts("least", j, name, ends.get(0)).puts("most", j, name, ends.get(1));
        }
        bounds(
                "computeOutputs",
                builder.outputNames(),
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
        Expr variable = builder.states.get(state);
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
        Memo<Expr> bySignals = Walk.replacing(measuredStates(builder.states.get(state)));
        for (Expr term :
                Terms.of(model.rates().get(state), node -> measuring.apply(node).isPresent())) {
            measuring
                    .apply(term)
                    .ifPresentOrElse(
                            j -> weights.set(j, weights.get(j).plus(Terms.ratio(term, functions.get(j)))),
                            () -> rest.add(bySignals.apply(term)));
        }
        for (ObserverSpec.Gain gain : spec.gains()) {
            if (!gain.target().equals(bound(side, builder.states.get(state)))) continue;
            int j = gain.measure();
            Expr value =
                    graph.label(measurements.given(j).ifPositive(gain.value(), graph.zero()), "gain " + gain.target());
            weights.set(j, weights.get(j).plus(value));
            rest.add(value.times(functions.get(j)).negate());
            builder.formula(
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

    /** The copies are bounded like the states, since a reporting fraction or a rate in them may be uncertain. */
    private List<Expr> copyRates() {
        for (Measurements.Counted flow : measurements.counted()) {
            Interval uniform = enclosure.of(flow.uniform());
            Interval modelled = enclosure.of(flow.rate());
            box.put(
                    flow.placeholder(),
                    new Interval(
                            flow.given().ifPositive(uniform.low(), modelled.low()),
                            flow.given().ifPositive(uniform.high(), modelled.high())));
        }
        List<Expr> rates = measurements.copyRates(Measurements.Counted::placeholder);
        List<Expr> ends = new ArrayList<>();
        for (Role side : List.of(Role.LOWER, Role.UPPER)) {
            for (int k = 0; k < rates.size(); k++) {
                Expr copy = measurements.copies.get(k);
                ends.add(end(enclosure.of(rates.get(k), Map.of(copy, bound(side, copy))), side));
            }
        }
        return ends;
    }

    private void bounds(String method, List<String> of, List<Interval> intervals) {
        ofBox(method, "box")
                .fills(
                        "least",
                        of,
                        written(intervals.stream().map(Interval::low).toList()))
                .fills(
                        "most",
                        of,
                        written(intervals.stream().map(Interval::high).toList()));
    }

    private KernelBuilder ofBox(String method, String array) {
        return builder.kernel(method).reads(array, variables);
    }

    private List<Expr> written(List<Expr> values) {
        return builder.resolve(Walk.replacing(readings).applyAll(values));
    }
}
