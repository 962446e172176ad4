package org.episcope.generator.design;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.model.Setting;
import org.episcope.runtime.internal.observer.MeasuredSignals;

/**
 * Generates a fast path for a small observer whose rows are one fixed step apart. The whole update is fused into one
 * straight-line kernel, which uses the design's equations and the runtime's thresholds. The kernel omits the clamps and
 * special cases, and checks instead that none of them applies. If one does, the kernel changes nothing, and the
 * runtime's general code processes the row.
 */
public final class FusedUpdate {
    /**
     * The most nodes in the equations. With more, the four Runge-Kutta stages would be too large a method for the JIT
     * compiler.
     */
    private static final int MOST_NODES = 250;

    private static final int MOST_OUTPUTS = 4;

    /** The measured values in the row, one for each output. */
    public final List<Expr> row;

    /** The relative error that the observer allows in a step. */
    public final Expr accuracy;

    public final KernelBuilder kernel;

    private final DesignBuilder builder;
    private final Graph graph;
    private final Expr step;
    private final Map<Expr, Expr> assumed = new HashMap<>();
    private final List<Kernel.Condition> atEachStage = new ArrayList<>();

    /** The part of the fused update that is specific to one kind of observer. */
    public interface Form {
        /** Returns the rates of change of the observer's variables. */
        List<Expr> rates();

        /** Writes the integration step, the conditions under which it is valid, and the storing of its results. */
        void write(FusedUpdate update);
    }

    /** The variables after a Runge-Kutta step, and their error estimates: the differences from the midpoint rule. */
    public record Stepped(List<Expr> values, List<Expr> errors) {}

    private FusedUpdate(DesignBuilder builder) {
        this.builder = builder;
        graph = builder.graph;
        step = graph.variable(Role.SIGNAL, "step");
        accuracy = graph.variable(Role.SIGNAL, "accuracy");
        row = builder.outputNames().stream()
                .map(name -> graph.variable(Role.SIGNAL, name + " now"))
                .toList();
        kernel = builder.kernel("computeFusedUpdate")
                .reads("step", step)
                .reads("accuracy", accuracy)
                .reads("values", row);
        row.forEach(value -> require(value.apply(Op.ABS), graph.constant(Double.MAX_VALUE)));
    }

    /** Adds the kernel, if the observer has fixed steps, few and smooth equations, and no totals, inputs or counts. */
    static void attempt(DesignBuilder builder, ObserverSpec spec, Form form) {
        boolean suits = spec.settings().containsKey(Setting.STEP)
                && builder.switches.isEmpty()
                && builder.model.totals().isEmpty()
                && builder.model.inputs().isEmpty()
                && builder.outputs.stream().noneMatch(Output::isCount)
                && Walk.nodes(form.rates()).size() <= MOST_NODES
                && builder.outputs.size() <= MOST_OUTPUTS;
        if (suits) form.write(new FusedUpdate(builder));
    }

    /** Interpolates each measured signal linearly from the previous row, and requires that row to have had a value. */
    public void followSignals() {
        for (int j = 0; j < row.size(); j++) {
            String name = builder.outputNames().get(j);
            require(graph.one(), builder.given(name));
            assume(builder.given(name), graph.one());
            assign(builder.lineStart(name), row.get(j));
        }
    }

    /**
     * Requires each signal to be clearly positive, relative to the size of the states, at both ends of the step. Near 0
     * the state may be unobservable, and the general code handles that case.
     */
    public void requireSignalsAboveZero(Expr stateSize) {
        for (int j = 0; j < row.size(); j++) {
            String name = builder.outputNames().get(j);
            require(stateSize.times(2 * MeasuredSignals.NEGLIGIBLE), builder.lineStart(name));
            require(stateSize.times(2 * MeasuredSignals.NEGLIGIBLE), row.get(j));
            assume(builder.line(name).max(graph.zero()), builder.line(name));
        }
    }

    /** Assumes that an expression equals a simpler value, which the fused kernel then uses in its place. */
    public void assume(Expr general, Expr value) {
        if (!general.equals(value)) assumed.put(general, value);
    }

    /** Returns the expressions with the substitutions of {@link #assume} applied. */
    public List<Expr> simplified(List<Expr> expressions) {
        // The first pass resolves the conditionals. That exposes the clamps inside them, which the second pass removes.
        return Walk.replacing(assumed).applyAll(Walk.replacing(assumed).applyAll(expressions));
    }

