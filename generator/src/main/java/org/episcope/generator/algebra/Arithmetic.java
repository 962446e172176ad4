package org.episcope.generator.algebra;

import java.util.function.Supplier;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Op;

/** The arithmetic that {@link TimeDerivatives} uses: either symbolic expressions, or their values at a point. */
interface Arithmetic<T> {
    T valueOf(Expr node);

    T plus(T a, T b);

    T minus(T a, T b);

    T times(T a, T b);

    T over(T a, T b);

    /** Returns {@code then} where {@code a} is below {@code b}, or not above it for {@link Op#IF_AT_MOST}. */
    T choose(Op test, Expr a, Expr b, Supplier<T> then, Supplier<T> otherwise);

    /** Returns a derivative, of order 1 or more, of a variable that has no equation. */
    T freeDerivative(Expr variable, int order);
}
