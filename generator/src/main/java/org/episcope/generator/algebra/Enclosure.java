package org.episcope.generator.algebra;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.episcope.generator.graph.Conditions;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Signs;
import org.episcope.generator.graph.Walk;

/**
 * Computes symbolic lower and upper bounds on an expression while some variables range over intervals. If the declared
 * ranges prove that the expression is monotone in a variable, that variable is replaced by the appropriate endpoint.
 * The other variables are handled by interval arithmetic, simplified wherever the ranges determine a sign.
 */
public final class Enclosure {
    private static final int MOST_NODES_TO_FACTOR = 40;

    /** The relative distance from its threshold within which a condition on a state may be either true or false. */
    private static final double UNDECIDED = 1e-6;

    private final Signs signs;
    private final Map<Expr, Interval> box;

    /** The two ends of an interval. */
    public record Interval(Expr low, Expr high) {
        public static Interval point(Expr value) {
            return new Interval(value, value);
        }

        boolean isPoint() {
            return low.equals(high);
        }

        Interval negate() {
            return new Interval(high.negate(), low.negate());
        }

        static Interval hull(Expr... values) {
            return new Interval(
                    Stream.of(values).distinct().reduce(Expr::min).orElseThrow(),
                    Stream.of(values).distinct().reduce(Expr::max).orElseThrow());
        }
    }

    /**
     * Creates an enclosure over a box, which gives each variable's interval. Each interval must lie within the range
     * that {@code signs} assumes for that variable.
     */
    public Enclosure(Signs signs, Map<Expr, Interval> box) {
        this.signs = signs;
        this.box = box;
    }

    /** Returns bounds over the whole box. */
    public Interval of(Expr expression) {
        return of(expression, Map.of());
    }

    /** Returns bounds over a face of the box, on which some variables are held at given values. */
    public Interval of(Expr expression, Map<Expr, Expr> face) {
        Map<Expr, Boolean> rising = monotonicity(expression, face.keySet());
        Function<Boolean, Interval> towards = upper -> new Memo<Interval>((self, node) -> {
                    Interval interval = box.get(node);
                    if (face.containsKey(node)) return Interval.point(face.get(node));
                    if (interval == null)
                        return node.arguments().isEmpty()
                                ? Interval.point(node)
                                : combine(node, self.applyAll(node.arguments()));
                    return rising.containsKey(node)
                            ? Interval.point(rising.get(node).equals(upper) ? interval.high() : interval.low())
                            : interval;
                })
                .apply(expression);
        return new Interval(towards.apply(false).low(), towards.apply(true).high());
    }

    /**
     * Maps each variable in which the expression is provably monotone to true if it increases, and to false if it
     * decreases. The sign of a derivative proves nothing across a discontinuity or a pole, so variables are skipped if
     * they occur in a comparison, in {@code floor}, or in a divisor of unknown sign.
     */
    private Map<Expr, Boolean> monotonicity(Expr expression, Set<Expr> held) {
        List<Expr> nodes = Walk.nodes(List.of(expression));
        List<Expr> breaks = new ArrayList<>();
        for (Expr node : nodes) {
            if (node.op().isChoice()) breaks.addAll(node.arguments().subList(0, 2));
            if (node.op() == Op.FLOOR) breaks.add(node.argument(0));
            if (node.op() == Op.DIVIDE && sign(node.argument(1)) == 0) breaks.add(node.argument(1));
            if (node.op() == Op.POWER && sign(node.argument(0)) == 0 && !signs.neverNegative(node.argument(1)))
                breaks.add(node.argument(0));
        }
        Set<Expr> broken = Set.copyOf(Walk.nodes(breaks));
        List<Expr> free = nodes.stream()
                .filter(node -> box.containsKey(node) && !held.contains(node) && !broken.contains(node))
                .toList();
        Map<Expr, Integer> uses = Walk.uses(List.of(expression));
        Map<Expr, Boolean> rising = new HashMap<>();
        Calculus.jacobian(List.of(expression), free).get(0).forEach((i, slope) -> {
            boolean worthFactoring = sign(slope) == 0
                    && uses.getOrDefault(free.get(i), 0) > 1
                    && Walk.nodes(List.of(slope)).size() <= MOST_NODES_TO_FACTOR;
            int sign = sign(worthFactoring ? Algebra.cancel(slope).orElse(slope) : slope);
            if (sign != 0) rising.put(free.get(i), sign > 0);
        });
        return rising;
    }

