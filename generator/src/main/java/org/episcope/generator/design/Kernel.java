package org.episcope.generator.design;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.episcope.generator.graph.Expr;

/**
 * One function of a generated class: from the time and an array of arguments to an array of results.
 *
 * @param name what the runtime calls it
 * @param arguments the variable at each position of the argument array
 * @param isSetUp whether it runs only when parameters change, so that nothing is gained by computing parts ahead
 * @param conditions if there are any, the kernel returns whether all hold, and writes nothing unless they do
 * @param assignments new values for arguments and signals, written in place
 */
public record Kernel(
        String name,
        List<Expr> arguments,
        List<Result> results,
        boolean isSetUp,
        List<Condition> conditions,
        Map<Expr, Expr> assignments) {
    public Kernel(String name, List<Expr> arguments, List<Result> results, boolean isSetUp) {
        this(name, arguments, results, isSetUp, List.of(), Map.of());
    }

    /** A value and its position in the result array; {@code label} says what it is. */
    public record Result(int index, String label, Expr value) {}

    /** That one value is at most another, which NaN never is. */
    public record Condition(Expr smaller, Expr larger) {}

    /** Returns every expression that the kernel computes. */
    public List<Expr> roots() {
        return Stream.of(
                        conditions.stream().flatMap(condition -> Stream.of(condition.smaller(), condition.larger())),
                        results.stream().map(Result::value),
                        assignments.values().stream())
                .flatMap(Function.identity())
                .toList();
    }

    /** Returns the kernel with each of its roots rewritten. */
    public Kernel map(UnaryOperator<Expr> rewrite) {
        Map<Expr, Expr> assigned = new LinkedHashMap<>();
        assignments.forEach((variable, value) -> assigned.put(variable, rewrite.apply(value)));
        return new Kernel(
                name,
                arguments,
                results.stream()
                        .map(result -> new Result(result.index(), result.label(), rewrite.apply(result.value())))
                        .toList(),
                isSetUp,
                conditions.stream()
                        .map(condition ->
                                new Condition(rewrite.apply(condition.smaller()), rewrite.apply(condition.larger())))
                        .toList(),
                assigned);
    }

    /** Gathers results in order. */
    static final class Results {
        final List<Result> list = new ArrayList<>();

        Results add(String label, Expr value) {
            return put(list.size(), label, value);
        }

        Results put(int index, String label, Expr value) {
            list.add(new Result(index, label, value));
            return this;
        }

        /** Adds a value for each name; the pattern's {@code %s} stands for the name. */
        Results addAll(String pattern, List<String> names, List<Expr> values) {
            for (int i = 0; i < names.size(); i++) add(pattern.replace("%s", names.get(i)), values.get(i));
            return this;
        }
    }
}
