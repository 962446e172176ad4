package org.episcope.generator.design.luenberger;

import java.util.List;
import java.util.Set;
import org.episcope.generator.design.FusedUpdate;
import org.episcope.generator.design.Lists;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Terms;
import org.episcope.runtime.internal.luenberger.LuenbergerLayout;

/** The {@link FusedUpdate} of a Luenberger observer whose gains have closed-form expressions. */
record FusedLuenberger(List<Expr> variables, List<Expr> rates, Expr gainsAreOn, Expr stateSize)
        implements FusedUpdate.Form {

    @Override
    public void write(FusedUpdate update) {
        update.assume(gainsAreOn, gainsAreOn.graph().one());
        update.followSignals();
        update.requireSignalsAboveZero(stateSize);
        List<Expr> plain = update.simplified(rates);
        List<Expr> linear = Lists.tabulate(
                plain.size(),
                i -> Terms.gathered(
                        plain.get(i), Set.copyOf(variables), by -> "weight of " + by + " in " + variables.get(i)));
        List<Expr> next = update.step(variables, linear).values();
        next.forEach(value -> update.require(value.apply(Op.ABS), stateSize.times(LuenbergerLayout.RUNAWAY / 10)));
        update.replace("variables", variables, next);
    }
}
