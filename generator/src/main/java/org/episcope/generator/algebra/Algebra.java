package org.episcope.generator.algebra;

import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Formula;
import org.episcope.generator.graph.Fraction;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Walk;
import org.matheclipse.core.expression.F;
import org.matheclipse.core.interfaces.IExpr;

/**
 * Simplifies expressions and solves equations in closed form, using Symja. The work is limited by numbers of terms and
 * never by time, so that a model gives the same result on every machine. An empty result means that no small formula
 * was found.
 */
public final class Algebra {
    private static final int MOST_NODES = 600;

    /** No formula may have more leaves than this. */
    private static final int MOST_LEAVES = 400;

    private static final int LARGEST_POWER = 4;

    private Algebra() {}

    /**
     * Returns an expression as a single fraction, factored and with common factors cancelled. Calls such as
     * {@code exp(x)} are treated as opaque symbols. The fraction is built from the leaves upwards, so each step
     * combines at most two results that are already within the size limit.
     */
    public static Optional<Expr> cancel(Expr expression) {
        return cancel(expression, node -> false);
    }

    /**
     * Works like {@link #cancel(Expr)}, but also treats the subexpressions that satisfy {@code whole} as opaque
     * symbols.
     */
    public static Optional<Expr> cancel(Expr expression, Predicate<Expr> whole) {
        if (expression.arguments().isEmpty()) return Optional.of(expression);
        if (Walk.nodes(List.of(expression)).size() > MOST_NODES) return Optional.empty();
        return attempt(expression.graph(), bridge -> {
            Map<Expr, IExpr> leaves = new LinkedHashMap<>();
            Set<Expr> seen = new HashSet<>();
            gather(expression, whole, bridge, seen, leaves);
            List<IExpr> symbols =
                    leaves.values().stream().filter(IExpr::isSymbol).toList();
            // A polynomial ring needs at least one variable, even if all the leaves are numbers.
            Quotients ring = new Quotients(symbols.isEmpty() ? List.of(bridge.atom(expression)) : symbols);
            Memo<Quotients.Quotient> reduced = new Memo<>((self, node) -> {
                IExpr leaf = leaves.get(node);
                if (leaf != null) return ring.of(leaf);
                Quotients.Quotient a = self.apply(node.argument(0));
                return switch (node.op()) {
                    case ADD -> ring.plus(a, self.apply(node.argument(1)));
                    case SUBTRACT -> ring.plus(a, ring.negate(self.apply(node.argument(1))));
                    case MULTIPLY -> ring.times(a, self.apply(node.argument(1)));
                    case DIVIDE -> ring.times(a, ring.power(self.apply(node.argument(1)), -1));
                    case NEGATE -> ring.negate(a);
                    default -> ring.power(a, (int) node.argument(1).value());
                };
            });
            IExpr fraction = ring.factored(reduced.apply(expression));
            if (fraction.leafCount() > MOST_LEAVES) throw new OverBudget();
            return fraction;
        });
    }

    /**
     * Collects the leaves of a rational expression: its simple numbers, and the subexpressions that are treated as
     * symbols.
     */
    private static void gather(
            Expr node, Predicate<Expr> whole, SymjaConverter bridge, Set<Expr> seen, Map<Expr, IExpr> leaves) {
        if (!seen.add(node)) return;
        if (node.isConstant()
                && Double.isFinite(node.value())
                && Fraction.of(node.value()).isShort()) {
            leaves.put(node, SymjaConverter.exact(node.value()));
        } else if (!isRational(node) || (node.op() != Op.NEGATE && whole.test(node))) {
            leaves.put(node, bridge.atom(node));
        } else {
            node.arguments().forEach(argument -> gather(argument, whole, bridge, seen, leaves));
        }
    }

    /** Returns whichever is shorter to read: an expression, or its cancelled form. */
    public static Expr tidy(Expr expression) {
        return cancel(expression)
                .filter(cancelled ->
                        Formula.of(cancelled).length() <= Formula.of(expression).length())
                .orElse(expression);
    }

    private static boolean isRational(Expr node) {
        return DerivativeTemplate.isArithmetic(node)
                && (node.op() != Op.POWER || Math.abs(node.argument(1).value()) <= LARGEST_POWER);
    }

    private static IExpr withinBudget(IExpr expression) {
        if (expression.leafCount() > MOST_LEAVES || expandedTerms(expression) > MOST_LEAVES) throw new OverBudget();
        return expression;
    }

