package org.episcope.generator.model;

import java.util.function.Predicate;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Signs;

/** Decides which delays and counts must allow for negative amounts. */
public final class Directions {
    private Directions() {}

    /**
     * Returns whether a flow into a delay or a count can be negative. A flow of individuals is taken to be positive,
     * and a weight on it to have the sign of its declared value. Any other quantity, such as a temperature, may be
     * negative unless the ranges rule that out.
     */
    public static boolean mayBeNegative(Flow flow, Signs signs, Predicate<Expr> isDeclaredNegative) {
        if (flow.chance() instanceof Flow.Echo echo) return isDeclaredNegative.test(echo.weight());
        return flow.chance() instanceof Flow.Smooth && !signs.neverNegative(flow.rate());
    }
}
