package org.episcope.generator.design.interval;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.episcope.generator.algebra.Enclosure;
import org.episcope.generator.algebra.Enclosure.Interval;
import org.episcope.generator.algebra.SymbolicMatrix;
import org.episcope.generator.design.DesignBuilder;
import org.episcope.generator.design.FusedUpdate;
import org.episcope.generator.design.JumpEffects;
import org.episcope.generator.design.KernelBuilder;
import org.episcope.generator.design.ObserverDesign;
import org.episcope.generator.design.signal.Measurements;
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
import org.episcope.runtime.internal.interval.IntervalLayout;
import org.jspecify.annotations.Nullable;

/**
 * Designs the interval observer of Bliman and D'Avila Barros 2017 and of Aronna and Bliman 2018, for any model. A
 * state's upper bound changes at the largest rate that the state can have while it equals that bound, and its lower
 * bound at the smallest such rate (Müller 1927). In the rate, each term that an output measures is replaced by the
 * measurement.
 */
final class IntervalDesign implements ObserverDesign {
    private final DesignBuilder builder;
    private final ObserverSpec spec;
    private final Measurements measurements;
    private final Diagnostics diagnostics;
    private final CheckedModel model;
    private final Graph graph;
    private final boolean tightens;
    private final Box box;
    private final Enclosure enclosure;

    /**
     * Consecutive pairs (a, b) for which a ≤ b holds, unless the data or the bounds of an uncertain signal contradict
     * the observer's assumptions.
     */
    private final List<Expr> orderings = new ArrayList<>();

    private @Nullable FusedInterval fused;

    IntervalDesign(DesignBuilder builder, ObserverSpec spec, Diagnostics diagnostics) {
        this.builder = builder;
        this.spec = spec;
        measurements = new Measurements(builder, spec);
        this.diagnostics = diagnostics;
        model = builder.model;
        graph = builder.graph;
        tightens = spec.setting(IntervalKind.TIGHTEN, graph.one()).is(1);
        box = new Box(builder, measurements.copiedStates, measurements.copies);
        enclosure = box.enclosure;
    }

    @Override
    public IntervalLayout write() {
        model.uncertain().forEach(signal -> orderings.addAll(List.of(signal.low(), signal.high())));
        boundRowFactors();
        boundCountedFlows();
        measure();

        List<Expr> rates = new ArrayList<>();
        for (Role side : List.of(Role.LOWER, Role.UPPER))
            IntStream.range(0, builder.states.size()).forEach(i -> rates.add(rate(i, side)));
        rates.addAll(copyRates());
        refuseJumps();
        box.write(rates, diagnostics);
        if (!tightens && model.states().stream().noneMatch(Box::isOpen))
            fused = new FusedInterval(model.states(), box.variables, box.written(rates), box.written(orderings));
        builder.settings()
                .puts("settings", IntervalLayout.TIGHTEN, "tighten", graph.constant(tightens ? 1 : 0))
                .puts("settings", IntervalLayout.TOLERANCE, "tolerance", spec.setting(IntervalKind.TOLERANCE));
        return new IntervalLayout(
                measurements.layout(),
                measurements.functions.stream().map(this::statesIn).toList(),
                new Populations(model).knownSums(model));
    }

    @Override
    public Optional<FusedUpdate.Form> fusedForm() {
        return Optional.ofNullable(fused);
    }

    private void refuseJumps() {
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
    }

    private List<Integer> statesIn(Expr function) {
        return Walk.variables(List.of(function), Role.STATE).stream()
                .map(builder.states::indexOf)
                .sorted()
                .toList();
    }

    private void boundRowFactors() {
        List<Expr> least = measurements.rowFields;
        List<String> names = least.stream().map(Expr::name).toList();
        List<Expr> most = builder.field(
                "mostRowFactors", names.stream().map(name -> "most " + name).toList());
        List<Interval> ends =
                measurements.rowFactors.stream().map(enclosure::of).toList();
        for (int k = 0; k < ends.size(); k++) {
            if (measurements.rowFactors.get(k).uses(Role.UNCERTAIN))
                box.intervals.put(least.get(k), new Interval(least.get(k), most.get(k)));
        }
        builder.kernel("computeRowFactors")
                .fills(
                        "least",
                        names,
                        builder.resolve(ends.stream().map(Interval::low).toList()))
                .fills(
                        "most",
                        names,
                        builder.resolve(ends.stream().map(Interval::high).toList()));
    }

    /**
     * Bounds the rate of each counted flow. Where there is a count, the rate is within the tolerance of the count's
     * mean rate over its period. Where there is none, the bounds come from the model's formula for the rate.
     */
    private void boundCountedFlows() {
        for (Measurements.Counted flow : measurements.counted()) {
            Interval uniform = widened(enclosure.of(flow.uniform()));
            Interval modelled = enclosure.of(flow.rate());
            Expr least =
                    builder.signs.neverNegative(flow.rate()) ? uniform.low().max(graph.zero()) : uniform.low();
            box.intervals.put(
                    flow.placeholder(),
                    new Interval(
                            flow.given().ifPositive(least, modelled.low()),
                            flow.given().ifPositive(uniform.high(), modelled.high())));
        }
    }

