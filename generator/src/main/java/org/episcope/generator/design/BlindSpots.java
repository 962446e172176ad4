package org.episcope.generator.design;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Memo;
import org.hipparchus.analysis.solvers.BisectionSolver;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

/** Finds the values of a measured signal at which the frozen system cannot be observed, so that no gain places its poles. */
final class BlindSpots {
    /** The determinant of a larger observability matrix is mostly rounding error. */
    static final int MOST_STATES = 12;

    private static final int DECADES = 12;
    private static final int POINTS_PER_DECADE = 20;

    private BlindSpots() {}

    /** Returns the determinant of the observability matrix whose chains have the given lengths. */
    static double determinant(LinearForm form, List<Integer> indices, Memo<Double> values) {
        RealMatrix matrix = evaluated(form.matrix(), values);
        RealMatrix outputs = evaluated(form.outputs(), values);
        List<double[]> rows = new ArrayList<>();
        for (int j = 0; j < indices.size(); j++) {
            double[] row = outputs.getRow(j);
            for (int k = 0; k < indices.get(j); k++, row = matrix.preMultiply(row)) rows.add(row);
        }
        return new LUDecomposition(MatrixUtils.createRealMatrix(rows.toArray(double[][]::new)), Double.MIN_NORMAL)
                .getDeterminant();
    }

    private static RealMatrix evaluated(List<List<Expr>> rows, Memo<Double> values) {
        return MatrixUtils.createRealMatrix(rows.stream()
                .map(row -> row.stream().mapToDouble(values::apply).toArray())
                .toArray(double[][]::new));
    }

    /** Returns the least positive value below a limit at which a function passes through 0. */
    static OptionalDouble firstZero(DoubleUnaryOperator function, double limit) {
        double ratio = Math.pow(10, 1.0 / POINTS_PER_DECADE);
        for (int k = DECADES * POINTS_PER_DECADE; k > 0; k--) {
            double from = limit * Math.pow(ratio, -k) * (1 - 1e-3);
            double to = from * ratio;
            if (!(Math.signum(function.applyAsDouble(from)) * Math.signum(function.applyAsDouble(to)) < 0)) continue;
            double zero = new BisectionSolver(1e-10 * from).solve(100, function::applyAsDouble, from, to);
            // Neither rounding error nor a jump shrinks in step with the distance from it.
            double shrinking = function.applyAsDouble(zero * (1 + 1e-3)) / function.applyAsDouble(zero * (1 + 1e-4));
            if (Math.abs(shrinking - 10) < 1) return OptionalDouble.of(zero);
        }
        return OptionalDouble.empty();
    }
}
