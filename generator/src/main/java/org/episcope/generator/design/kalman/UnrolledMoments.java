package org.episcope.generator.design.kalman;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import org.episcope.generator.design.DesignBuilder;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;

/**
 * The rates of a small filter's mean and covariance, P' = AP + PAᵀ + Q, written out entry by entry for the upper
 * triangle.
 */
final class UnrolledMoments {
    /**
     * Above this many products, or {@link #MOST_VARIABLES} variables, the runtime's loops are as fast as unrolled code,
     * and are shorter.
     */
    private static final int MOST_PRODUCTS = 250;

    private static final int MOST_VARIABLES = 12;

    /** The mean, then the covariance. */
    final List<Expr> moments;

    final List<Expr> rates;

    private final DesignBuilder builder;
    private final Graph graph;
    private final List<Expr> variables;
    private final List<SortedMap<Integer, Expr>> jacobian;

    /** Takes the variables with their rates, and the rows of A and of the upper triangle of Q. */
    UnrolledMoments(
            DesignBuilder builder,
            List<Expr> variables,
            List<Expr> meanRates,
            List<SortedMap<Integer, Expr>> jacobian,
            List<SortedMap<Integer, Expr>> noise) {
        this.builder = builder;
        this.variables = variables;
        this.jacobian = jacobian;
        graph = builder.graph;
        moments = new ArrayList<>(variables);
        rates = new ArrayList<>(meanRates);
        for (int i = 0; i < variables.size(); i++) {
            labelRow(i);
            for (int j = i; j < variables.size(); j++) {
                moments.add(covariance(i, j));
                rates.add(spread(i, j).plus(noise.get(i).getOrDefault(j, graph.zero())));
            }
        }
    }

    static boolean suits(List<SortedMap<Integer, Expr>> jacobian) {
        return jacobian.size() <= MOST_VARIABLES
                && jacobian.stream().mapToInt(Map::size).sum() * jacobian.size() <= MOST_PRODUCTS;
    }

    /**
     * Writes the kernel. The runtime passes it each tracked parameter on its natural scale, which saves an exponential
     * in most Runge-Kutta stages.
     */
    void write(List<String> trackedNames, List<Expr> trackedValues) {
        List<Expr> handed = trackedNames.stream()
                .map(name -> graph.variable(Role.SIGNAL, name))
                .toList();
        builder.kernel("computeMomentRates")
                .loadsLate()
                .reads("moments", moments)
                .reads("tracked", handed)
                .fillsRates(
                        moments,
                        Walk.replacing(Walk.pairs(trackedValues, handed)).applyAll(rates));
    }

    private void labelRow(int i) {
        jacobian.get(i).forEach((j, slope) -> {
            boolean negated = slope.op() == Op.NEGATE;
            graph.label(
                    negated ? slope.argument(0) : slope,
                    (negated ? "minus d" : "d") + variables.get(i).name() + " d"
                            + variables.get(j).name());
        });
    }

    /** Returns the entry (i, j) of AP + PAᵀ, with the two terms that contain P(i, j) combined into one. */
    private Expr spread(int i, int j) {
        if (i == j)
            return diagonal(i).times(covariance(i, i)).plus(offDiagonal(i, i)).times(2);
        return diagonal(i)
                .plus(diagonal(j))
                .times(covariance(i, j))
                .plus(offDiagonal(i, j).plus(offDiagonal(j, i)));
    }

    private Expr diagonal(int i) {
        return jacobian.get(i).getOrDefault(i, graph.zero());
    }

    private Expr offDiagonal(int i, int j) {
        return graph.sum(jacobian.get(i).entrySet().stream()
                .filter(entry -> entry.getKey() != i)
                .map(entry -> entry.getValue().times(covariance(entry.getKey(), j)))
                .toList());
    }

    private Expr covariance(int i, int j) {
        return graph.variable(
                Role.AUXILIARY,
                "P(" + variables.get(Math.min(i, j)).name() + ", "
                        + variables.get(Math.max(i, j)).name() + ")");
    }
}
