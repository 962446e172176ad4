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
 * An optional pass over a finished design. It writes a whole update as one straight-line kernel, for a small observer
 * whose rows are one fixed step apart. The kernel has the design's own equations and the runtime's own thresholds, leaves
 * out the clamps and special cases, and tests instead that none is due. If one is, it changes nothing, and the runtime's
 * general path takes the row.
 */
public final class FusedUpdate {
    /** With more nodes in its equations, the four stages would pass the size that the JIT compiler takes whole. */
    private static final int MOST_NODES = 250;

    private static final int MOST_OUTPUTS = 4;

    /** The values of the row. */
    public final List<Expr> row;

    /** The relative error that the observer allows in a step. */
    public final Expr accuracy;

    public final KernelBuilder kernel;

    private final DesignBuilder builder;
    private final Graph graph;
    private final Expr step;
    private final Map<Expr, Expr> assumed = new HashMap<>();
    private final List<Kernel.Condition> atEachStage = new ArrayList<>();

    /** What a kind of observer brings to this pass. */
    public interface Form {
        /** Returns the rates of its variables. */
        List<Expr> rates();

        /** Takes the step, states the conditions and stores the results. */
        void write(FusedUpdate update);
    }

    /** The variables after a Runge-Kutta step, and its distance from the midpoint rule. */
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

    /** Lets each signal run in a line from the row before, which must have had a value. */
    public void followSignals() {
        for (int j = 0; j < row.size(); j++) {
            String name = builder.outputNames().get(j);
            require(graph.one(), builder.given(name));
            assume(builder.given(name), graph.one());
            assign(builder.lineStart(name), row.get(j));
        }
    }

    /** Leaves to the general path the rows in which a signal may be too small to show the state. */
    public void requireSignalsAboveZero(Expr stateSize) {
        for (int j = 0; j < row.size(); j++) {
            String name = builder.outputNames().get(j);
            require(stateSize.times(2 * MeasuredSignals.NEGLIGIBLE), builder.lineStart(name));
            require(stateSize.times(2 * MeasuredSignals.NEGLIGIBLE), row.get(j));
            assume(builder.line(name).max(graph.zero()), builder.line(name));
        }
    }

    /** Puts a simpler value in place of one that the general path would compute or look up. */
    public void assume(Expr general, Expr value) {
        if (!general.equals(value)) assumed.put(general, value);
    }

    /** Returns expressions with all that is assumed in place. */
    public List<Expr> simplified(List<Expr> expressions) {
        // The first pass decides the choices, which brings the clamps to light.
        return Walk.replacing(assumed).applyAll(Walk.replacing(assumed).applyAll(expressions));
    }

    /** Returns expressions at a fraction of the step, with the variables at some values. */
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

    /** Takes the row only if one value is at most another. */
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

    /** Requires conditions at a fraction of the step, with the variables at some values. */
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

    /** Gives a field a new value if the row is taken. */
    public void assign(Expr field, Expr value) {
        Slot slot = builder.slotOf(field);
        kernel.puts(slot.name(), slot.index(), field.name(), value);
    }

    /** Says which array holds the variables, and gives them their new values if the row is taken. */
    public void replace(String array, List<Expr> variables, List<Expr> values) {
        kernel.reads(array, variables)
                .fills(array, variables.stream().map(Expr::toString).toList(), values);
    }
}
