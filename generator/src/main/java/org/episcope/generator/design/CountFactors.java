package org.episcope.generator.design;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Terms;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.Output;
import org.episcope.generator.model.Quantity;

/**
 * Finds the time-varying factors that multiply a count in an output, such as {@code share} in
 * {@code share * count(onset)}. Such a factor is evaluated at the time of the row, and that value applies to the whole
 * reporting period.
 */
public final class CountFactors {
    private CountFactors() {}

    /** Returns a test for the expressions that change with time, and use neither states nor counts. */
    public static Predicate<Expr> test(DesignBuilder builder) {
        Predicate<Expr> isSignal = value -> value.uses(Role.TIME) || value.uses(Role.INPUT);
        List<Quantity> moving = builder.model.uncertain().stream()
                .filter(signal ->
                        isSignal.test(signal.value()) || isSignal.test(signal.low()) || isSignal.test(signal.high()))
                .toList();
        Memo<Boolean> usesMoving = Walk.containing(Set.copyOf(Quantity.variables(moving)));
        return value ->
                !value.uses(Role.STATE) && !value.uses(Role.COUNT) && (isSignal.test(value) || usesMoving.apply(value));
    }

    /**
     * Writes the kernel that computes the factors, and returns the position j of each factor's output. For a
     * day-of-week factor, which has a separate warning, it returns the bitwise complement ~j.
     */
    static List<Integer> write(DesignBuilder builder) {
        Predicate<Expr> changes = test(builder);
        Memo<Boolean> usesWeekday = Walk.containing(builder.model.dates().weekdays());
        KernelBuilder kernel = builder.kernel("computeCountFactors");
        List<Integer> outputs = new ArrayList<>();
        for (int j = 0; j < builder.outputs.size(); j++) {
            Output output = builder.outputs.get(j);
            List<Expr> value = List.of(output.value());
            Collection<Expr> weights = Calculus.jacobian(value, Walk.variables(value, Role.COUNT))
                    .get(0)
                    .values();
            for (boolean ofWeekday : new boolean[] {false, true}) {
                List<Expr> factors = weights.stream()
                        .map(weight -> Terms.product(
                                builder.graph,
                                Terms.factors(weight),
                                factor -> changes.test(factor) && usesWeekday.apply(factor) == ofWeekday))
                        .filter(factor -> !factor.isConstant())
                        .distinct()
                        .toList();
                for (Expr factor : factors) {
                    kernel.puts("factors", outputs.size(), "on a count in " + output.name(), builder.resolve(factor));
                    outputs.add(ofWeekday ? ~j : j);
                }
            }
        }
        return outputs;
    }
}
