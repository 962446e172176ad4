package org.episcope.generator.graph;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;

/** Expressions compiled to a flat list of operations, for fast evaluation at many points. */
public final class Tape {
    private final Op[] operations;
    private final int[][] arguments;
    private final double[] values;
    private final int[] inputs;
    private final int[] results;

    /** Compiles the expressions. {@code fixed} evaluates the subexpressions that do not depend on the variables. */
    public Tape(List<Expr> expressions, List<Expr> variables, Memo<Double> fixed) {
        Memo<Boolean> varies = Walk.containing(Set.copyOf(variables));
        List<Expr> nodes = Walk.nodes(
                Stream.concat(variables.stream(), expressions.stream()).toList());
        Map<Expr, Integer> places = new HashMap<>();
        List<Expr> computed = nodes.stream()
                .filter(node -> varies.apply(node) && !node.isVariable())
                .toList();
        for (List<Expr> group : List.of(computed, nodes))
            group.forEach(node -> places.putIfAbsent(node, places.size()));
        ToIntFunction<Expr> place = node -> Objects.requireNonNull(places.get(node));
        values = new double[places.size()];
        nodes.stream()
                .filter(node -> !varies.apply(node))
                .forEach(node -> values[place.applyAsInt(node)] = fixed.apply(node));
        operations = computed.stream().map(Expr::op).toArray(Op[]::new);
        arguments = computed.stream()
                .map(node -> node.arguments().stream().mapToInt(place).toArray())
                .toArray(int[][]::new);
        inputs = variables.stream().mapToInt(place).toArray();
        results = expressions.stream().mapToInt(place).toArray();
    }

    /** Returns how many operations one evaluation takes. */
    public int length() {
        return operations.length;
    }

    public void evaluate(double[] point, double[] out) {
        for (int i = 0; i < inputs.length; i++) values[inputs[i]] = point[i];
        for (int k = 0; k < operations.length; k++) {
            int[] of = arguments[k];
            values[k] = switch (operations[k]) {
                case ADD -> values[of[0]] + values[of[1]];
                case SUBTRACT -> values[of[0]] - values[of[1]];
                case MULTIPLY -> values[of[0]] * values[of[1]];
                case DIVIDE -> values[of[0]] / values[of[1]];
                case NEGATE -> -values[of[0]];
                default ->
                    operations[k].apply(
                            Arrays.stream(of).mapToDouble(at -> values[at]).toArray());
            };
        }
        for (int i = 0; i < results.length; i++) out[i] = values[results[i]];
    }
}
