package org.episcope.estimation.fit;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.hipparchus.linear.SingularValueDecomposition;

/**
 * The value, gradient and Hessian at 0 of a noisy function, estimated by least squares. The regression also includes
 * the cube of each coordinate, so that skewness does not bias the gradient.
 *
 * @param residualDeviation the residual standard deviation
 * @param fittedDeviation the standard deviation of the fitted values over the points
 */
record ResponseSurface(
        double value, RealVector slope, RealMatrix hessian, double residualDeviation, double fittedDeviation) {
    /** Returns how many coefficients a surface over so many coordinates has. */
    static int terms(int size) {
        return 1 + 2 * size + size * (size + 1) / 2;
    }

    /**
     * Fits a surface to points whose coordinates are of the order of 1. The result is empty if too few of their
     * evaluations succeeded.
     */
    static Optional<ResponseSurface> fit(List<Point> points) {
        List<Point> possible = points.stream()
                .filter(point -> point.value() < Point.IMPOSSIBLE)
                .sorted(Comparator.comparingDouble(Point::value))
                .toList();
        if (possible.isEmpty() || possible.size() < 2 * terms(possible.get(0).z().length)) return Optional.empty();
        // The likelihood drops abruptly where no particle is near the data. So the worst points are left out of the
        // first fit, and are included afterwards if their residuals are small.
        List<Point> kept = possible.subList(0, possible.size() * 7 / 8);
        RealVector coefficients = solve(kept);
        for (int round = 0; round < 2; round++) {
            RealVector last = coefficients;
            double limit = 4 * residualDeviation(kept, last) + 1e-9;
            kept = possible.stream()
                    .filter(point -> Math.abs(residual(point, last)) <= limit)
                    .toList();
            coefficients = solve(kept);
        }
        int size = kept.get(0).z().length;
        RealMatrix hessian = MatrixUtils.createRealMatrix(size, size);
        for (int a = 0, at = 1 + 2 * size; a < size; a++) {
            for (int b = 0; b <= a; b++, at++) {
                hessian.addToEntry(a, b, coefficients.getEntry(at));
                hessian.addToEntry(b, a, coefficients.getEntry(at));
            }
        }
        RealVector best = coefficients;
        double fittedDeviation = deviation(
                kept.stream().mapToDouble(point -> row(point).dotProduct(best)).toArray());
        return Optional.of(new ResponseSurface(
                best.getEntry(0), best.getSubVector(1, size), hessian, residualDeviation(kept, best), fittedDeviation));
    }

    static double deviation(double[] values) {
        double mean = Arrays.stream(values).average().orElseThrow();
        return Math.sqrt(Arrays.stream(values)
                        .map(value -> (value - mean) * (value - mean))
                        .sum()
                / (values.length - 1));
    }

    private static RealVector row(Point point) {
        double[] u = point.z();
        DoubleStream.Builder row = DoubleStream.builder().add(1);
        Arrays.stream(u).forEach(row);
        Arrays.stream(u).map(x -> x * x * x).forEach(row);
        for (int a = 0; a < u.length; a++) {
            for (int b = 0; b <= a; b++) row.add(u[a] * u[b]);
        }
        return new ArrayRealVector(row.build().toArray(), false);
    }

    private static RealVector solve(List<Point> points) {
        RealMatrix rows = MatrixUtils.createRealMatrix(
                points.stream().map(point -> row(point).toArray()).toArray(double[][]::new));
        return new SingularValueDecomposition(rows)
                .getSolver()
                .solve(new ArrayRealVector(
                        points.stream().mapToDouble(Point::value).toArray(), false));
    }

    private static double residual(Point point, RealVector coefficients) {
        return point.value() - row(point).dotProduct(coefficients);
    }

    private static double residualDeviation(List<Point> points, RealVector coefficients) {
        double squares = points.stream()
                .mapToDouble(point -> Math.pow(residual(point, coefficients), 2))
                .sum();
        return Math.sqrt(squares / Math.max(1, points.size() - coefficients.getDimension()));
    }
}
