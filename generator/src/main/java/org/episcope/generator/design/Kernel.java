package org.episcope.generator.design;

import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.episcope.generator.graph.Expr;

/**
 * The equations of one numerical method of a generated class, such as the one that computes the rates of change.
 *
 * @param method the name of the method that it overrides in the runtime's base class
 * @param arguments the slot of each variable that is passed as an argument, and not stored in a field
 * @param isSetUp whether it runs only when parameters change, so that precomputing subexpressions gains nothing
 * @param loadsLate whether each value is read just before its first use, and not at the start of the method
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

    /** The condition {@code smaller <= larger}, which is false if either side is NaN. */
    public record Condition(Expr smaller, Expr larger) {}

    /** Returns every expression that the kernel computes. */
    public List<Expr> roots() {
        return Stream.concat(
                        conditions.stream().flatMap(condition -> Stream.of(condition.smaller(), condition.larger())),
                        results.stream().map(Result::value))
                .toList();
    }

    /** Returns the kernel with each of its results and conditions rewritten. */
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
