package org.episcope.generator.design.interval;

import java.util.List;
import org.episcope.generator.design.FusedUpdate;
import org.episcope.generator.design.Kernel;
import org.episcope.generator.design.Lists;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Op;
import org.episcope.generator.model.Quantity;
import org.episcope.runtime.internal.ode.Stepper;

/**
 * The {@link FusedUpdate} of an interval observer with {@code tighten = false} whose states have finite ranges.
 *
 * @param orderings consecutive pairs (a, b) for which a ≤ b holds, unless the data or the bounds of an uncertain signal
 *     contradict the observer's assumptions
 */
record FusedInterval(List<Quantity> states, List<Expr> variables, List<Expr> rates, List<Expr> orderings)
        implements FusedUpdate.Form {

    @Override
    public void write(FusedUpdate update) {
        int size = states.size();
        update.followSignals();
        for (int i = 0; i < size; i++) {
            Quantity state = states.get(i);
            Expr lower = variables.get(i);
            Expr upper = variables.get(size + i);
            update.assume(lower.max(state.low()), lower);
            update.assume(upper.min(state.high()), upper);
            update.requireAtEachStage(
                    List.of(new Kernel.Condition(state.low(), lower), new Kernel.Condition(upper, state.high())));
        }
        FusedUpdate.Stepped stepped = update.step(variables, rates);
        List<Expr> next = Lists.tabulate(2 * size, v -> {
            Expr value = stepped.values().get(v);
            Expr slack = stepped.errors()
                    .get(v)
                    .apply(Op.ABS)
                    .times(Stepper.FIXED_ERROR_BOUND)
                    .plus(update.accuracy.times(value.apply(Op.ABS)));
            Quantity state = states.get(v % size);
            return v < size
                    ? value.minus(slack).max(state.low())
                    : value.plus(slack).min(state.high());
        });
        for (int i = 0; i < size; i++) update.require(next.get(i), next.get(size + i));
        List<Expr> sides = update.at(1, variables, next, orderings);
        for (int k = 0; k < sides.size(); k += 2) update.require(sides.get(k), sides.get(k + 1));
        update.replace("variables", variables, next);
    }
}
