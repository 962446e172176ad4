package org.episcope.estimation.fit;

import java.util.List;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;

/**
 * Finds the ends of a 95% profile-likelihood interval, where the log-likelihood, maximized over the other unknowns, is
 * 1.92 below its maximum. A short series has a skewed likelihood, for which an interval based on the curvature at the
 * optimum has too little coverage.
 */
final class ProfileLikelihood {
    private static final int MOST_TRIALS = 12;
    private static final int MOST_REFITS = 10;

    private final NegativeLogLikelihood likelihood;
    private final Point best;
    private final List<Integer> free;
    private final double[] steps;
    private final RealMatrix covariance;

    /**
     * Prepares the search around the optimum {@code best}.
     *
     * @param free the unknowns that may vary
     * @param steps a small step for each free unknown
     * @param covariance the inverse of the Hessian, in units of those steps
     */
    ProfileLikelihood(
            NegativeLogLikelihood likelihood, Point best, List<Integer> free, double[] steps, RealMatrix covariance) {
        this.likelihood = likelihood;
        this.best = best;
        this.free = free;
        this.steps = steps;
        this.covariance = covariance;
    }

    /**
     * Returns one end of an unknown's interval.
     *
     * @param position the unknown's index among the free ones
     * @param side -1 for the lower end, or 1 for the upper
     */
    double end(int position, int side) {
        int index = free.get(position);
        Unknown unknown = likelihood.unknowns.get(index);
        RealVector column = covariance.getColumnVector(position);
        RealVector oneDeviation = column.mapMultiply(side / Math.sqrt(column.getEntry(position)));
        RealMatrix givenIt = covariance.subtract(oneDeviation.outerProduct(oneDeviation));
        // Distances are in standard deviations. The square root of twice the drop in log-likelihood is nearly linear in
        // the distance, so that root is what is interpolated.
        Point inside = best;
        double near = 0;
        double far = Double.POSITIVE_INFINITY;
        double farRoot = 0;
        double distance = ConfidenceIntervals.Z;
        for (int trial = 0; trial < MOST_TRIALS; trial++) {
            Point point = refit(moved(inside, oneDeviation.mapMultiply(distance - near)), givenIt);
            if (Math.abs(root(point) - ConfidenceIntervals.Z) < 0.01) break;
            if (root(point) < ConfidenceIntervals.Z) {
                inside = point;
                near = distance;
            } else {
                far = distance;
                farRoot = root(point);
            }
            double share = (ConfidenceIntervals.Z - root(inside)) / (farRoot - root(inside));
            distance = Double.isFinite(far)
                    ? near + (far - near) * Math.max(0.1, Math.min(0.95, share))
                    : near * Math.min(3, Math.max(1.05 + 0.2 * trial, ConfidenceIntervals.Z / root(inside)));
            if (Double.isInfinite(far) && trial == MOST_TRIALS - 1) return side < 0 ? unknown.low() : unknown.high();
        }
        return unknown.value(best.z()[index] + distance * oneDeviation.getEntry(position) * steps[position]);
    }

    private double root(Point point) {
        return Math.sqrt(2 * Math.max(0, point.value() - best.value()));
    }

    private Point moved(Point from, RealVector move) {
        double[] z = from.z().clone();
        for (int k = 0; k < steps.length; k++) z[free.get(k)] += steps[k] * move.getEntry(k);
        return likelihood.at(z);
    }

    /**
     * Maximizes the likelihood over the other unknowns, by Newton steps that reuse the Hessian at the optimum. The
     * matrix {@code open} is the covariance conditional on the profiled unknown, so the steps leave that unknown fixed.
     */
    private Point refit(Point start, RealMatrix open) {
        Point point = start;
        for (int round = 0; steps.length > 1 && round < MOST_REFITS && point.value() < Point.IMPOSSIBLE; round++) {
            RealVector slope = new ArrayRealVector(steps.length);
            for (int k = 0; k < steps.length; k++) {
                RealVector small = new ArrayRealVector(steps.length);
                small.setEntry(k, 0.01);
                double rise = moved(point, small).value() - point.value();
                slope.setEntry(k, rise < Point.IMPOSSIBLE / 2 ? rise / 0.01 : 0);
            }
            Point from = point;
            for (double length : new double[] {0.03, 0.1, 0.3, 1, 3, 10}) {
                Point next = moved(from, open.operate(slope).mapMultiply(-length));
                if (!(next.value() < point.value())) break;
                point = next;
            }
            if (from.value() - point.value() < 0.003) break;
        }
        return point;
    }
}