    /**
     * Returns the expressions at a fraction of the step (0, 0.5 or 1), with {@code values} substituted for the
     * variables.
     */
    public List<Expr> at(double fraction, List<Expr> variables, List<Expr> values, List<Expr> expressions) {
        Map<Expr, Expr> replacements = Walk.pairs(variables, values);
        replacements.put(graph.time(), graph.time().plus(step.times(fraction)));
        for (int j = 0; j < row.size(); j++) {
            String name = builder.outputNames().get(j);
            Expr before = builder.lineStart(name);
            replacements.put(
                    builder.line(name),
                    fraction == 0
                            ? before
                            : fraction == 1
                                    ? row.get(j)
                                    : before.plus(row.get(j)).times(0.5));
        }
        return Walk.replacing(replacements).applyAll(simplified(expressions));
    }

    /** Takes one classical Runge-Kutta step. */
    public Stepped step(List<Expr> variables, List<Expr> rates) {
        List<List<Expr>> slopes = new ArrayList<>();
        for (double fraction : new double[] {0, 0.5, 0.5, 1}) {
            int stage = slopes.size();
            List<Expr> values = stage == 0
                    ? variables
                    : Lists.tabulate(
                            variables.size(),
                            i -> graph.label(
                                    variables
                                            .get(i)
                                            .plus(step.times(fraction)
                                                    .times(slopes.get(stage - 1).get(i))),
                                    variables.get(i) + " at " + (stage + 1)));
            requireAt(fraction, variables, values, atEachStage);
            List<Expr> slope = at(fraction, variables, values, rates);
            slopes.add(Lists.tabulate(
                    slope.size(), i -> graph.label(slope.get(i), variables.get(i) + " rate " + (stage + 1))));
        }
        BiFunction<Integer, Integer, Expr> k = (stage, i) -> slopes.get(stage).get(i);
        Expr sixth = step.times(1.0 / 6);
        return new Stepped(
                Lists.tabulate(
                        variables.size(),
                        i -> graph.label(
                                variables
                                        .get(i)
                                        .plus(sixth.times(k.apply(0, i)
                                                .plus(k.apply(1, i)
                                                        .plus(k.apply(2, i))
                                                        .times(2))
                                                .plus(k.apply(3, i)))),
                                variables.get(i) + " stepped")),
                Lists.tabulate(
                        variables.size(),
                        i -> sixth.times(k.apply(0, i)
                                .minus(k.apply(1, i).times(4))
                                .plus(k.apply(2, i).times(2))
                                .plus(k.apply(3, i)))));
    }

    /** Adds the condition {@code smaller <= larger}. If it fails, the general code processes the row. */
    public void require(Expr smaller, Expr larger) {
        boolean always = smaller.is(Double.NEGATIVE_INFINITY)
                || larger.is(Double.POSITIVE_INFINITY)
                || (smaller.isConstant() && larger.isConstant() && smaller.value() <= larger.value());
        if (!always) kernel.requires(new Kernel.Condition(smaller, larger));
    }

    /** Requires conditions on the variables at every stage of the step. */
    public void requireAtEachStage(List<Kernel.Condition> wanted) {
        atEachStage.addAll(wanted);
    }

    /** Requires conditions at a fraction of the step, with {@code values} substituted for the variables. */
    public void requireAt(double fraction, List<Expr> variables, List<Expr> values, List<Kernel.Condition> wanted) {
        for (Kernel.Condition condition : wanted) {
            List<Expr> sides = at(fraction, variables, values, List.of(condition.smaller(), condition.larger()));
            require(sides.get(0), sides.get(1));
        }
    }

    /** Requires a finite value within the range of a state. */
    public void requireInRange(Expr value, Quantity state) {
        require(state.low().max(graph.constant(-1e300)), value);
        require(value, state.high().min(graph.constant(1e300)));
    }

    /** Assigns a new value to a field, provided that all the conditions hold. */
    public void assign(Expr field, Expr value) {
        Slot slot = builder.slotOf(field);
        kernel.puts(slot.name(), slot.index(), field.name(), value);
    }

    /** Declares which array holds the variables, and stores their new values there if all the conditions hold. */
    public void replace(String array, List<Expr> variables, List<Expr> values) {
        kernel.reads(array, variables)
                .fills(array, variables.stream().map(Expr::toString).toList(), values);
    }
}
