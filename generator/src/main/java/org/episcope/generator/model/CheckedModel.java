package org.episcope.generator.model;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Signs;
import org.episcope.generator.graph.Walk;

/**
 * A model without errors.
 *
 * @param rates the rate of change of each state, with inputs and uncertain signals as variables
 * @param infected positions among the states
 * @param lines the statements outside the observer blocks, without comments
 * @param words the tokens of those statements
 */
public record CheckedModel(
        Graph graph,
        Position position,
        String name,
        String timeUnit,
        List<Quantity> parameters,
        List<Quantity> inputs,
        List<Quantity> uncertain,
        List<Quantity> states,
        List<Expr> rates,
        List<Integer> infected,
        List<Flow> flows,
        List<Output> outputs,
        List<Derived> derived,
        List<Requirement> requirements,
        List<ObserverSpec> observers,
        List<String> lines,
        List<String> words) {

    /** Returns the states' variables. */
    public List<Expr> stateVariables() {
        return Quantity.variables(states);
    }

    /** Returns the signs that follow from the ranges of the model's quantities and of some more parameters. */
    public Signs signs(List<Quantity> more) {
        Map<Expr, List<Expr>> ranges = new HashMap<>();
        for (List<Quantity> group : List.of(parameters, uncertain, states, more)) {
            for (Quantity quantity : group) ranges.put(quantity.variable(), List.of(quantity.low(), quantity.high()));
        }
        return new Signs(ranges);
    }

    /** Returns a function that puts declared values in place of inputs and uncertain signals. */
    public Memo<Expr> nominal() {
        Map<Expr, Expr> values = Quantity.values(inputs);
        values.putAll(Quantity.values(uncertain));
        return Walk.expanding(values);
    }

    /** Returns a function that evaluates with the given values, and with the declared ones, or 0, for the rest. */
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
