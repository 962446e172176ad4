package org.episcope.generator.design;

import java.util.ArrayList;
import java.util.function.BiFunction;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import java.util.HashMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.List;
import java.util.Map;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.generator.graph.Op;
import java.util.Optional;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.graph.Walk;
/**
 * A whole update as one straight-line kernel, for a small observer whose rows are one fixed step apart. Everything then
 * stays in registers. The kernel also decides whether the row is a plain one; if not, it leaves the observer's variables
 * as they are, and the runtime's general path takes the row.
 */
final class QuickUpdate {
    /** With more nodes in its equations, the four stages would pass the size that the JIT compiler takes whole. */
    private static final int MOST_NODES = 250;

    /** The values of the row. */
    final List<Expr> row;

    private final Draft draft;
    private final Graph graph;
    private final Expr step;
    private final Map<Expr, Expr> known = new HashMap<>();
    private final List<Expr> last;
    private Expr plain;

    /** The variables after a Runge-Kutta step, and its distance from the midpoint rule. */
    record Stepped(List<Expr> values, List<Expr> errors) {}

    private QuickUpdate(Draft draft) {
        this.draft = draft;
        graph = draft.graph;
        step = draft.extraSignal("h");
        
        row = draft.outputNames().stream().map(name -> draft.extraSignal(name + " now")).toList();
        last = draft.outputNames().stream().map(name -> draft.extraSignal(name + " before")).toList();
        plain = graph.one();
    }

    /** Returns a new kernel, if the observer has fixed steps, few equations, and neither inputs nor counts. */
    static Optional<QuickUpdate> of(Draft draft, ObserverSpec spec, List<Expr> rates) {
        boolean suits = spec.settings().containsKey("step") && draft.model.inputs().isEmpty() && draft.outputs.stream().noneMatch(Output::isCount)
                && Walk.nodes(rates).size() <= MOST_NODES && draft.outputs.size() <= 4;
        return suits ? Optional.of(new QuickUpdate(draft)) : Optional.empty();
    }

    /** Fixes a number that the general path would look up. */
    void assume(Expr signal, Expr value) {
        known.put(signal, value);
    }

    /** Returns expressions at a fraction of the step, with the variables at some values and every signal given. */
    List<Expr> at(double fraction, List<Expr> variables, List<Expr> values, List<Expr> expressions) {
        Map<Expr, Expr> replacements = Walk.pairs(variables, values);
        replacements.putAll(known);
        replacements.put(graph.time(), graph.time().plus(step.times(fraction)));
        for (int j = 0; j < row.size(); j++) {
            String name = draft.outputNames().get(j);
            replacements.put(draft.given(name), graph.one());
            replacements.put(draft.line(name), fraction == 0 ? last.get(j) : fraction == 1 ? row.get(j) : last.get(j).plus(row.get(j)).times(0.5));
        }
        return Walk.replacing(replacements).applyAll(expressions);
    }

    /** Takes one classical Runge-Kutta step. */
    Stepped step(List<Expr> variables, List<Expr> rates) {
        List<List<Expr>> slopes = new ArrayList<>(List.of(at(0, variables, variables, rates)));
        for (double fraction : new double[] {0.5, 0.5, 1}) {
            List<Expr> previous = slopes.get(slopes.size() - 1);
            slopes.add(at(fraction, variables, each(variables.size(), i -> variables.get(i).plus(step.times(fraction).times(previous.get(i)))), rates));
        }
        BiFunction<Integer, Integer, Expr> k = (stage, i) -> slopes.get(stage).get(i);
        Expr sixth = step.times(1.0 / 6);
        return new Stepped(each(variables.size(), i -> variables.get(i).plus(sixth.times(k.apply(0, i).plus(k.apply(1, i).plus(k.apply(2, i)).times(2)).plus(k.apply(3, i))))),
                each(variables.size(), i -> sixth.times(k.apply(0, i).minus(k.apply(1, i).times(4)).plus(k.apply(2, i).times(2)).plus(k.apply(3, i)))));
    }

    static List<Expr> each(int count, IntFunction<Expr> entry) {
        return IntStream.range(0, count).mapToObj(entry).toList();
    }

    /** Makes the row plain only if one value is at most another. NaN fails every such test. */
    void require(Expr smaller, Expr larger) {
        if (!smaller.is(Double.NEGATIVE_INFINITY) && !larger.is(Double.POSITIVE_INFINITY)) plain = graph.apply(Op.IF_AT_MOST, smaller, larger, plain, graph.zero());
    }

    /** Leaves to the general path the rows in which a signal may be too small to show the state. */
void requireAudible(Expr stateSize) {
  Draft.concat(last, row).forEach(value -> require(stateSize.times(2e-14), value));
}

void requireInRange(Expr value, Quantity state) {
        require(state.low().max(graph.constant(-1e300)), value);
        require(value, state.high().min(graph.constant(1e300)));
    }

    /** Writes the kernel. Its results are 1 for a plain row, then the new variables, then what the kind adds. */
    void finish(List<Expr> variables, List<Expr> values, List<String> addedNames, List<Expr> added) {
        draft.kernel("QuickUpdate", variables, new Kernel.Results().add("1 if the row is a plain one", plain)
                .addAll("%s", variables.stream().map(Expr::toString).toList(), values).addAll("%s", addedNames, added));
        draft.table("quickResults", List.of(1 + values.size() + added.size()));
    }
}
