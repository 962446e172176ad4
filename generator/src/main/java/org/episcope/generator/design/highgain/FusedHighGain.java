package org.episcope.generator.design.highgain;

import java.util.List;
import java.util.Map;
import org.episcope.generator.design.DesignBuilder;
import org.episcope.generator.design.FusedUpdate;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Walk;

/**
 * The {@link FusedUpdate} of a high-gain observer whose observability map has a closed-form inverse. While the states
 * are inside their ranges, no clamp is active and z = ψ(x), so the term −θ(z − ψ(x)) is 0 and is omitted.
 *
 * @param rates the variables' rates, with the unclamped inverse substituted for the states
 * @param last the field that holds each corrected state's last estimate
 */
record FusedHighGain(
        DesignBuilder builder,
        List<Expr> variables,
        List<Expr> rates,
        ClampedInverse inverse,
        List<Integer> carried,
        Map<Expr, Expr> last,
        Expr stateSize)
        implements FusedUpdate.Form {

    @Override
    public void write(FusedUpdate update) {
        update.followSignals();
        update.requireSignalsAboveZero(stateSize);
        update.requireAtEachStage(inverse.inside);
        List<Expr> next = update.step(variables, rates).values();
        update.requireAt(1, variables, next, inverse.inside);
        List<Expr> states =
                update.at(1, variables, next, Walk.replacing(inverse.unclamped).applyAll(builder.states));
        carried.forEach(
                i -> update.requireInRange(states.get(i), builder.model.states().get(i)));
        last.forEach((state, field) -> update.assign(field, states.get(builder.states.indexOf(state))));
        update.replace("variables", variables, next);
        update.kernel.fills("estimate", builder.stateNames, states);
    }
}
