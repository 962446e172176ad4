package org.episcope.estimation.fit;

import java.util.stream.IntStream;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;

/**
 * Finds a mode by the BFGS method of Broyden, Fletcher, Goldfarb and Shanno, with finite-difference gradients. It stops
 * as soon as the point is well inside the bulk of the posterior, which is all that a sampler needs.
 */
final class QuasiNewton {
    private static final int MOST_ROUNDS = 40;

    /**
     * The search ends when the next step is predicted to gain less log-density than this, and the last step gained less
     * than four times this.
     */
    private static final double LEAST_GAIN = 0.25;

    /** The length of a finite-difference step, in conditional standard deviations. */
    private static final double DIFFERENCE = 0.1;

    /** The largest initial variance of an unknown on its unconstrained scale. */
    private static final double WIDEST = 4;

    Point best;
    private RealMatrix covariance;

    private final Objective objective;

    /** The second derivative along each unknown at the start. */
    private final double[] curvatures;

    QuasiNewton(Objective objective, Point from) {
        this.objective = objective;
        best = from;
        int size = objective.size();
        curvatures = new double[size];
        RealVector slope = new ArrayRealVector(
                IntStream.range(0, size)
                        .parallel()
                        .mapToDouble(this::firstSlope)
                        .toArray(),
                false);
        covariance = MatrixUtils.createRealMatrix(size, size);
        for (int i = 0; i < size; i++) covariance.setEntry(i, i, 1 / curvatures[i]);
        for (int round = 0; round < MOST_ROUNDS; round++) {
            Point before = best;
            if (!moveAlong(covariance.operate(slope).mapMultiply(-1), slope)) return;
            RealVector next = new ArrayRealVector(
                    IntStream.range(0, size).parallel().mapToDouble(this::slope).toArray(), false);
            update(new ArrayRealVector(best.z()).subtract(new ArrayRealVector(before.z())), next.subtract(slope));
            slope = next;
            if (before.value() - best.value() < 4 * LEAST_GAIN
                    && slope.dotProduct(covariance.operate(slope)) / 2 < LEAST_GAIN) return;
        }
    }

    /**
     * Returns the change in the objective when one unknown moves by a step. The change is capped, so that parameter
     * values which the filter rejects look like a steep slope.
     */
    private double rise(int unknown, double step) {
        double[] z = best.z().clone();
        z[unknown] += step;
        return Math.min(1e3, objective.atOrAbandon(best, z).value() - best.value());
    }

    private double firstSlope(int unknown) {
        for (double step = 0.1; ; step /= 10) {
            double up = rise(unknown, step);
            double down = rise(unknown, -step);
            curvatures[unknown] = Math.max(1 / WIDEST, Math.abs(up + down) / (step * step));
            if (Math.abs(up + down) < 10 || step < 1e-6) return (up - down) / (2 * step);
        }
    }

    private double slope(int unknown) {
        double step = DIFFERENCE / Math.sqrt(Math.max(1, curvatures[unknown]));
        return rise(unknown, step) / step - curvatures[unknown] * step / 2;
    }

    /** Does a line search by quadratic interpolation, and returns whether it found a better point. */
    private boolean moveAlong(RealVector move, RealVector slope) {
        Point from = best;
        double descent = move.dotProduct(slope);
        if (!(descent < 0)) return false;
        double longest = 2 / move.getLInfNorm();
        double length = Math.min(1, longest);
        for (int trial = 0; trial < 6; trial++) {
            Point next = objective.atOrAbandon(
                    from,
                    new ArrayRealVector(from.z()).add(move.mapMultiply(length)).toArray());
            boolean hadGained = best.value() < from.value();
            if (next.value() < best.value()) best = next;
            else if (hadGained) break;
            double bend = next.value() - from.value() - descent * length;
            double factor = bend > 0 ? -descent * length / (2 * bend) : 4;
            if (best.value() < from.value() && (Math.abs(Math.log(factor)) < 0.5 || length >= longest)) break;
            length = Math.min(longest, length * Math.max(0.1, Math.min(4, factor)));
        }
        return best.value() < from.value();
    }

    private void update(RealVector step, RealVector change) {
        double product = step.dotProduct(change);
        if (!(product > 1e-8)) return;
        RealVector image = covariance.operate(change);
        covariance = covariance
                .add(step.outerProduct(step).scalarMultiply((product + change.dotProduct(image)) / (product * product)))
                .subtract(image.outerProduct(step).add(step.outerProduct(image)).scalarMultiply(1 / product));
    }
}
