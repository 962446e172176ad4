package org.episcope.generator.model;

import java.util.function.Predicate;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Signs;

/** Says which delays and counts must allow for negative amounts. */
public final class Directions {
    private Directions() {}

    /**
     * Returns whether a flow can feed a negative amount. People count as positive, and a weight has the sign of its
     * declared value. Anything else, such as a temperature, may be negative unless the ranges rule that out.
     */
    public static boolean mayBeNegative(Flow flow, Signs signs, Predicate<Expr> isDeclaredNegative) {
        if (flow.chance() instanceof Flow.Echo echo) return isDeclaredNegative.test(echo.weight());
        return flow.chance() instanceof Flow.Smooth && !signs.neverNegative(flow.rate());
    }
}
