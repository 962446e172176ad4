package org.episcope.generator.algebra;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.episcope.generator.graph.Conditions;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;

/**
 * Computes time derivatives of any order along a system's solutions, that is, Lie derivatives. Applying Leibniz's rule
 * at each node has a cost that is quadratic in the order, whereas repeated symbolic differentiation makes expressions
 * grow exponentially.
 */
public final class TimeDerivatives<T> {
    private final Map<Expr, Expr> rates;
    private final Arithmetic<T> numbers;
    private final Graph graph;
    private final Memo<Boolean> moves;
    private final Map<Expr, List<T>> known = new HashMap<>();
    private final Map<Expr, Map<Expr, Expr>> partials = new HashMap<>();
    private final List<List<T>> binomials = new ArrayList<>();
    private final T zero;

    /** The number of products computed so far, which counts against a budget. */
    long work;

    TimeDerivatives(Graph graph, Map<Expr, Expr> rates, Arithmetic<T> numbers) {
        this.graph = graph;
        this.rates = rates;
        this.numbers = numbers;
        zero = numbers.valueOf(graph.zero());
        moves = new Memo<>((self, node) -> rates.containsKey(node)
                ? !rates.get(node).is(0)
                : node.isVariable()
                        ? node.uses(Role.TIME) || node.uses(Role.INPUT)
                        : !Conditions.isSwitch(node)
                                && node.arguments().stream().anyMatch(self::apply));
    }

    /**
     * Returns an instance that gives symbolic derivatives, given each variable's rate. Inputs must already have been
     * replaced by their expressions.
     */
    public static TimeDerivatives<Expr> symbolic(Graph graph, Map<Expr, Expr> rates) {
        return new TimeDerivatives<>(graph, rates, new Arithmetic<>() {
            @Override
            public Expr valueOf(Expr node) {
                return node;
            }

            @Override
            public Expr plus(Expr a, Expr b) {
                return a.plus(b);
            }

            @Override
            public Expr minus(Expr a, Expr b) {
                return a.minus(b);
            }

            @Override
            public Expr times(Expr a, Expr b) {
                return a.times(b);
            }

            @Override
            public Expr over(Expr a, Expr b) {
                return a.over(b);
            }

            @Override
            public Expr choose(Op test, Expr a, Expr b, Supplier<Expr> then, Supplier<Expr> otherwise) {
                return graph.apply(test, a, b, then.get(), otherwise.get());
            }

            @Override
            public Expr freeDerivative(Expr variable, int order) {
                throw new IllegalArgumentException(variable + " is not written out");
            }
        });
    }

    /** Returns a node's derivative of some order; order 0 is the node itself. */
    public T of(Expr node, int order) {
        if (order == 0) return numbers.valueOf(node);
        if (!moves.apply(node)) return zero;
        List<T> series = known.computeIfAbsent(node, unused -> new ArrayList<>());
        while (series.size() < order) series.add(next(node, series.size() + 1));
        return series.get(order - 1);
    }

    private T next(Expr node, int k) {
        if (node.isVariable()) {
            Expr rate = rates.get(node);
            return rate != null
                    ? of(rate, k - 1)
                    : node.uses(Role.TIME) ? of(graph.one(), k - 1) : numbers.freeDerivative(node, k);
        }
        Expr a = node.argument(0);
        Expr b = node.argument(Math.min(1, node.arguments().size() - 1));
        return switch (node.op()) {
            case ADD -> numbers.plus(of(a, k), of(b, k));
            case SUBTRACT -> numbers.minus(of(a, k), of(b, k));
            case NEGATE -> numbers.minus(zero, of(a, k));
            case MULTIPLY -> !moves.apply(b) ? numbers.times(of(a, k), of(b, 0)) : leibniz(a, b, k, 0, 0);
            case DIVIDE -> numbers.over(numbers.minus(of(a, k), leibniz(b, node, k, 1, 0)), of(b, 0));
            case MIN -> numbers.choose(Op.IF_AT_MOST, a, b, () -> of(a, k), () -> of(b, k));
            case MAX -> numbers.choose(Op.IF_AT_MOST, b, a, () -> of(a, k), () -> of(b, k));
            case IF_LESS, IF_AT_MOST ->
                numbers.choose(node.op(), a, b, () -> of(node.argument(2), k), () -> of(node.argument(3), k));
            default -> chain(node, k);
        };
    }

    private T chain(Expr node, int k) {
        T sum = zero;
        for (Map.Entry<Expr, Expr> partial : partials.computeIfAbsent(
                        node,
                        unused -> Calculus.partials(
                                node,
                                node.arguments().stream().filter(moves::apply).toList()))
                .entrySet()) {
            sum = numbers.plus(sum, leibniz(partial.getValue(), partial.getKey(), k - 1, 0, 1));
        }
        return sum;
    }

    /**
     * Returns the sum over j = first, ..., k of C(k, j) D(a, j) D(b, k − j + raised), where D(x, n) is the nth time
     * derivative of x and C is the binomial coefficient.
     */
    private T leibniz(Expr a, Expr b, int k, int first, int raised) {
        T sum = zero;
        for (int j = first; j <= (moves.apply(a) ? k : 0); j++, work++) {
            sum = numbers.plus(sum, numbers.times(binomial(k, j), numbers.times(of(a, j), of(b, k - j + raised))));
        }
        return sum;
    }

    private T binomial(int k, int j) {
        while (binomials.size() <= k) {
            int n = binomials.size();
            binomials.add(IntStream.rangeClosed(0, n)
                    .mapToObj(i -> i == 0 || i == n
                            ? numbers.valueOf(graph.one())
                            : numbers.plus(
                                    binomials.get(n - 1).get(i - 1),
                                    binomials.get(n - 1).get(i)))
                    .toList());
        }
        return binomials.get(k).get(j);
    }
}
