package org.episcope.generator.algebra;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Op;
import org.matheclipse.core.expression.F;
import org.matheclipse.core.interfaces.IExpr;

/**
 * A small, smooth piece of an expression, whose leaves are treated as symbols. Derivatives are cached by the piece's
 * structure, so Symja differentiates {@code a * b / c} only once, whatever the leaves are.
 */
final class DerivativeTemplate {
    private static final int MOST_OPERATIONS = 10;

    /** Guarded by {@link Symja#run}. */
    private static final Map<String, List<IExpr>> DERIVATIVES = new HashMap<>();

    private final Expr root;
    private final Set<Expr> inner = new HashSet<>();
    private final List<Expr> leaves = new ArrayList<>();
    private final StringBuilder shape = new StringBuilder();

    /**
     * Extracts the piece that starts at {@code root} and includes the arithmetic operations below it that
     * {@code mayJoin} accepts.
     */
    DerivativeTemplate(Expr root, Predicate<Expr> mayJoin) {
        this.root = root;
        grow(root, isArithmetic(root) ? mayJoin : node -> false);
    }

    static boolean isArithmetic(Expr node) {
        return switch (node.op()) {
            case ADD, SUBTRACT, MULTIPLY, DIVIDE, NEGATE -> true;
            case POWER -> node.argument(1).isInteger();
            default -> false;
        };
    }

    private void grow(Expr node, Predicate<Expr> mayJoin) {
        inner.add(node);
        shape.append(node.op())
                .append(node.op() == Op.POWER ? (long) node.argument(1).value() : "")
                .append('(');
        for (Expr argument : node.op() == Op.POWER ? node.arguments().subList(0, 1) : node.arguments()) {
            if (inner.size() < MOST_OPERATIONS && isArithmetic(argument) && mayJoin.test(argument)) {
                grow(argument, mayJoin);
            } else {
                if (!leaves.contains(argument)) leaves.add(argument);
                shape.append(leaves.indexOf(argument)).append(',');
            }
        }
        shape.append(')');
    }

    /** Returns the partial derivative with respect to each leaf that {@code wanted} accepts. */
    Map<Expr, Expr> partials(Predicate<Expr> wanted) {
        return Symja.run(() -> {
            SymjaConverter bridge = new SymjaConverter(root.graph());
            List<IExpr> symbols = leaves.stream().map(bridge::atom).toList();
            List<IExpr> derivatives = DERIVATIVES.computeIfAbsent(shape.toString(), unused -> {
                IExpr whole = toSymja(root, bridge);
                return symbols.stream()
                        .map(symbol -> Symja.evaluate(F.D(whole, symbol)))
                        .toList();
            });
            Map<Expr, Expr> partials = new LinkedHashMap<>();
            for (int i = 0; i < leaves.size(); i++) {
                if (wanted.test(leaves.get(i))) partials.put(leaves.get(i), bridge.toGraph(derivatives.get(i)));
            }
            return partials;
        });
    }

    private IExpr toSymja(Expr node, SymjaConverter bridge) {
        return inner.contains(node)
                ? SymjaConverter.operation(node, argument -> toSymja(argument, bridge))
                : bridge.atom(node);
    }
}
