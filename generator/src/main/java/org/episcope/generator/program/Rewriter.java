package org.episcope.generator.program;

import java.util.Map;
import org.episcope.generator.design.Kernel;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Signs;
import org.episcope.generator.graph.Walk;

/**
 * Rewrites a kernel's expressions to be faster and numerically safer. The parameters of each product are grouped, so
 * that {@code beta * S * I / N} costs two multiplications and no division. Small integer powers become products. A
 * non-negative base of a non-integer power is clamped at 0, because a Runge-Kutta stage can fall just below 0 and would
 * give NaN.
 */
final class Rewriter {
    private static final int LARGEST_EXPANDED_POWER = 16;

    private final Signs signs;
    private final Map<Expr, Integer> uses;
    private final Memo<Expr> rewritten = new Memo<>((self, node) -> Walk.keepLabel(node, rewrite(node)));

    /** A product as {@code coefficient * above / below}, where the coefficient depends on parameters alone. */
    private record Product(Expr coefficient, Expr above, Expr below) {}

    private Rewriter(Kernel kernel, Signs signs) {
        this.signs = signs;
        uses = Walk.uses(kernel.roots());
    }

    static Kernel rewrite(Kernel kernel, Signs signs) {
        return kernel.map(new Rewriter(kernel, signs).rewritten::apply);
    }

    private Expr rewrite(Expr node) {
        if (node.usesOnly(Role.PARAMETER)) return node;
        if (isProduct(node)) {
            Product product = split(node);
            return product.coefficient().times(product.above()).over(product.below());
        }
        if (node.op() != Op.POWER && node.op() != Op.SLOPE_POWER) return node.map(rewritten::apply);
        Expr base = rewritten.apply(node.argument(0));
        Expr exponent = rewritten.apply(node.argument(1));
        if (node.op() == Op.POWER && exponent.isInteger() && Math.abs(exponent.value()) <= LARGEST_EXPANDED_POWER) {
            Expr power = multiplyOut(base, (int) Math.abs(exponent.value()));
            return exponent.value() < 0 ? node.graph().one().over(power) : power;
        }
        boolean mayStray = !exponent.isInteger()
                && !base.usesOnly(Role.PARAMETER, Role.TIME)
                && base.op() != Op.MAX
                && signs.neverNegative(node.argument(0));
        return node.graph().apply(node.op(), mayStray ? base.max(node.graph().zero()) : base, exponent);
    }

    private static Expr multiplyOut(Expr base, int exponent) {
        if (exponent == 1) return base;
        Expr half = multiplyOut(base, exponent / 2);
        return exponent % 2 == 0 ? half.times(half) : half.times(half).times(base);
    }

    private static boolean isProduct(Expr node) {
        return node.op() == Op.MULTIPLY || node.op() == Op.DIVIDE;
    }

    private Product split(Expr node) {
        Product a = factor(node.argument(0));
        Product b = factor(node.argument(1));
        return node.op() == Op.MULTIPLY
                ? new Product(
                        a.coefficient().times(b.coefficient()),
                        a.above().times(b.above()),
                        a.below().times(b.below()))
                : new Product(
                        a.coefficient().over(b.coefficient()),
                        a.above().times(b.below()),
                        a.below().times(b.above()));
    }

    private Product factor(Expr node) {
        Expr one = node.graph().one();
        if (node.usesOnly(Role.PARAMETER)) return new Product(node, one, one);
        boolean joins = isProduct(node)
                && uses.getOrDefault(node, 0) == 1
                && node.graph().labelOf(node).isEmpty();
        return joins ? split(node) : new Product(one, rewritten.apply(node), one);
    }
}
