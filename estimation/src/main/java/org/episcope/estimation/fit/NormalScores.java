package org.episcope.estimation.fit;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.RealVector;

/**
 * A posterior after a change of variables that makes the {@link Profile} of one unknown normal. The new coordinate is the
 * normal score of the old one, and the other unknowns move along the profile with it. Skew, a long tail or a plateau in
 * that unknown then no longer troubles a sampler. The Jacobian is included, so a poor profile costs efficiency but
 * introduces no bias.
 */
final class NormalScores implements Objective {
    /**
     * The grid of normal scores. The change of variables is linear between grid points, and is extrapolated linearly
     * beyond them.
     */
    private static final double[] SCORES =
            IntStream.rangeClosed(-60, 60).mapToDouble(k -> k / 20.0).toArray();

    private final Objective posterior;
    private final Proposal normal;
    private final Profile profile;
    private final double[] positions;

    /**
     * Creates the transformed posterior from the original, its normal approximation, and a profile through the centre
     * of that approximation.
     */
    NormalScores(Objective posterior, Proposal normal, Profile profile) {
        this.posterior = posterior;
        this.normal = normal;
        this.profile = profile;
        positions = profile.quantiles(SCORES);
    }

    @Override
    public int size() {
        return posterior.size();
    }

    @Override
    public Point at(double[] z) {
        return moved(posterior.at(original(z)), z);
    }

    @Override
    public Point atOrAbandon(Point known, double[] z) {
        return moved(posterior.atOrAbandon(known, original(z)), z);
    }

    /** Returns the old coordinates of a point. */
    double[] original(double[] z) {
        double score = normal.standardized(z, profile.unknown);
        return new ArrayRealVector(z)
                .add(shift(score, interpolate(SCORES, positions, score)))
                .toArray();
    }

    /** Returns a point of the posterior in the new coordinates. */
    Point transformed(Point point) {
        double position = normal.standardized(point.z(), profile.unknown);
        return moved(
                point,
                new ArrayRealVector(point.z())
                        .subtract(shift(interpolate(positions, SCORES, position), position))
                        .toArray());
    }

    private RealVector shift(double score, double position) {
        return profile.place(position).subtract(new ArrayRealVector(normal.given(profile.unknown, score), false));
    }

    private Point moved(Point point, double[] z) {
        int k = cell(SCORES, normal.standardized(z, profile.unknown));
        double logJacobian = Math.log((positions[k + 1] - positions[k]) / (SCORES[k + 1] - SCORES[k]));
        return new Point(z.clone(), point.isPossible() ? point.value() - logJacobian : point.value(), point.steps());
    }

    private static double interpolate(double[] from, double[] to, double value) {
        int k = cell(from, value);
        return to[k] + (to[k + 1] - to[k]) * (value - from[k]) / (from[k + 1] - from[k]);
    }

    private static int cell(double[] edges, double value) {
        int found = Arrays.binarySearch(edges, value);
        return Math.max(0, Math.min(edges.length - 2, found >= 0 ? found : -found - 2));
    }
}
