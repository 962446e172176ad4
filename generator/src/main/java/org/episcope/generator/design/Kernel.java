package org.episcope.generator.design;

import java.util.ArrayList;
import java.util.List;
import org.episcope.generator.graph.Expr;

/**
 * One function of a generated class: from the time and an array of arguments to an array of results.
 *
 * @param name what the runtime calls it
 * @param arguments the variable at each position of the argument array
 * @param isSetUp whether it runs only when parameters change, so that nothing is gained by computing parts ahead
 */
public record Kernel(String name, List<Expr> arguments, List<Result> results, boolean isSetUp) {
    /** A value and its position in the result array; {@code label} says what it is. */
    public record Result(int index, String label, Expr value) {}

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
