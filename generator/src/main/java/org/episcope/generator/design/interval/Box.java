package org.episcope.generator.design.interval;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.episcope.generator.algebra.Enclosure;
import org.episcope.generator.algebra.Enclosure.Interval;
import org.episcope.generator.design.DesignBuilder;
import org.episcope.generator.design.JumpEffects;
import org.episcope.generator.design.KernelBuilder;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Delay;
import org.episcope.generator.model.Influence;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.model.Total;

/**
 * The box of an interval observer, which is a lower and an upper bound for each state. This class holds those
 * variables, bounds expressions over the box, and writes the kernels that both forms of the observer share.
 */
final class Box {
    /** A time so long that anything this far before the start has no effect on a delay. */
    private static final double LONG_AGO = 1e9;

    /** The interval of each quantity that is known only by its bounds, such as a state or an uncertain signal. */
    final Map<Expr, Interval> intervals = new HashMap<>();

    final Enclosure enclosure;

    /**
     * The observer's variables, which are the bounds. The kernels read each through {@link #readings}, which clamps it
     * to its state's range.
     */
    final List<Expr> variables = new ArrayList<>();

    final Map<Expr, Expr> readings = new HashMap<>();

    private final DesignBuilder builder;
    private final CheckedModel model;
    private final Graph graph;
    private final List<Integer> copiedStates;
    private final List<Expr> copies;

    /** Takes the positions of the states that are reconstructed from counts, and the variables of their copies. */
    Box(DesignBuilder builder, List<Integer> copiedStates, List<Expr> copies) {
        this.builder = builder;
        this.copiedStates = copiedStates;
        this.copies = copies;
        model = builder.model;
        graph = builder.graph;
        enclosure = new Enclosure(builder.signs, intervals);
        addBounds(builder.states, model.states());
        addBounds(copies, copiedStates.stream().map(model.states()::get).toList());
        for (Quantity signal : model.uncertain()) {
            intervals.put(
                    signal.variable(),
                    new Interval(
                            graph.label(signal.low(), "lower " + signal.name()),
                            graph.label(signal.high(), "upper " + signal.name())));
            readings.put(bound(Role.LOWER, signal.variable()), signal.low());
            readings.put(bound(Role.UPPER, signal.variable()), signal.high());
        }
    }

    static Expr bound(Role side, Expr of) {
        return of.graph().variable(side, of.name());
    }

    static Expr end(Interval interval, Role side) {
        return side == Role.LOWER ? interval.low() : interval.high();
    }

    static boolean isOpen(Quantity state) {
        return state.low().is(Double.NEGATIVE_INFINITY) || state.high().is(Double.POSITIVE_INFINITY);
    }

    private void addBounds(List<Expr> of, List<Quantity> ranges) {
        for (Role side : List.of(Role.LOWER, Role.UPPER)) of.forEach(variable -> variables.add(bound(side, variable)));
        for (int i = 0; i < of.size(); i++) {
            Expr lower = bound(Role.LOWER, of.get(i));
            Expr upper = bound(Role.UPPER, of.get(i));
            intervals.put(of.get(i), new Interval(lower, upper));
            // Clamp the bounds, because the signs of expressions were derived from the declared ranges, and a
            // Runge-Kutta stage may fall outside those.
            readings.put(lower, graph.label(lower.max(ranges.get(i).low()), "lower " + lower.name()));
            readings.put(upper, graph.label(upper.min(ranges.get(i).high()), "upper " + upper.name()));
        }
    }

    /**
     * Bounds a rate over one face of the box (Müller 1927). For the upper side, this is an upper bound on the rate
     * while the variable equals its upper bound, and likewise for the lower side.
     */
    Expr onFace(Expr rate, Expr variable, Role side) {
        return end(enclosure.of(rate, Map.of(variable, bound(side, variable))), side);
    }

    /** Writes the bounds' rates, and the kernels that do not depend on how the data are read. */
    void write(List<Expr> rates, Diagnostics diagnostics) {
        builder.switches.lock(variables, written(rates));
        writeJumps();
        writeDelayBounds();
        kernel("computeDynamics", "variables").fillsRates(variables, written(rates));
        bounds(
                "computeOutputs",
                builder.outputNames(),
                builder.outputs.stream()
                        .map(output -> enclosure.of(Influence.asRate(model, output)))
                        .toList());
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
        warnOfOpenRanges(diagnostics);
    }