    private int sign(Expr node) {
        return signs.neverNegative(node) ? 1 : signs.neverPositive(node) ? -1 : 0;
    }

    private Interval combine(Expr node, List<Interval> parts) {
        Graph graph = node.graph();
        Op op = node.op();
        if (Conditions.isSwitch(node)) return ofSwitch(node, parts);
        if (parts.stream().allMatch(Interval::isPoint))
            return Interval.point(
                    graph.apply(op, parts.stream().map(Interval::low).toArray(Expr[]::new)));
        Interval a = parts.get(0);
        Interval b = parts.get(Math.min(1, parts.size() - 1));
        return switch (op) {
            case ADD, MIN, MAX -> new Interval(graph.apply(op, a.low(), b.low()), graph.apply(op, a.high(), b.high()));
            case SUBTRACT -> new Interval(a.low().minus(b.high()), a.high().minus(b.low()));
            case NEGATE -> a.negate();
            case MULTIPLY ->
                node.argument(0).equals(node.argument(1))
                        ? power(a, node.argument(0), Interval.point(graph.constant(2)))
                        : product(a, sign(node.argument(0)), b, sign(node.argument(1)));
            case DIVIDE ->
                product(a, sign(node.argument(0)), reciprocal(b, sign(node.argument(1))), sign(node.argument(1)));
            case EXP, TANH, FLOOR -> new Interval(a.low().apply(op), a.high().apply(op));
            case LOG ->
                new Interval(a.low().max(graph.zero()).apply(op), a.high().apply(op));
            case ABS -> magnitude(a);
            case SIN, COS -> wave(op, a);
            case POWER, SLOPE_POWER -> power(a, node.argument(0), b);
            case IF_LESS, IF_AT_MOST -> choice(op, a, b, parts.get(2), parts.get(3));
            case CONSTANT, VARIABLE -> throw new IllegalStateException(op + " has no arguments");
        };
    }

    /**
     * Bounds a comparison or a {@code floor}. If it depends on a state, its operands are widened slightly, even if they
     * are points, so that both outcomes are allowed near the threshold. The integrator then locates the crossing of a
     * bound, or slides along it, slightly away from the true threshold, where the equations on both sides give valid
     * bounds.
     */
    private static Interval ofSwitch(Expr node, List<Interval> parts) {
        UnaryOperator<Interval> widen = part -> !node.uses(Role.STATE)
                ? part
                : new Interval(
                        part.low().minus(part.low().apply(Op.ABS).times(UNDECIDED)),
                        part.high().plus(part.high().apply(Op.ABS).times(UNDECIDED)));
        Interval a = widen.apply(parts.get(0));
        if (node.op() == Op.FLOOR)
            return new Interval(a.low().apply(Op.FLOOR), a.high().apply(Op.FLOOR));
        Interval b = widen.apply(parts.get(1));
        return new Interval(
                Conditions.compare(node.op(), a.high(), b.low()), Conditions.compare(node.op(), a.low(), b.high()));
    }

    private static Interval product(Interval a, int signA, Interval b, int signB) {
        if (signA < 0) return product(a.negate(), 1, b, signB).negate();
        if (signB < 0) return product(a, signA, b.negate(), 1).negate();
        if (signA > 0 && signB > 0)
            return new Interval(a.low().times(b.low()), a.high().times(b.high()));
        if (signB > 0) return product(b, signB, a, signA);
        if (signA > 0)
            return new Interval(
                    a.low().times(b.low()).min(a.high().times(b.low())),
                    a.low().times(b.high()).max(a.high().times(b.high())));
        return Interval.hull(
                a.low().times(b.low()),
                a.low().times(b.high()),
                a.high().times(b.low()),
                a.high().times(b.high()));
    }

