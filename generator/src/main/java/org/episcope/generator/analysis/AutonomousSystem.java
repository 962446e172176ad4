package org.episcope.generator.analysis;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.algebra.RandomPoint;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Formula;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Influence;
import org.episcope.generator.model.Quantity;
import org.episcope.runtime.internal.model.Expansion;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

/**
 * A model as an autonomous system, at the values that a {@link Question} gives. Inputs and uncertain signals are
 * replaced by their declared expressions, and {@code t} is held at a fixed time.
 */
final class AutonomousSystem {
    final CheckedModel model;
    final Graph graph;
    final List<Expr> states;
    final List<String> names;
    final List<Expr> rates;
    final Memo<Expr> nominal;

    /** The values of the parameters and of {@code t}, and the states' starting values. */
    final Memo<Double> values;

    /** The parameters that the question sets. */
    final Set<Expr> set = new HashSet<>();

    /** Each state's starting value, in terms of the parameters. */
    final List<Expr> starts;

    private final List<SortedMap<Integer, Expr>> jacobian;

    AutonomousSystem(CheckedModel model, Question question) {
        this.model = model;
        graph = model.graph();
        states = model.stateVariables();
        names = Quantity.names(model.states());
        nominal = model.nominal();
        rates = nominal.applyAll(model.rates());
        Map<Expr, Double> given =
                new HashMap<>(Map.of(graph.time(), question.time().in(model)));
        Map<String, Question.Value> parameters = new LinkedHashMap<>();
        Map<String, Question.Value> initial = new LinkedHashMap<>();
        question.fitted()
                .forEach((name, value) -> (names.contains(name)
                                        || model.expansion().compartments().contains(name)
                                ? initial
                                : parameters)
                        .put(name, value));
        // The results of a fit may also list derived values, which are ignored.
        model.derived().forEach(derived -> parameters.remove(derived.name()));
        parameters.putAll(question.parameters());
        initial.putAll(question.initial());
        parameters.forEach((name, value) -> find("parameter", model.parameters(), name)
                .forEach(parameter -> given.put(parameter, value.in(model))));
        set.addAll(given.keySet());
        Map<Expr, Expr> declared = Quantity.values(model.states());
        initial.forEach((name, value) -> find("state", model.states(), name).forEach(state -> {
            double share = value.in(model) / stagesBeside(state);
            given.put(state, share);
            declared.put(state, graph.constant(share));
        }));
        starts = Walk.expanding(declared).applyAll(states);
        values = model.valuesAt(List.of(), given);
        for (Quantity quantity : Stream.concat(
                        model.parameters().stream(),
                        model.states().stream().filter(state -> given.containsKey(state.variable())))
                .toList()) {
            double value = values.apply(quantity.variable());
            if (!(value >= values.apply(quantity.low())
                    && value <= values.apply(quantity.high())
                    && Double.isFinite(value))) {
                throw new IllegalArgumentException("`" + quantity.name() + "` is " + Formula.number(value)
                        + ", outside its range [" + Formula.number(values.apply(quantity.low())) + ", "
                        + Formula.number(values.apply(quantity.high())) + "]");
            }
        }
        jacobian = Calculus.jacobian(rates, states);
    }

    private int stagesBeside(Expr state) {
        int position = states.indexOf(state);
        return model.expansion().stages().stream()
                .filter(stages -> stages.contains(position))
                .mapToInt(List::size)
                .findFirst()
                .orElse(1);
    }

    /** Returns the name of the declared compartment that a state belongs to, or nothing for a state of a delay. */
    Optional<String> compartmentOf(String state) {
        Expansion expansion = model.expansion();
        int position = names.indexOf(state);
        if (expansion.compartments().isEmpty() || position < 0) return Optional.of(state);
        return IntStream.range(0, expansion.compartments().size())
                .filter(i -> expansion.stages().get(i).contains(position))
                .mapToObj(expansion.compartments()::get)
                .findFirst();
    }

    /**
     * Returns the residual (sum minus value) of each declared total. For observability, it acts as an extra output that
     * is always 0.
     */
    List<Expr> totals() {
        return model.totals().stream().map(total -> total.surplus(states)).toList();
    }

    static List<Expr> find(String what, List<Quantity> quantities, String name) {
        List<Expr> found = Quantity.variables(quantities).stream()
                .filter(variable -> variable.name().replace(" ", "").equals(name.replace(" ", ""))
                        || variable.name().startsWith(name + "[")
                        || variable.name().startsWith(name + " stage "))
                .toList();
        if (found.isEmpty())
            throw new IllegalArgumentException("there is no " + what + " `" + name + "`; the model has "
                    + Diagnostics.quote(Quantity.names(quantities)));
        return found;
    }

    /** Returns the outputs, with each count replaced by its flow's rate. */
    List<Expr> outputs() {
        return model.outputs().stream()
                .map(output -> nominal.apply(Influence.asRate(model, output)))
                .toList();
    }

    boolean dependsOnTime() {
        return rates.stream().anyMatch(rate -> rate.uses(Role.TIME));
    }

    RandomPoint point() {
        return new RandomPoint(at(typicalState()));
    }

    /** Returns the initial state, with each 0 replaced by a thousandth of the largest state. */
    double[] typicalState() {
        double[] start = numbers(starts);
        double size = Arrays.stream(start).map(Math::abs).max().orElse(0);
        return Arrays.stream(start)
                .map(value -> value != 0 ? value : 1e-3 * (size > 0 ? size : 1))
                .toArray();
    }

    double[] numbers(List<Expr> expressions) {
        return expressions.stream().mapToDouble(values::apply).toArray();
    }

    Memo<Double> at(double[] state) {
        Map<Expr, Double> given =
                Walk.pairs(states, Arrays.stream(state).boxed().toList());
        return Walk.evaluating(variable -> given.containsKey(variable) ? given.get(variable) : values.apply(variable));
    }

    double[] rates(double[] state) {
        return at(state).applyAll(rates).stream()
                .mapToDouble(Double::doubleValue)
                .toArray();
    }

    RealMatrix jacobian(double[] state) {
        return matrix(jacobian, states.size(), at(state));
    }

    static RealMatrix matrix(List<SortedMap<Integer, Expr>> sparse, int columns, Memo<Double> values) {
        RealMatrix matrix = MatrixUtils.createRealMatrix(sparse.size(), columns);
        for (int i = 0; i < sparse.size(); i++) {
            for (Map.Entry<Integer, Expr> entry : sparse.get(i).entrySet())
                matrix.setEntry(i, entry.getKey(), values.apply(entry.getValue()));
        }
        return matrix;
    }

    boolean inRange(double[] state) {
        double slack = 1e-9 * Arrays.stream(state).map(Math::abs).max().orElse(0);
        return IntStream.range(0, state.length)
                .allMatch(i -> state[i] >= values.apply(model.states().get(i).low()) - slack
                        && state[i] <= values.apply(model.states().get(i).high()) + slack);
    }

    static int[] array(List<Integer> positions) {
        return positions.stream().mapToInt(Integer::intValue).toArray();
    }
}
