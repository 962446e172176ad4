package org.episcope.generator.design;

import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.episcope.generator.graph.Expr;

/**
 * One method of a generated class.
 *
 * @param method the name of the method that it overrides in the runtime's base class
 * @param arguments where it finds each variable that is not among the class's fields
 * @param isSetUp whether it runs only when parameters change, so that nothing is gained by computing parts ahead
 * @param loadsLate whether each value is read just before its first use, and not at the top
 * @param conditions if there are any, the kernel returns whether all hold, and writes nothing unless they do
 */
public record Kernel(
        String method,
        Map<Expr, Slot> arguments,
        List<Result> results,
        boolean isSetUp,
        boolean loadsLate,
        List<Condition> conditions) {
    /** A value and where it goes; {@code label} says what it is. */
    public record Result(Slot slot, String label, Expr value) {}

    /** That one value is at most another, which NaN never is. */
    public record Condition(Expr smaller, Expr larger) {}

    /** Returns every expression that the kernel computes. */
    public List<Expr> roots() {
        return Stream.concat(
                        conditions.stream().flatMap(condition -> Stream.of(condition.smaller(), condition.larger())),
                        results.stream().map(Result::value))
                .toList();
    }

    /** Returns the kernel with each of its roots rewritten. */
    public Kernel map(UnaryOperator<Expr> rewrite) {
        return new Kernel(
                method,
                arguments,
                results.stream()
                        .map(result -> new Result(result.slot(), result.label(), rewrite.apply(result.value())))
                        .toList(),
                isSetUp,
                loadsLate,
                conditions.stream()
                        .map(condition ->
                                new Condition(rewrite.apply(condition.smaller()), rewrite.apply(condition.larger())))
                        .toList());
    }
}
