package org.episcope.generator.algebra;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Fraction;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Op;
import org.matheclipse.core.expression.F;
import org.matheclipse.core.expression.S;
import org.matheclipse.core.interfaces.IAST;
import org.matheclipse.core.interfaces.IExpr;
import org.matheclipse.core.interfaces.IRational;

/**
 * Converts expressions between the graph and Symja. Subexpressions that Symja should treat as opaque become symbols.
 */
final class SymjaConverter {

    private final Graph graph;
    private final Map<Expr, IExpr> symbols = new HashMap<>();
    private final Map<IExpr, Expr> nodes = new HashMap<>();

    /** Thrown when Symja returns an expression that the graph cannot represent. */
    static final class Untranslatable extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Untranslatable(IExpr expression) {
            super(expression.toString());
        }
    }

    SymjaConverter(Graph graph) {
        this.graph = graph;
    }

    /** Returns the symbol that stands for a node. */
    IExpr atom(Expr node) {
        return symbols.computeIfAbsent(node, unused -> {
            IExpr symbol = Symja.symbol(nodes.size());
            nodes.put(symbol, node);
            return symbol;
        });
    }

    /** Builds a node's operation in Symja, given how to translate its arguments. */
    static IExpr operation(Expr node, Function<Expr, IExpr> argument) {
        IExpr a = argument.apply(node.argument(0));
        return switch (node.op()) {
            case ADD -> F.Plus(a, argument.apply(node.argument(1)));
            case SUBTRACT -> F.Subtract(a, argument.apply(node.argument(1)));
            case MULTIPLY -> F.Times(a, argument.apply(node.argument(1)));
            case DIVIDE -> F.Times(a, F.Power(argument.apply(node.argument(1)), F.CN1));
            case NEGATE -> F.Times(F.CN1, a);
            case POWER, SLOPE_POWER ->
                F.Power(
                        a,
                        node.argument(1).isInteger()
                                ? exact(node.argument(1).value())
                                : argument.apply(node.argument(1)));
            case EXP -> F.Exp(a);
            case LOG -> F.Log(a);
            case SIN -> F.Sin(a);
            case COS -> F.Cos(a);
            case TANH -> F.Tanh(a);
            default -> throw new IllegalArgumentException(node.op() + " is not for Symja");
        };
    }

    static IExpr exact(double value) {
        Fraction fraction = Fraction.of(value);
        return F.QQ(F.ZZ(fraction.numerator()), F.ZZ(fraction.denominator())).normalize();
    }

    Expr toGraph(IExpr expression) {
        Expr known = nodes.get(expression);
        if (known != null) return known;
        if (expression instanceof IRational rational) {
            return graph.constant(new BigDecimal(rational.toBigNumerator())
                    .divide(new BigDecimal(rational.toBigDenominator()), MathContext.DECIMAL128)
                    .doubleValue());
        }
        if (expression.equals(S.E)) return graph.constant(Math.E);
        if (!(expression instanceof IAST tree) || tree.argSize() == 0) throw new Untranslatable(expression);
        List<IExpr> arguments =
                IntStream.rangeClosed(1, tree.argSize()).mapToObj(tree::get).toList();
        if (tree.isPlus())
            return graph.sum(arguments.stream().map(this::toGraph).toList());
        if (tree.isTimes()) return product(arguments);
        if (tree.isPower()) return product(List.of(tree));
        Expr argument = toGraph(tree.arg1());
        if (tree.isAST(S.Log, 2)) return argument.apply(Op.LOG);
        if (tree.isAST(S.Sin, 2)) return argument.apply(Op.SIN);
        if (tree.isAST(S.Cos, 2)) return argument.apply(Op.COS);
        if (tree.isAST(S.Tanh, 2)) return argument.apply(Op.TANH);
        throw new Untranslatable(expression);
    }

    private Expr product(List<IExpr> factors) {
        Expr above = graph.one();
        Expr below = graph.one();
        for (IExpr factor : factors) {
            if (!factor.isPower()) {
                above = above.times(toGraph(factor));
            } else if (factor.base().equals(S.E)) {
                above = above.times(toGraph(factor.exponent()).apply(Op.EXP));
            } else if (factor.base().isAST(S.Sech, 2) && factor.exponent().equals(F.C2)) {
                above = above.times(graph.one()
                        .minus(toGraph(factor.base().first()).apply(Op.TANH).power(2)));
            } else if (factor.exponent().isRational() && factor.exponent().isNegative()) {
                below = below.times(
                        toGraph(factor.base()).power(toGraph(factor.exponent().negate())));
            } else {
                above = above.times(toGraph(factor.base()).power(toGraph(factor.exponent())));
            }
        }
        return above.over(below);
    }
}
