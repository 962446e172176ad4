package org.episcope.generator.design.signal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.episcope.generator.design.DesignBuilder;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.Quantity;
import org.hipparchus.analysis.solvers.BisectionSolver;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

/**
 * Finds where the state becomes unobservable for a high-gain or Luenberger observer, which is where the determinant of
 * the observability matrix passes through 0.
 */
public final class Singularities {
    /** The most states to check. The determinant of a larger observability matrix is mostly rounding error. */
    public static final int MOST_STATES = 12;

    private static final int TRIED_STATES = 60;
    private static final int DECADES = 12;
    private static final int POINTS_PER_DECADE = 20;

    private Singularities() {}

    /** Returns the determinant of the observability matrix that has {@code indices.get(j)} rows for output j. */
    public static double determinant(
            List<List<Expr>> system, List<List<Expr>> outputMatrix, List<Integer> indices, Memo<Double> values) {
        RealMatrix matrix = evaluated(system, values);
        RealMatrix outputs = evaluated(outputMatrix, values);
        List<double[]> rows = new ArrayList<>();
        for (int j = 0; j < indices.size(); j++) {
            double[] row = outputs.getRow(j);
            for (int k = 0; k < indices.get(j); k++, row = matrix.preMultiply(row)) rows.add(row);
        }
        return determinant(MatrixUtils.createRealMatrix(rows.toArray(double[][]::new)));
    }

    private static double determinant(RealMatrix matrix) {
        return new LUDecomposition(matrix, Double.MIN_NORMAL).getDeterminant();
    }

    /** Returns the sum of the states' declared magnitudes, which serves as the upper end of an unbounded range. */
    public static double totalSize(DesignBuilder builder, Memo<Double> typical) {
        return builder.states.stream()
                .mapToDouble(state -> Math.abs(typical.apply(state)))
                .sum();
    }

    /**
     * Returns whether a Jacobian becomes singular on a straight line from the declared initial state to any of some
     * random divisions of the population among the states.
     */
    public static boolean turnsSingular(DesignBuilder builder, List<List<Expr>> jacobian, Memo<Double> typical) {
        Random random = new Random(1);
        double totalSize = totalSize(builder, typical);
        for (int trial = 0; trial < TRIED_STATES; trial++) {
            double[] shares = random.doubles(builder.states.size())
                    .map(share -> Math.pow(share, 4))
                    .toArray();
            double total = Arrays.stream(shares).sum();
            Map<Expr, Double> moves = new HashMap<>();
            for (int i = 0; i < shares.length; i++) {
                Quantity state = builder.model.states().get(i);
                double end = Math.max(
                        typical.apply(state.low()),
                        Math.min(typical.apply(state.high()), totalSize * shares[i] / total));
                moves.put(state.variable(), end - typical.apply(state.variable()));
            }
            DoubleUnaryOperator along = way -> determinant(evaluated(
                    jacobian,
                    Walk.evaluating(variable -> typical.apply(variable) + way * moves.getOrDefault(variable, 0.0))));
            if (zeroBetween(along, 1e-3, 0.99).isPresent()) return true;
        }
        return false;
    }

    private static RealMatrix evaluated(List<List<Expr>> rows, Memo<Double> values) {
        return MatrixUtils.createRealMatrix(rows.stream()
                .map(row -> row.stream().mapToDouble(values::apply).toArray())
                .toArray(double[][]::new));
    }

    /** Returns the least positive value below a limit at which a function passes through 0. */
    public static OptionalDouble firstZero(DoubleUnaryOperator function, double limit) {
        double ratio = Math.pow(10, 1.0 / POINTS_PER_DECADE);
        for (int k = DECADES * POINTS_PER_DECADE; k > 0; k--) {
            double from = limit * Math.pow(ratio, -k) * (1 - 1e-3);
            OptionalDouble zero = zeroBetween(function, from, from * ratio);
            if (zero.isPresent()) return zero;
        }
        return OptionalDouble.empty();
    }

    private static OptionalDouble zeroBetween(DoubleUnaryOperator function, double from, double to) {
        if (!(Math.signum(function.applyAsDouble(from)) * Math.signum(function.applyAsDouble(to)) < 0))
            return OptionalDouble.empty();
        double zero = new BisectionSolver(1e-8 * from).solve(100, function::applyAsDouble, from, to);
        // Near a true simple zero, the function is proportional to the distance from it. That is not so if the change
        // of sign comes from rounding error or a discontinuity.
        double shrinking = function.applyAsDouble(zero * (1 + 1e-3)) / function.applyAsDouble(zero * (1 + 1e-4));
        return Math.abs(shrinking - 10) < 1 ? OptionalDouble.of(zero) : OptionalDouble.empty();
    }
}