    private void writeJumps() {
        KernelBuilder kernel = kernel("computeJumps", "box");
        int size = builder.states.size();
        new JumpEffects(builder).states.forEach((i, value) -> {
            Interval after = enclosure.of(value);
            List<Expr> ends = written(List.of(after.low(), after.high()));
            kernel.puts("after", i, variables.get(i).toString(), ends.get(0))
                    .puts("after", size + i, variables.get(size + i).toString(), ends.get(1));
        });
    }

    /**
     * Writes the initial bounds of the delays' states. The initial content of a delay is a weighted mean of its
     * steady-state values at earlier times, and all that is known about those times is that the states were within
     * their ranges.
     */
    private void writeDelayBounds() {
        KernelBuilder kernel = kernel("computeDelayBounds", "box");
        Enclosure earlier = new Enclosure(builder.signs, beforeTheStart());
        Set<Integer> jumps = new JumpEffects(builder).moved.keySet();
        for (Delay delay : model.delays()) {
            if (!Collections.disjoint(delay.followed(), jumps)) continue;
            Interval balance = earlier.of(delay.balance());
            // The steady state is found by iteration, both here and in a simulation, so its bounds are widened
            // slightly.
            List<Expr> ends = written(List.of(
                    balance.low().minus(balance.low().apply(Op.ABS).times(1e-12)),
                    balance.high().plus(balance.high().apply(Op.ABS).times(1e-12))));
            for (int state : delay.states()) {
                Expr own = builder.states.get(state);
                for (Expr of : copiedStates.contains(state)
                        ? List.of(own, copies.get(copiedStates.indexOf(state)))
                        : List.of(own)) {
                    kernel.puts("after", variables.indexOf(bound(Role.LOWER, of)), "lower " + of, ends.get(0))
                            .puts("after", variables.indexOf(bound(Role.UPPER, of)), "upper " + of, ends.get(1));
                }
            }
        }
    }

    /**
     * Returns an interval for each variable that holds at all times before the start. For the states of a delay, these
     * are the observer's current bounds, which hold for earlier times too.
     */
    private Map<Expr, Interval> beforeTheStart() {
        Map<Expr, Interval> known = new HashMap<>();
        Expr endless = graph.constant(Double.POSITIVE_INFINITY);
        known.put(graph.time(), new Interval(graph.time().plus(-LONG_AGO), graph.time()));
        model.inputs().forEach(input -> known.put(input.variable(), new Interval(endless.negate(), endless)));
        Enclosure ofSignals = new Enclosure(builder.signs, known);
        for (Quantity signal : model.uncertain())
            known.put(
                    signal.variable(),
                    new Interval(
                            ofSignals.of(signal.low()).low(),
                            ofSignals.of(signal.high()).high()));
        model.states().forEach(state -> known.put(state.variable(), new Interval(state.low(), state.high())));
        for (Total total : model.totals()) {
            List<Quantity> members =
                    total.members().stream().map(model.states()::get).toList();
            if (members.stream().allMatch(member -> builder.signs.neverNegative(member.variable())))
                members.forEach(member -> known.put(
                        member.variable(),
                        new Interval(member.low(), member.high().min(total.value()))));
        }
        model.delays()
                .forEach(delay -> delay.states().stream()
                        .map(builder.states::get)
                        .forEach(state -> known.put(state, intervals.get(state))));
        return known;
    }

    private void warnOfOpenRanges(Diagnostics diagnostics) {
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
                        "add `in [low, high]`, or give an initial box with `--initial`");
            }
        }
    }

    /** Writes a kernel that fills in the two ends of some intervals. */
    void bounds(String method, List<String> of, List<Interval> ends) {
        kernel(method, "box")
                .fills("least", of, written(ends.stream().map(Interval::low).toList()))
                .fills("most", of, written(ends.stream().map(Interval::high).toList()));
    }

    /** Starts a kernel that reads the bounds from the named array. */
    KernelBuilder kernel(String method, String array) {
        return builder.kernel(method).reads(array, variables);
    }

    /** Returns the expressions as a kernel must compute them, with the bounds clamped and the inputs substituted. */
    List<Expr> written(List<Expr> values) {
        return builder.resolve(Walk.replacing(readings).applyAll(values));
    }
}