    private static Interval reciprocal(Interval a, int sign) {
        Graph graph = a.low().graph();
        if (a.isPoint()) return Interval.point(graph.one().over(a.low()));
        if (sign < 0) return reciprocal(a.negate(), 1).negate();
        if (sign > 0)
            return new Interval(
                    graph.one().over(a.high()), graph.one().over(a.low().max(graph.zero())));
        Expr clearOfZero = a.low().max(a.high().negate());
        return new Interval(
                clearOfZero.ifPositive(graph.one().over(a.high()), graph.constant(Double.NEGATIVE_INFINITY)),
                clearOfZero.ifPositive(graph.one().over(a.low()), graph.constant(Double.POSITIVE_INFINITY)));
    }

    private static Interval magnitude(Interval a) {
        return new Interval(
                a.low().max(a.high().negate()).max(a.low().graph().zero()),
                a.high().max(a.low().negate()));
    }

    private Interval power(Interval base, Expr written, Interval exponent) {
        Graph graph = written.graph();
        Expr n = exponent.low();
        if (exponent.isPoint() && n.isInteger()) {
            boolean even = n.value() % 2 == 0;
            Interval rising = even && sign(written) <= 0 ? magnitude(base) : base;
            Interval raised = new Interval(
                    rising.low().power(Math.abs(n.value())), rising.high().power(Math.abs(n.value())));
            return n.value() > 0 ? raised : reciprocal(raised, even ? 1 : sign(written));
        }
        Expr low = base.low().max(graph.zero());
        Expr high = base.high().max(graph.zero());
        Interval ofPositive = exponent.isPoint() && sign(n) > 0
                ? new Interval(low.power(n), high.power(n))
                : Interval.hull(low.power(n), low.power(exponent.high()), high.power(n), high.power(exponent.high()));
        if (sign(written) > 0 || (exponent.isPoint() && n.isConstant())) return ofPositive;
        // A parameter may make the exponent an integer. A negative base is then allowed, and its power may have either
        // sign.
        Interval size = magnitude(base);
        Expr largest = Interval.hull(
                        size.low().power(n),
                        size.low().power(exponent.high()),
                        size.high().power(n),
                        size.high().power(exponent.high()))
                .high();
        return new Interval(
                base.low().negate().ifPositive(largest.negate(), ofPositive.low()),
                base.low().negate().ifPositive(largest, ofPositive.high()));
    }

    /**
     * Bounds a sine or cosine. An interval shorter than π contains an extremum exactly if the derivative changes sign
     * between its ends. An interval of length 3 or more gets the bounds −1 and 1.
     */
    private static Interval wave(Op op, Interval a) {
        Graph graph = a.low().graph();
        UnaryOperator<Expr> slope =
                x -> op == Op.SIN ? x.apply(Op.COS) : x.apply(Op.SIN).negate();
        Expr narrow = graph.constant(3).minus(a.high().minus(a.low()));
        Interval ends = Interval.hull(a.low().apply(op), a.high().apply(op));
        Expr peak = slope.apply(a.low()).min(slope.apply(a.high()).negate());
        Expr trough = slope.apply(a.low()).negate().min(slope.apply(a.high()));
        return new Interval(
                narrow.ifPositive(trough.ifPositive(graph.constant(-1), ends.low()), graph.constant(-1)),
                narrow.ifPositive(peak.ifPositive(graph.one(), ends.high()), graph.one()));
    }

    private static Interval choice(Op test, Interval a, Interval b, Interval then, Interval otherwise) {
        Graph graph = a.low().graph();
        BiFunction<Function<Interval, Expr>, BinaryOperator<Expr>, Expr> bound = (end, either) -> graph.apply(
                test,
                a.high(),
                b.low(),
                end.apply(then),
                graph.apply(
                        test,
                        a.low(),
                        b.high(),
                        either.apply(end.apply(then), end.apply(otherwise)),
                        end.apply(otherwise)));
        return new Interval(bound.apply(Interval::low, Expr::min), bound.apply(Interval::high, Expr::max));
    }
}
