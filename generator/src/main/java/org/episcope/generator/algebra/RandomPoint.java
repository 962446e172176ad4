package org.episcope.generator.algebra;

import java.math.BigInteger;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Fraction;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Terms;

/**
 * Evaluates expressions exactly at one random point, in the integers modulo the prime 2⁶¹ − 1, to test whether they are
 * identically 0. A nonzero polynomial of degree d vanishes at such a point with a probability of at most about d / 2⁶¹
 * (Schwartz 1980). A function such as {@code exp} takes a pseudorandom value for each argument, subject to the
 * identities that its derivatives rely on, such as sin² + cos² = 1.
 */
public final class RandomPoint implements Arithmetic<Long> {
    static final long PRIME = (1L << 61) - 1;

    private static final BigInteger BIG_PRIME = BigInteger.valueOf(PRIME);

    private final Memo<Double> typical;
    private final long number;
    private final Memo<Long> values = new Memo<>((self, node) -> evaluate(node));
    private final Map<Long, Long> inverses = new HashMap<>();

    /**
     * Creates a point. Residues have no order, so the real values in {@code typical} decide the outcome of each
     * comparison.
     */
    public RandomPoint(Memo<Double> typical) {
        this(typical, 0);
    }

    /** Creates one of many independent points, which is selected by {@code number}. */
    RandomPoint(Memo<Double> typical, int number) {
        this.number = number;
        this.typical = typical;
    }

    /** Returns whether an expression is 0 everywhere near the typical point. */
    public boolean isZero(Expr expression) {
        return valueOf(expression) == 0;
    }

    static long add(long a, long b) {
        long sum = a + b;
        return sum >= PRIME ? sum - PRIME : sum;
    }

    static long multiply(long a, long b) {
        long low = a * b;
        return add(low & PRIME, (low >>> 61) | (Math.multiplyHigh(a, b) << 3));
    }

    static long inverse(long a) {
        return power(a, PRIME - 2);
    }

    private static long power(long base, long exponent) {
        long result = 1;
        for (long square = base, left = exponent; left > 0; left >>= 1, square = multiply(square, square)) {
            if ((left & 1) == 1) result = multiply(result, square);
        }
        return result;
    }

    /** Mixes numbers into a value that looks random and is the same in every run. */
    private static long draw(long... keys) {
        long state = 0;
        for (long key : keys) state = new SplittableRandom(state + key).nextLong();
        return Math.floorMod(state, PRIME - 1) + 1;
    }

    private long evaluate(Expr node) {
        if (node.isVariable()) return freeDerivative(node, 0);
        if (node.isConstant()) return Double.isFinite(node.value()) ? residue(Fraction.of(node.value())) : draw(0);
        Expr first = node.argument(0);
        Expr second = node.argument(Math.min(1, node.arguments().size() - 1));
        long a = valueOf(first);
        long b = valueOf(second);
        return switch (node.op()) {
            case ADD -> add(a, b);
            case SUBTRACT -> minus(a, b);
            case NEGATE -> minus(0L, a);
            case MULTIPLY -> multiply(a, b);
            case DIVIDE -> over(a, b);
            case POWER, SLOPE_POWER -> realPower(a, second);
            case SIN, COS -> {
                long half = draw(1, a);
                long square = multiply(half, half);
                yield over(node.op() == Op.SIN ? add(half, half) : minus(1L, square), add(1, square));
            }
            case ABS -> typical.apply(first) < 0 ? minus(0L, a) : a;
            case FLOOR -> Math.floorMod((long) typical.apply(node).doubleValue(), PRIME);
            case MIN -> choose(Op.IF_AT_MOST, first, second, () -> a, () -> b);
            case MAX -> choose(Op.IF_AT_MOST, second, first, () -> a, () -> b);
            case IF_LESS, IF_AT_MOST ->
                choose(node.op(), first, second, () -> valueOf(node.argument(2)), () -> valueOf(node.argument(3)));
            default -> draw(node.op().function().hashCode(), a);
        };
    }

    private long residue(Fraction fraction) {
        return over(
                fraction.numerator().mod(BIG_PRIME).longValue(),
                fraction.denominator().mod(BIG_PRIME).longValue());
    }

    /**
     * Raises a residue to a power. The integer part of the exponent is split off, so that the identity x^(p − 1) = x^p
     * / x holds.
     */
    private long realPower(long base, Expr exponent) {
        double constant = Terms.of(exponent, term -> false).stream()
                .filter(Expr::isConstant)
                .mapToDouble(Expr::value)
                .sum();
        long whole = (long) Math.floor(Math.max(-1e9, Math.min(1e9, constant)) + 1e-12);
        long rest = minus(valueOf(exponent), Math.floorMod(whole, PRIME));
        return multiply(rest == 0 ? 1 : draw(2, base, rest), power(whole < 0 ? inverse(base) : base, Math.abs(whole)));
    }

    @Override
    public Long valueOf(Expr node) {
        return values.apply(node);
    }

    @Override
    public Long plus(Long a, Long b) {
        return add(a, b);
    }

    @Override
    public Long minus(Long a, Long b) {
        return add(a, b == 0 ? 0 : PRIME - b);
    }

    @Override
    public Long times(Long a, Long b) {
        return multiply(a, b);
    }

    @Override
    public Long over(Long a, Long b) {
        return multiply(a, inverses.computeIfAbsent(b, RandomPoint::inverse));
    }

    @Override
    public Long choose(Op test, Expr a, Expr b, Supplier<Long> then, Supplier<Long> otherwise) {
        return test.apply(typical.apply(a), typical.apply(b), 1, 0) == 1 ? then.get() : otherwise.get();
    }

    @Override
    public Long freeDerivative(Expr variable, int order) {
        return draw(3 + number, variable.id(), order);
    }
}
