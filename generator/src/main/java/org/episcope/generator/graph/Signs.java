package org.episcope.generator.graph;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Finds the signs of expressions by interval arithmetic on the declared ranges of their variables. */
public final class Signs {
    private static final double INFINITY = Double.POSITIVE_INFINITY;
    private static final Span ANY = new Span(-INFINITY, INFINITY);

    private final Map<Expr, List<Expr>> ranges;
    private final Set<Expr> inProgress = new HashSet<>();
    private final Memo<Span> spans = new Memo<>((self, node) -> bound(node));

    private record Span(double low, double high) {
        static Span around(double... values) {
            double low = Arrays.stream(values).min().orElseThrow();
            double high = Arrays.stream(values).max().orElseThrow();
            return Double.isNaN(low) ? ANY : new Span(low, high);
        }

        Span times(Span other) {
            return around(
                    product(low, other.low),
                    product(low, other.high),
                    product(high, other.low),
                    product(high, other.high));
        }

        Span reciprocal() {
            return low >= 0
                    ? around(1 / Math.abs(low), 1 / Math.abs(high))
                    : high <= 0 ? around(-1 / Math.abs(low), -1 / Math.abs(high)) : ANY;
        }

        Span magnitude() {
            return new Span(Math.max(0, Math.max(low, -high)), Math.max(-low, high));
        }

        private static double product(double a, double b) {
            return a == 0 || b == 0 ? 0 : a * b;
        }
    }

    /** Takes the lower and upper end of each variable that has a range. */
    public Signs(Map<Expr, List<Expr>> ranges) {
        this.ranges = ranges;
    }

    public boolean neverNegative(Expr expression) {
        return spans.apply(expression).low() >= 0;
    }

    public boolean neverPositive(Expr expression) {
        return spans.apply(expression).high() <= 0;
    }

    private Span bound(Expr node) {
        if (node.isConstant()) return Span.around(node.value());
        if (node.isVariable()) return declared(node);
        List<Span> all = spans.applyAll(node.arguments());
        Span a = all.get(0);
        Span b = all.get(Math.min(1, all.size() - 1));
        Op op = node.op();
        return switch (op) {
            case ADD, MIN, MAX -> Span.around(op.apply(a.low(), b.low()), op.apply(a.high(), b.high()));
            case SUBTRACT ->
                isRoomLeft(node)
                        ? new Span(0, a.high() - b.low())
                        : Span.around(a.low() - b.high(), a.high() - b.low());
            case MULTIPLY ->
                node.argument(0).equals(node.argument(1)) ? a.magnitude().times(a.magnitude()) : a.times(b);
            case DIVIDE -> a.times(b.reciprocal());
            case NEGATE, EXP, TANH, FLOOR -> Span.around(op.apply(a.low()), op.apply(a.high()));
            case LOG -> Span.around(op.apply(Math.max(0, a.low())), op.apply(a.high()));
            case SIN, COS -> new Span(-1, 1);
            case ABS -> a.magnitude();
            case POWER, SLOPE_POWER -> power(node, a, b);
            case IF_LESS, IF_AT_MOST ->
                Span.around(
                        all.get(2).low(),
                        all.get(2).high(),
                        all.get(3).low(),
                        all.get(3).high());
            default -> ANY;
        };
    }

    /** Recognises {@code N - I} where the upper limit of I is N, so that the difference cannot be negative. */
    private boolean isRoomLeft(Expr difference) {
        List<Expr> range = ranges.get(difference.argument(1));
        return range != null && range.get(1).equals(difference.argument(0));
    }

    private Span declared(Expr variable) {
        List<Expr> range = ranges.get(variable);
        if (range == null || !inProgress.add(variable)) return ANY;
        return new Span(
                spans.apply(range.get(0)).low(), spans.apply(range.get(1)).high());
    }

    private static Span power(Expr node, Span base, Span exponent) {
        Expr written = node.argument(1);
        boolean even = written.isInteger() && written.value() % 2 == 0;
        if (base.low() < 0 && !even) return written.isConstant() && !written.isInteger() ? new Span(0, INFINITY) : ANY;
        Span size = base.magnitude();
        Span corners = Span.around(
                StrictMath.pow(size.low(), exponent.low()),
                StrictMath.pow(size.low(), exponent.high()),
                StrictMath.pow(size.high(), exponent.low()),
                StrictMath.pow(size.high(), exponent.high()));
        return new Span(node.op() == Op.SLOPE_POWER ? 0 : Math.max(0, corners.low()), corners.high());
    }
}
