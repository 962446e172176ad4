package org.episcope.estimation;

import java.util.List;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;

/**
 * Finds the ends of a profile-likelihood interval: where the likelihood, with the other unknowns refitted, has fallen by
 * the 95% amount. A short series gives a lopsided likelihood, and the curvature at the optimum then covers too seldom.
 */
final class Profile {
    private static final int MOST_TRIALS = 12;
    private static final int MOST_REFITS = 10;

    private final Surface surface;
    private final Surface.Point best;
    private final List<Integer> free;
    private final double[] steps;
    private final RealMatrix covariance;

    /** Takes the unknowns that may move, a small step for each, and the inverse of the curvature in units of those steps. */
    Profile(Surface surface, Surface.Point best, List<Integer> free, double[] steps, RealMatrix covariance) {
        this.surface = surface;
        this.best = best;
        this.free = free;
        this.steps = steps;
        this.covariance = covariance;
    }

    /** Returns one end for the free unknown at a position: the lower for a side of -1, the upper for 1. */
    double end(int position, int side) {
        int index = free.get(position);
        Unknown unknown = surface.unknowns.get(index);
        RealVector column = covariance.getColumnVector(position);
        RealVector oneDeviation = column.mapMultiply(side / Math.sqrt(column.getEntry(position)));
        RealMatrix givenIt = covariance.subtract(oneDeviation.outerProduct(oneDeviation));
        // Distances are in deviations. The root of twice the fall is nearly linear in them, so it is interpolated.
        Surface.Point inside = best;
        double near = 0;
        double far = Double.POSITIVE_INFINITY;
        double farRoot = 0;
        double distance = Curvature.Z;
        for (int trial = 0; trial < MOST_TRIALS; trial++) {
            Surface.Point point = refit(moved(inside, oneDeviation.mapMultiply(distance - near)), givenIt);
            if (Math.abs(root(point) - Curvature.Z) < 0.01) break;
            if (root(point) < Curvature.Z) {
                inside = point;
                near = distance;
            } else {
                far = distance;
                farRoot = root(point);
            }
            double share = (Curvature.Z - root(inside)) / (farRoot - root(inside));
            distance = Double.isFinite(far)
                    ? near + (far - near) * Math.max(0.1, Math.min(0.95, share))
                    : near * Math.min(3, Math.max(1.05 + 0.2 * trial, Curvature.Z / root(inside)));
            if (Double.isInfinite(far) && trial == MOST_TRIALS - 1) return side < 0 ? unknown.low() : unknown.high();
        }
        return unknown.value(best.z()[index] + distance * oneDeviation.getEntry(position) * steps[position]);
    }

    private double root(Surface.Point point) {
        return Math.sqrt(2 * Math.max(0, point.height() - best.height()));
    }

    private Surface.Point moved(Surface.Point from, RealVector move) {
        double[] z = from.z().clone();
        for (int k = 0; k < steps.length; k++) z[free.get(k)] += steps[k] * move.getEntry(k);
        return surface.at(z);
    }

    /** Takes Newton steps with the curvature of the optimum, in the directions that a covariance leaves open. */
    private Surface.Point refit(Surface.Point start, RealMatrix open) {
        Surface.Point point = start;
        for (int round = 0; steps.length > 1 && round < MOST_REFITS && point.height() < Surface.IMPOSSIBLE; round++) {
            RealVector slope = new ArrayRealVector(steps.length);
            for (int k = 0; k < steps.length; k++) {
                RealVector small = new ArrayRealVector(steps.length);
                small.setEntry(k, 0.01);
                double rise = moved(point, small).height() - point.height();
                slope.setEntry(k, rise < Surface.IMPOSSIBLE / 2 ? rise / 0.01 : 0);
            }
            Surface.Point from = point;
            for (double length : new double[] {0.03, 0.1, 0.3, 1, 3, 10}) {
                Surface.Point next = moved(from, open.operate(slope).mapMultiply(-length));
                if (!(next.height() < point.height())) break;
                point = next;
            }
            if (from.height() - point.height() < 0.003) break;
        }
        return point;
    }
}
