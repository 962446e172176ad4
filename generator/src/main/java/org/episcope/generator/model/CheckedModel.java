package org.episcope.generator.model;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Signs;
import org.episcope.generator.graph.Walk;
import org.episcope.runtime.InputKind;
import org.episcope.runtime.internal.model.Expansion;
import org.episcope.runtime.internal.model.TableLayout;

/**
 * A model that has passed all checks, with its arrays, stages and delays expanded.
 *
 * @param rates the time derivative of each state, with inputs and uncertain signals as variables
 * @param infected the indices of the infected states
 * @param flows the declared flows, then those added for delays and counts, and then one flow with rate 0 for each jump
 * @param withEquations the indices of the states that have a differential equation instead of flows
 * @param expansion which of the expanded states belong to each declared compartment
 * @param derived the declared derived values, and then the sum of the stages of each compartment that has stages
 * @param words the tokens of all statements except the observer blocks, which go into the model's fingerprint
 */
public record CheckedModel(
        Graph graph,
        Position position,
        String name,
        String timeUnit,
        Dates dates,
        TableLayout table,
        List<Quantity> parameters,
        List<Quantity> inputs,
        List<InputKind> inputKinds,
        List<Quantity> uncertain,
        List<Quantity> states,
        List<Expr> rates,
        List<Integer> infected,
        List<Flow> flows,
        List<Jump> jumps,
        List<Integer> withEquations,
        List<Delay> delays,
        List<Total> totals,
        Expansion expansion,
        List<Output> outputs,
        List<Derived> derived,
        List<Requirement> requirements,
        List<ObserverSpec> observers,
        List<String> words) {

    /** Returns the states' variables. */
    public List<Expr> stateVariables() {
        return Quantity.variables(states);
    }

    /**
     * Maps the index of each flow that has {@linkplain Flow.Echo echoes} (weighted copies) to the indices of those
     * echoes.
     */
    public SortedMap<Integer, List<Integer>> echoes() {
        Map<String, Integer> named = new HashMap<>();
        for (int f = 0; f < flows.size(); f++) named.put(flows.get(f).name(), f);
        SortedMap<Integer, List<Integer>> echoes = new TreeMap<>();
        for (int f = 0; f < flows.size(); f++) {
            if (flows.get(f).chance() instanceof Flow.Echo echo)
                echoes.computeIfAbsent(Objects.requireNonNull(named.get(echo.flow())), unused -> new ArrayList<>())
                        .add(f);
        }
        return echoes;
    }

    /**
     * Returns substitutions that move a weight outside a count, so that {@code count(w * f)} becomes
     * {@code w * count(f)}. Only the weights that pass the test are moved.
     */
    public Map<Expr, Expr> unweighted(Predicate<Expr> test) {
        Map<Expr, Expr> counts = new HashMap<>();
        for (Flow flow : flows) {
            if (!flow.hasEnd() && flow.chance() instanceof Flow.Echo echo && test.test(echo.weight()))
                counts.put(flow.count(), echo.weight().times(graph.variable(Role.COUNT, echo.flow())));
        }
        return counts;
    }

    /** Returns the weight of the {@link Flow.Echo} at the given index in the list of flows. */
    public Expr weightOf(int echo) {
        return ((Flow.Echo) flows.get(echo).chance()).weight();
    }

    /**
     * Returns the signs that follow from the ranges of the model's quantities and of the additional parameters
     * {@code more}.
     */
    public Signs signs(List<Quantity> more) {
        Map<Expr, List<Expr>> ranges = Quantity.ranges(List.of(parameters, uncertain, states, more));
        for (Quantity quantity :
                Stream.concat(states.stream(), uncertain.stream()).toList()) {
            for (Role end : List.of(Role.LOWER, Role.UPPER))
                ranges.put(graph.variable(end, quantity.name()), List.of(quantity.low(), quantity.high()));
        }
        Signs plain = new Signs(Map.copyOf(ranges));
        for (Output output : outputs) {
            if (!plain.neverNegative(Influence.asRate(this, output))) continue;
            for (Expr value : List.of(output.measured(), output.truth()))
                ranges.put(value, List.of(graph.zero(), graph.constant(Double.POSITIVE_INFINITY)));
        }
        return new Signs(ranges);
    }

    /** Returns a function that replaces inputs and uncertain signals by their declared (nominal) expressions. */
    public Memo<Expr> nominal() {
        Map<Expr, Expr> values = Quantity.values(inputs);
        values.putAll(Quantity.values(uncertain));
        return Walk.expanding(values);
    }

    /**
     * Returns a function that evaluates expressions at a typical point: the declared values, but just after time 0 and
     * with no state exactly 0. It is used to decide which branch of an {@code if}, {@code min} or {@code max} normally
     * applies.
     */
    public Memo<Double> typicalValues(List<Quantity> more) {
        List<Double> start = valuesAt(more, Map.of()).applyAll(stateVariables());
        double size = start.stream().mapToDouble(Math::abs).max().orElse(0);
        Map<Expr, Double> moved = Walk.pairs(
                stateVariables(),
                start.stream()
                        .map(value -> value != 0 ? value : size > 0 ? 1e-3 * size : 1e-3)
                        .toList());
        moved.put(graph.time(), 1e-3);
        return valuesAt(more, moved);
    }

    /**
     * Returns a function that evaluates expressions numerically. A variable takes its value from {@code given}, or else
     * its declared value, or else 0.
     */
    public Memo<Double> valuesAt(List<Quantity> more, Map<Expr, Double> given) {
        Map<Expr, Expr> declared = new HashMap<>();
        for (List<Quantity> group : List.of(parameters, inputs, uncertain, states, more))
            declared.putAll(Quantity.values(group));
        given.forEach((variable, value) -> declared.put(variable, graph.constant(value)));
        return new Memo<>((self, node) -> switch (node.op()) {
            case CONSTANT -> node.value();
            case VARIABLE -> self.apply(declared.getOrDefault(node, graph.zero()));
            default ->
                node.op()
                        .apply(node.arguments().stream()
                                .mapToDouble(self::apply)
                                .toArray());
        });
    }
}
