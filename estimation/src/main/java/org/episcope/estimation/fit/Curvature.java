package org.episcope.estimation.fit;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.episcope.estimation.DataException;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.EigenDecompositionSymmetric;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;

/** The gradient and the Hessian of an objective at a point, estimated by finite differences. */
final class Curvature {
    /**
     * The increase in the objective that a finite-difference step aims for. It is well above numerical error, and small
     * enough for a quadratic approximation to hold.
     */
    private static final double RISE = 0.05;

    private static final double LONGEST_STEP = 0.5;

    /** No Newton step moves an unknown further than this on its unconstrained scale. */
    private static final double LONGEST_MOVE = 2;

    final RealVector slope;
    final RealMatrix hessian;

    /**
     * Estimates the derivatives at a point.
     *
     * @param steps a finite-difference step for each unknown, which is overwritten with a better-sized one
     */
    Curvature(Objective objective, Point at, double[] steps) {
        int size = steps.length;
        slope = new ArrayRealVector(size);
        hessian = MatrixUtils.createRealMatrix(size, size);
        double[][] sides = IntStream.range(0, size)
                .parallel()
                .mapToObj(a -> {
                    for (int round = 0; ; round++) {
                        double up = rise(objective, at, a, steps[a], a, 0);
                        double down = rise(objective, at, a, -steps[a], a, 0);
                        double factor =
                                Math.max(0.1, Math.min(5, Math.sqrt(2 * RISE / Math.max(Math.abs(up + down), 1e-12))));
                        double better = Math.min(LONGEST_STEP, steps[a] * factor);
                        if (round == 4 || (better > steps[a] / 2.5 && better < 2.5 * steps[a]))
                            return new double[] {up, down};
                        steps[a] = better;
                    }
                })
                .toArray(double[][]::new);
        double[] both = IntStream.range(0, size * size)
                .parallel()
                .mapToDouble(k -> k % size < k / size
                        ? rise(objective, at, k / size, steps[k / size], k % size, steps[k % size])
                        : 0)
                .toArray();
        for (int a = 0; a < size; a++) {
            // Where the filter rejects the parameter values, the objective is huge. Capping it treats that boundary as
            // a steep slope.
            double up = Math.min(sides[a][0], 1e3);
            double down = Math.min(sides[a][1], 1e3);
            slope.setEntry(a, (up - down) / (2 * steps[a]));
            hessian.setEntry(a, a, (up + down) / (steps[a] * steps[a]));
            for (int b = 0; b < a; b++) {
                double cross = both[a * size + b] < 1e6 && up < 1e3 && sides[b][0] < 1e3
                        ? both[a * size + b] - up - sides[b][0]
                        : 0;
                hessian.setEntry(a, b, cross / (steps[a] * steps[b]));
                hessian.setEntry(b, a, hessian.getEntry(a, b));
            }
        }
    }

    private Curvature(RealVector slope, RealMatrix hessian) {
        this.slope = slope;
        this.hessian = hessian;
    }

    /**
     * Estimates the derivatives of a noisy objective, by fitting a {@link ResponseSurface} to points about one step
     * away. Like the constructor, this method overwrites {@code steps} with better-sized ones.
     */
    static Curvature ofNoisyLikelihood(NegativeLogLikelihood objective, double[] at, double[] steps, Random random) {
        int size = steps.length;
        List<Point> points = new Proposal(new ArrayRealVector(size), MatrixUtils.createRealIdentityMatrix(size))
                .draws(3 * ResponseSurface.terms(size), false, random).parallelStream()
                        .map(u -> new Point(
                                u,
                                objective
                                        .at(IntStream.range(0, size)
                                                .mapToDouble(i -> at[i] + steps[i] * u[i])
                                                .toArray())
                                        .value()))
                        .toList();
        ResponseSurface surface = ResponseSurface.fit(points)
                .orElseThrow(
                        () -> new DataException("a series has no likelihood near the shared values; in the last trial, "
                                + objective.lastFailure()));
        RealMatrix scale = MatrixUtils.createRealDiagonalMatrix(
                Arrays.stream(steps).map(step -> 1 / step).toArray());
        for (int a = 0; a < size; a++) {
            double factor = Math.sqrt(Math.max(1, 2 * surface.residualDeviation())
                    / Math.max(surface.hessian().getEntry(a, a), 1e-9));
            steps[a] = Math.min(LONGEST_STEP, steps[a] * Math.max(0.3, Math.min(2, factor)));
        }
        return new Curvature(
                scale.operate(surface.slope()),
                scale.multiply(surface.hessian()).multiply(scale));
    }

    static double[] firstSteps(int size) {
        return DoubleStream.generate(() -> 0.1).limit(size).toArray();
    }

    private static double rise(Objective objective, Point at, int a, double byA, int b, double byB) {
        double[] z = at.z().clone();
        z[a] += byA;
        z[b] += byB;
        return objective.at(z).value() - at.value();
    }

    /**
     * Inverts a Hessian to get a positive definite covariance matrix. Negative eigenvalues are replaced by their
     * absolute values, and no direction is allowed less curvature than a very wide prior would give it.
     */
    static RealMatrix covariance(RealMatrix hessian) {
        int size = hessian.getRowDimension();
        RealMatrix scale = MatrixUtils.createRealMatrix(size, size);
        for (int i = 0; i < size; i++) scale.setEntry(i, i, 1 / Math.sqrt(Math.abs(hessian.getEntry(i, i)) + 0.02));
        RealMatrix scaled = scale.multiply(hessian).multiply(scale);
        EigenDecompositionSymmetric parts =
                new EigenDecompositionSymmetric(scaled.add(scaled.transpose()).scalarMultiply(0.5));
        RealMatrix covariance = MatrixUtils.createRealMatrix(size, size);
        for (int k = 0; k < size; k++) {
            RealVector direction = scale.operate(parts.getEigenvector(k));
            double curvature = Math.max(Math.abs(parts.getEigenvalue(k)), 0.02 * direction.dotProduct(direction));
            covariance = covariance.add(direction.outerProduct(direction).scalarMultiply(1 / curvature));
        }
        return covariance;
    }

    /** Returns the factor, at most 1, that shrinks a move so that no component exceeds {@link #LONGEST_MOVE}. */
    static double shortening(RealVector move) {
        return Math.min(1, LONGEST_MOVE / move.getLInfNorm());
    }

    /** Takes Newton steps until one of them lowers the objective by less than 0.1. */
    static Point descend(Objective objective, Point from, double[] steps) {
        Point best = from;
        for (int round = 0; round < 30 && best.value() < Point.IMPOSSIBLE; round++) {
            Curvature here = new Curvature(objective, best, steps);
            RealVector move = covariance(here.hessian).operate(here.slope).mapMultiply(-1);
            Point before = best;
            for (double length : new double[] {1, 2, 0.4, 0.1, 0.02}) {
                if (length < 1 && best.value() < before.value()) break;
                Point next = objective.at(new ArrayRealVector(before.z())
                        .add(move.mapMultiply(length * shortening(move)))
                        .toArray());
                if (next.value() < best.value()) best = next;
            }
            if (before.value() - best.value() < 0.1) break;
        }
        return best;
    }
}