    private Interval widened(Interval signal) {
        Expr tolerance = spec.setting(IntervalKind.TOLERANCE);
        return new Interval(
                signal.low().minus(tolerance.times(signal.low().apply(Op.ABS))),
                signal.high().plus(tolerance.times(signal.high().apply(Op.ABS))));
    }

    /** Bounds the true value of each output: by the measured signal where there are data, and otherwise by the box. */
    private void measure() {
        List<Interval> allowed = new ArrayList<>();
        List<Interval> possible =
                measurements.functions.stream().map(enclosure::of).toList();
        List<Expr> middles = new ArrayList<>();
        for (int j = 0; j < possible.size(); j++) {
            Output output = measurements.outputs.get(j);
            Interval signal = enclosure.of(measurements.signals.get(j));
            // A signal that is reconstructed from counts is not widened, since the counted flow's bounds already
            // include the tolerance.
            Interval ends = spec.measures().get(j).isRebuilt()
                    ? enclosure.of(measurements.signalsOfFlows.get(j))
                    : widened(signal);
            Expr least = ends.low();
            Expr most = ends.high();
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
            box.intervals.put(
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
            box.readings.put(output.measured(), Walk.replacing(box.readings).apply(middles.get(j)));
        }
        box.kernel("computeSignals", "variables").fills("values", measurements.names(), box.written(middles));
        box.bounds("computeAllowed", measurements.names(), allowed);
        KernelBuilder atRow = box.kernel("computePossible", "box");
        for (int j = 0; j < possible.size(); j++) {
            List<Expr> ends =
                    box.written(List.of(possible.get(j).low(), possible.get(j).high()));
            // A count says nothing of the rate after a switch at the very end of its period.
            if (spec.measures().get(j).source().isCount())
                ends = ends.stream().map(builder.switches::justBefore).toList();
            String name = measurements.names().get(j);
            atRow.puts("least", j, name, ends.get(0)).puts("most", j, name, ends.get(1));
        }
    }

    /**
     * Returns the rate of change of one bound of a state. The model's own rate and the rate with measurements
     * substituted both give valid bounds, so the tighter is used. The papers use only the second, and so does
     * {@code tighten = false} while every output has data.
     */
    private Expr rate(int state, Role side) {
        Expr variable = builder.states.get(state);
        Expr plain = box.onFace(model.rates().get(state), variable, side);
        Expr injected = withOutputs(state, side);
        if (!injected.uses(Role.AUXILIARY)) return plain;
        Expr measured = box.onFace(injected, variable, side);
        // If one of the two rates is NaN, the other is used. The plain rate can be 0 times infinity, and the measured
        // one is NaN if an output's coefficient is 0.
        Expr tighter = orElse(
                plain,
                side == Role.LOWER
                        ? graph.apply(Op.IF_LESS, plain, measured, measured, plain)
                        : graph.apply(Op.IF_LESS, measured, plain, measured, plain),
                measured);
        Expr allGiven = IntStream.range(0, measurements.outputs.size())
                .mapToObj(measurements::given)
                .reduce(Expr::min)
                .orElseThrow();
        return tightens ? tighter : allGiven.ifPositive(orElse(measured, measured, plain), tighter);
    }

    /** Returns {@code value} where {@code tested} is a number, and {@code otherwise} where it is NaN. */
    private Expr orElse(Expr tested, Expr value, Expr otherwise) {
        return graph.apply(Op.IF_AT_MOST, tested, tested, value, otherwise);
    }

    /**
     * Returns a state's rate, including any gain terms, as a linear combination of the true outputs plus a remainder.
     */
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
            if (!gain.target().equals(Box.bound(side, builder.states.get(state)))) continue;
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

    /**
     * Returns each state that an output measures up to a factor, written in terms of that output. For example, y = rho
     * * I gives I = y / rho. The state {@code except} is left out.
     */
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

    /**
     * Returns the rates of the bounds of the compartments that are reconstructed from counts. These need bounds as the
     * states do, since a reporting fraction or a rate in their equations may be uncertain.
     */
    private List<Expr> copyRates() {
        List<Expr> rates = measurements.copyRates(Measurements.Counted::placeholder);
        List<Expr> ends = new ArrayList<>();
        for (Role side : List.of(Role.LOWER, Role.UPPER)) {
            for (int k = 0; k < rates.size(); k++) {
                ends.add(box.onFace(rates.get(k), measurements.copies.get(k), side));
            }
        }
        return ends;
    }
}
