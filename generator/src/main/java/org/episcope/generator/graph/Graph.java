package org.episcope.generator.graph;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.episcope.generator.diagnostics.Limits;
import org.jspecify.annotations.Nullable;

/**
 * Creates the nodes of expressions, one for each distinct expression (hash consing). It folds constants and applies
 * simple identities such as {@code x + 0 = x}, but does no other algebra.
 */
public final class Graph {
    private final Map<Key, Expr> nodes = new HashMap<>();
    private final Map<Expr, String> labels = new HashMap<>();

    private record Key(Op op, List<Expr> arguments, double value, String name, int role) {}

    /** Thrown when the graph would have more than {@link Limits#NODES} nodes. */
    public static final class Overflow extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    public Expr constant(double value) {
        return intern(new Key(Op.CONSTANT, List.of(), value + 0.0, "", 0), List.of());
    }

    public Expr zero() {
        return constant(0);
    }

    public Expr one() {
        return constant(1);
    }

    public Expr time() {
        return variable(Role.TIME, "t");
    }

    public Expr variable(Role role, String name) {
        return intern(new Key(Op.VARIABLE, List.of(), 0, name, role.bit()), List.of());
    }

    /** Gives a node the name that its variable will have in generated code. A node keeps the first name it is given. */
    public Expr label(Expr node, String name) {
        if (!node.arguments().isEmpty()) labels.putIfAbsent(node, name);
        return node;
    }

    public Optional<String> labelOf(Expr node) {
        return node.isVariable() ? Optional.of(node.name()) : Optional.ofNullable(labels.get(node));
    }

    /**
     * Returns the sum of the terms, added from left to right. A long sum is split into halves, so that the graph stays
     * shallow.
     */
    public Expr sum(List<Expr> terms) {
        if (terms.size() > 16)
            return sum(terms.subList(0, terms.size() / 2)).plus(sum(terms.subList(terms.size() / 2, terms.size())));
        return terms.stream().reduce(zero(), Expr::plus);
    }

    public Expr apply(Op op, Expr... arguments) {
        if (Arrays.stream(arguments).allMatch(Expr::isConstant)) {
            return constant(
                    op.apply(Arrays.stream(arguments).mapToDouble(Expr::value).toArray()));
        }
        Expr simpler = simplify(op, arguments);
        if (simpler != null) return simpler;
        List<Expr> written = List.of(arguments);
        boolean commutes = op == Op.ADD || op == Op.MULTIPLY || op == Op.MIN || op == Op.MAX;
        boolean swap = commutes && arguments[0].id() > arguments[1].id();
        return intern(new Key(op, swap ? List.of(arguments[1], arguments[0]) : written, 0, "", 0), written);
    }

    private Expr intern(Key key, List<Expr> arguments) {
        Expr node = nodes.get(key);
        if (node == null) {
            if (nodes.size() >= Limits.NODES) throw new Overflow();
            node = new Expr(this, nodes.size(), key.op(), arguments, key.value(), key.name(), key.role());
            nodes.put(key, node);
        }
        return node;
    }

    private @Nullable Expr simplify(Op op, Expr[] arguments) {
        Expr a = arguments[0];
        Expr b = arguments[Math.min(1, arguments.length - 1)];
        return switch (op) {
            case ADD ->
                a.is(0)
                        ? b
                        : b.is(0)
                                ? a
                                : isNegative(b)
                                        ? a.minus(b.negate())
                                        : a.op() == Op.NEGATE ? b.minus(a.argument(0)) : null;
            case SUBTRACT ->
                b.is(0) ? a : a.is(0) ? b.negate() : a.equals(b) ? zero() : isNegative(b) ? a.plus(b.negate()) : null;
            case MULTIPLY ->
                a.is(0) || b.is(1)
                        ? a
                        : b.is(0) || a.is(1)
                                ? b
                                : b.isConstant()
                                        ? b.times(a)
                                        : a.isConstant()
                                                        && b.op() == Op.MULTIPLY
                                                        && b.argument(0).isConstant()
                                                ? a.times(b.argument(0)).times(b.argument(1))
                                                : withSignOutside(op, a, b);
            case DIVIDE -> a.is(0) || b.is(1) ? a : withSignOutside(op, a, b);
            case NEGATE -> a.op() == Op.NEGATE ? a.argument(0) : null;
            case POWER -> b.is(1) ? a : b.is(0) ? one() : null;
            case SLOPE_POWER -> b.isConstant() && b.value() >= 0 ? a.power(b) : null;
            case MIN -> a.equals(b) || b.is(Double.POSITIVE_INFINITY) ? a : a.is(Double.POSITIVE_INFINITY) ? b : null;
            case MAX -> a.equals(b) || b.is(Double.NEGATIVE_INFINITY) ? a : a.is(Double.NEGATIVE_INFINITY) ? b : null;
            case IF_LESS, IF_AT_MOST ->
                arguments[2].equals(arguments[3])
                        ? arguments[2]
                        : a.isConstant() && b.isConstant()
                                ? arguments[(int) op.apply(a.value(), b.value(), 2, 3)]
                                : null;
            default -> null;
        };
    }

    private @Nullable Expr withSignOutside(Op op, Expr a, Expr b) {
        if (isNegative(a)) return apply(op, a.negate(), b).negate();
        return isNegative(b) ? apply(op, a, b.negate()).negate() : null;
    }

    private static boolean isNegative(Expr node) {
        return node.op() == Op.NEGATE || (node.isConstant() && node.value() < 0);
    }
}
