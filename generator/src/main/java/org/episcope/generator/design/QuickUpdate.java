package org.episcope.generator.design;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Quantity;

/**
 * A whole update as one straight-line kernel, for a small observer whose rows are one fixed step apart. It leaves out the
 * clamps and special cases, and tests instead that none is due. If one is, it changes nothing, and the runtime's general
 * path takes the row.
 */
final class QuickUpdate {
    /** With more nodes in its equations, the four stages would pass the size that the JIT compiler takes whole. */
    private static final int MOST_NODES = 250;

    private static final int MOST_OUTPUTS = 4;

    /** The values of the row. */
    final List<Expr> row;

    private final Draft draft;
    private final Graph graph;
    private final Expr step;
    private final Map<Expr, Expr> assumed = new HashMap<>();
    private final Set<Kernel.Condition> conditions = new LinkedHashSet<>();
    private final List<Kernel.Condition> atEachStage = new ArrayList<>();
    private final Map<Expr, Expr> assignments = new LinkedHashMap<>();

    /** The variables after a Runge-Kutta step, and its distance from the midpoint rule. */
    record Stepped(List<Expr> values, List<Expr> errors) {}

    private QuickUpdate(Draft draft) {
        this.draft = draft;
        graph = draft.graph;
        step = draft.scratchSignal("h");
        row = draft.outputNames().stream()
                .map(name -> draft.scratchSignal(name + " now"))
                .toList();
        row.forEach(value -> require(value.apply(Op.ABS), graph.constant(Double.MAX_VALUE)));
    }

    /** Returns a new kernel, if the observer has fixed steps, few equations, and neither inputs nor counts. */
    static Optional<QuickUpdate> of(Draft draft, ObserverSpec spec, List<Expr> rates) {
        boolean suits = spec.settings().containsKey("step")
                && draft.model.inputs().isEmpty()
                && draft.outputs.stream().noneMatch(Output::isCount)
                && Walk.nodes(rates).size() <= MOST_NODES
                && draft.outputs.size() <= MOST_OUTPUTS;
        return suits ? Optional.of(new QuickUpdate(draft)) : Optional.empty();
    }

    /** Lets each signal run in a line from the row before, which must have had a value. */
    void followSignals() {
        for (int j = 0; j < row.size(); j++) {
            String name = draft.outputNames().get(j);
            require(graph.one(), draft.given(name));
            assume(draft.given(name), graph.one());
            assign(draft.lineStart(name), row.get(j));
        }
    }

    /** Leaves to the general path the rows in which a signal may be too small to show the state. */
    void requireAudible(Expr stateSize) {
        for (int j = 0; j < row.size(); j++) {
            String name = draft.outputNames().get(j);
            require(stateSize.times(2e-14), draft.lineStart(name));
            require(stateSize.times(2e-14), row.get(j));
            assume(draft.line(name).max(graph.zero()), draft.line(name));
        }
    }

    /** Puts a simpler value in place of one that the general path would compute or look up. */
    void assume(Expr general, Expr value) {
        if (!general.equals(value)) assumed.put(general, value);
    }

    /** Returns expressions with all that is assumed in place. */
    List<Expr> simplified(List<Expr> expressions) {
        // The first pass decides the choices, which brings the clamps to light.
        return Walk.replacing(assumed).applyAll(Walk.replacing(assumed).applyAll(expressions));
    }

    /** Returns expressions at a fraction of the step, with the variables at some values. */
    List<Expr> at(double fraction, List<Expr> variables, List<Expr> values, List<Expr> expressions) {
        Map<Expr, Expr> replacements = Walk.pairs(variables, values);
        replacements.put(graph.time(), graph.time().plus(step.times(fraction)));
        for (int j = 0; j < row.size(); j++) {
            String name = draft.outputNames().get(j);
            Expr before = draft.lineStart(name);
            replacements.put(
                    draft.line(name),
                    fraction == 0
                            ? before
                            : fraction == 1
                                    ? row.get(j)
                                    : before.plus(row.get(j)).times(0.5));
        }
        return Walk.replacing(replacements).applyAll(simplified(expressions));
    }

    /** Takes one classical Runge-Kutta step. */
    Stepped step(List<Expr> variables, List<Expr> rates) {
        List<List<Expr>> slopes = new ArrayList<>();
        for (double fraction : new double[] {0, 0.5, 0.5, 1}) {
            int stage = slopes.size();
            List<Expr> values = stage == 0
                    ? variables
                    : each(
                            variables.size(),
                            i -> graph.label(
                                    variables
                                            .get(i)
                                            .plus(step.times(fraction)
                                                    .times(slopes.get(stage - 1).get(i))),
                                    variables.get(i) + " at " + (stage + 1)));
            requireAt(fraction, variables, values, atEachStage);
            List<Expr> slope = at(fraction, variables, values, rates);
            slopes.add(each(slope.size(), i -> graph.label(slope.get(i), variables.get(i) + " rate " + (stage + 1))));
        }
        BiFunction<Integer, Integer, Expr> k = (stage, i) -> slopes.get(stage).get(i);
        Expr sixth = step.times(1.0 / 6);
        return new Stepped(
                each(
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
                each(
                        variables.size(),
                        i -> sixth.times(k.apply(0, i)
                                .minus(k.apply(1, i).times(4))
                                .plus(k.apply(2, i).times(2))
                                .plus(k.apply(3, i)))));
    }

    static List<Expr> each(int count, IntFunction<Expr> entry) {
        return IntStream.range(0, count).mapToObj(entry).toList();
    }

    /** Takes the row only if one value is at most another. */
    void require(Expr smaller, Expr larger) {
        boolean always = smaller.is(Double.NEGATIVE_INFINITY)
                || larger.is(Double.POSITIVE_INFINITY)
                || (smaller.isConstant() && larger.isConstant() && smaller.value() <= larger.value());
        if (!always) conditions.add(new Kernel.Condition(smaller, larger));
    }

    /** Requires conditions on the variables at every stage of the step. */
    void requireAtEachStage(List<Kernel.Condition> wanted) {
        atEachStage.addAll(wanted);
    }

    void requireAt(double fraction, List<Expr> variables, List<Expr> values, List<Kernel.Condition> wanted) {
        for (Kernel.Condition condition : wanted) {
            List<Expr> sides = at(fraction, variables, values, List.of(condition.smaller(), condition.larger()));
            require(sides.get(0), sides.get(1));
        }
    }

    void requireInRange(Expr value, Quantity state) {
        require(state.low().max(graph.constant(-1e300)), value);
        require(value, state.high().min(graph.constant(1e300)));
    }

    /** Gives a signal a new value if the row is taken. */
    void assign(Expr signal, Expr value) {
        assignments.put(signal, value);
    }

    /** Writes the kernel, which gives the variables their new values. */
    void finish(List<Expr> variables, List<Expr> values, Kernel.Results results) {
        assignments.putAll(Walk.pairs(variables, values));
        draft.kernel(new Kernel("QuickUpdate", variables, results.list, false, List.copyOf(conditions), assignments));
        draft.table("quick", List.of(1));
    }
}