    /** Returns an upper bound on the number of terms after expansion, which determines the cost of a polynomial GCD. */
    private static double expandedTerms(IExpr expression) {
        if (expression.isPower() && expression.exponent().isInteger())
            return Math.pow(
                    expandedTerms(expression.base()),
                    Math.abs(expression.exponent().toIntDefault()));
        if (!expression.isPlus() && !expression.isTimes()) return 1;
        DoubleStream parts =
                IntStream.rangeClosed(1, expression.argSize()).mapToDouble(i -> expandedTerms(expression.getAt(i)));
        return expression.isPlus() ? parts.sum() : parts.reduce(1, (a, b) -> a * b);
    }

    /**
     * Solves {@code expression = value} for a variable, if a single closed-form solution is found. The caller must
     * check where the solution is valid.
     */
    public static Optional<Expr> solve(Expr expression, Expr variable, Expr value) {
        Memo<Boolean> varies = Walk.containing(Set.of(variable));
        List<Expr> inner = Walk.nodes(List.of(expression)).stream()
                .filter(node -> varies.apply(node) && !node.isVariable())
                .toList();
        Set<Op> solvable = EnumSet.of(Op.ADD, Op.SUBTRACT, Op.MULTIPLY, Op.DIVIDE, Op.NEGATE, Op.POWER, Op.EXP, Op.LOG);
        if (inner.size() > 12 || !inner.stream().map(Expr::op).allMatch(solvable::contains)) return Optional.empty();
        // Outer operations are inverted directly. Symja gets only the smallest subexpression that contains every
        // occurrence of the variable, and the equation for it must be linear.
        if (expression.equals(variable)) return Optional.of(value);
        List<Expr> holders =
                expression.arguments().stream().filter(varies::apply).toList();
        if (holders.size() == 1)
            return undo(expression, holders.get(0), value).flatMap(part -> solve(holders.get(0), variable, part));
        Expr common = Walk.nodes(List.of(expression)).stream()
                .filter(node -> varies.apply(node) && !DerivativeTemplate.isArithmetic(node))
                .reduce((a, b) -> b)
                .orElse(variable);
        return attempt(expression.graph(), bridge -> {
                    Memo<IExpr> tree = new Memo<>((self, node) -> {
                        if (node.equals(variable) && !common.equals(variable)) throw new OverBudget();
                        return node.isInteger()
                                ? SymjaConverter.exact(node.value())
                                : !varies.apply(node) || node.equals(common)
                                        ? bridge.atom(node)
                                        : SymjaConverter.operation(node, self);
                    });
                    IExpr unknown = bridge.atom(common);
                    IExpr equation = Symja.evaluate(F.ExpandAll(F.Numerator(
                            F.Together(withinBudget(F.Subtract(tree.apply(expression), bridge.atom(value)))))));
                    if (!Symja.evaluate(F.Exponent(equation, unknown)).isOne()) throw new OverBudget();
                    // Symja's Solve is avoided because it calls Factor, which may not terminate.
                    return Symja.evaluate(F.Together(F.Divide(
                            F.Negate(F.Coefficient(equation, unknown, F.C0)), F.Coefficient(equation, unknown, F.C1))));
                })
                .flatMap(part -> common.equals(expression) ? Optional.empty() : solve(common, variable, part));
    }

    /**
     * Inverts one operation: returns the value that the argument {@code varying} must have for {@code node} to equal
     * {@code value}.
     */
    private static Optional<Expr> undo(Expr node, Expr varying, Expr value) {
        boolean first = node.argument(0).equals(varying);
        Expr other = node.argument(first ? node.arguments().size() - 1 : 0);
        return Optional.ofNullable(
                switch (node.op()) {
                    case ADD -> value.minus(other);
                    case SUBTRACT -> first ? value.plus(other) : other.minus(value);
                    case MULTIPLY -> value.over(other);
                    case DIVIDE -> first ? value.times(other) : other.over(value);
                    case NEGATE -> value.negate();
                    case POWER ->
                        first
                                ? value.max(node.graph().zero())
                                        .power(node.graph().one().over(other))
                                : value.apply(Op.LOG).over(other.apply(Op.LOG));
                    case EXP -> value.apply(Op.LOG);
                    case LOG -> value.apply(Op.EXP);
                    default -> null;
                });
    }

    /** Symja reports what it cannot do by unchecked exceptions of many kinds; all of them mean "no formula". */
    private static Optional<Expr> attempt(Graph graph, Function<SymjaConverter, IExpr> work) {
        return Symja.run(() -> {
            SymjaConverter bridge = new SymjaConverter(graph);
            try {
                return Optional.of(bridge.toGraph(work.apply(bridge)));
            } catch (Graph.Overflow overflow) {
                throw overflow;
            } catch (RuntimeException noFormula) {
                return Optional.empty();
            }
        });
    }
}
