package org.episcope.estimation.fit;

import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.episcope.estimation.run.Mixture;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.RealVector;

/**
 * The posterior density as a function of one unknown, with the other unknowns near their most probable values. It
 * approximates that unknown's marginal distribution (Tierney and Kadane 1986). Positions on the profile are measured
 * from its centre, in standard deviations of the normal approximation.
 */
final class Profile {
    /**
     * The position of the first point on each side. The second is at most at {@link #FAR}, which is far enough for a
     * normal density.
     */
    private static final double NEAR = 2.2;

    private static final double FAR = 4;

    private static final int MOST_STEPS = 30;

    /**
     * The profile stops when the density is so low that, even if it stayed constant across the whole prior, it would
     * add only this fraction of the mass.
     */
    private static final double NEGLIGIBLE_SHARE = 0.02;

    /** A point at which the evaluation fails is interpolated as if its log-density were this far below the highest. */
    private static final double DEEPEST = 30;

    /**
     * An interval between two points is bisected if it holds more than this fraction of the mass. Its halves are
     * bisected in turn while the interpolation's error in the log-density is at least {@link #INTERPOLATION_ERROR}.
     */
    private static final double WEIGHTY_SHARE = 0.08;

    private static final double INTERPOLATION_ERROR = 0.3;
    private static final int MOST_HALVINGS = 6;

    /**
     * The number of cells between two neighbouring points over which the density is integrated by the midpoint rule.
     */
    private static final int CELLS = 16;

    final int unknown;

    private final Objective posterior;
    private final Proposal normal;
    private final Point centre;
    private final NavigableMap<Double, Point> points = new TreeMap<>();

    /**
     * Follows the density out from the centre of a normal approximation, on both sides.
     *
     * @param priorWidth the width of the range in which the prior has nearly all its mass
     */
    Profile(Objective posterior, Proposal normal, Point centre, int unknown, double priorWidth) {
        this.posterior = posterior;
        this.normal = normal;
        this.centre = centre;
        this.unknown = unknown;
        points.put(0.0, centre);
        walk(1, priorWidth);
        walk(-1, priorWidth);
    }

    private void walk(int side, double priorWidth) {
        double deviation = normal.deviation(unknown);
        double depth = Math.log(Math.max(1, priorWidth / deviation / Math.sqrt(2 * Math.PI)) / NEGLIGIBLE_SHARE);
        double longest = Math.max(FAR - NEAR, ModeSearch.scanStep(priorWidth) / deviation);
        RealVector direction = new ArrayRealVector(normal.given(unknown, side)).subtract(vector(centre));
        Point last = centre;
        double reach = 0;
        for (int count = 0; count < MOST_STEPS && (count == 0 || last.value() < least() + depth); count++) {
            double step = count == 0 ? NEAR : Math.min(longest, reach * (FAR / NEAR - 1));
            Point next = at(vector(last).add(direction.mapMultiply(step)));
            if (count == 2) {
                // This far out, the correlations at the centre may no longer hold, so also try moving this unknown
                // alone.
                RealVector alone = new ArrayRealVector(posterior.size());
                alone.setEntry(unknown, side * deviation);
                Point other = at(vector(last).add(alone.mapMultiply(step)));
                if (other.value() < next.value()) {
                    next = other;
                    direction = alone;
                }
            }
            reach += step;
            points.put(side * reach, next);
            last = next;
        }
    }

    private static RealVector vector(Point point) {
        return new ArrayRealVector(point.z(), false);
    }

    private Point at(RealVector z) {
        return posterior.atOrAbandon(centre, z.toArray());
    }

    private double least() {
        return points.values().stream().mapToDouble(Point::value).min().orElseThrow();
    }

    /** Returns every point at which the density was evaluated. */
    Collection<Point> points() {
        return points.values();
    }

    /** Returns the values of all the unknowns at a position on the profile, interpolated or extrapolated linearly. */
    RealVector place(double position) {
        double from =
                Objects.requireNonNullElse(points.lowerKey(Math.min(position, points.lastKey())), points.firstKey());
        double to = Objects.requireNonNull(points.higherKey(from));
        double share = (position - from) / (to - from);
        return vector(Objects.requireNonNull(points.get(from)))
                .combine(1 - share, share, vector(Objects.requireNonNull(points.get(to))));
    }

    /** Adds points in the intervals that hold much of the mass, until interpolation between the points is accurate. */
    void refine() {
        Set<Double> settled = new HashSet<>();
        for (int round = 0; round < MOST_HALVINGS; round++) {
            Curve curve = new Curve();
            double[] x = curve.positions;
            List<Integer> halved = IntStream.range(0, x.length - 1)
                    .filter(k -> curve.share(k) > WEIGHTY_SHARE && !settled.contains(x[k]))
                    .boxed()
                    .toList();
            List<Point> added = halved.parallelStream()
                    .map(k -> at(place((x[k] + x[k + 1]) / 2)))
                    .toList();
            for (int n = 0; n < added.size(); n++) {
                int k = halved.get(n);
                double middle = (x[k] + x[k + 1]) / 2;
                points.put(middle, added.get(n));
                if (Math.abs(added.get(n).value() - curve.least - curve.depth(k, middle)) < INTERPOLATION_ERROR)
                    settled.addAll(List.of(x[k], middle));
            }
        }
    }

    /**
     * Returns the profile's quantiles at the levels of some increasing normal scores. For example, the score 1.96 gives
     * the 97.5% quantile. For a normal density, the quantiles equal the scores.
     */
    double[] quantiles(double... scores) {
        return new Curve().quantiles(scores);
    }

    /**
     * Returns the largest difference between the profile's quantiles and normal ones, in standard deviations.
     * Differences at the scores -3 and 3 are halved.
     */
    double departure() {
        double[] scores = {-3, -2, 0, 2, 3};
        double[] found = quantiles(scores);
        return IntStream.range(0, scores.length)
                .mapToDouble(k -> Math.abs(found[k] - scores[k]) / Math.max(1, Math.abs(scores[k]) - 1))
                .max()
                .orElseThrow();
    }

    /** The density between the points, with an exponential tail beyond each end. */
    private final class Curve {
        private final double[] positions =
                points.keySet().stream().mapToDouble(x -> x).toArray();
        private final double least = least();
        private final double[] depths = points.values().stream()
                .mapToDouble(point -> Math.min(DEEPEST, point.value() - least))
                .toArray();

        /**
         * The edges of the integration cells; {@link #below} has the cumulative mass at each edge. The first and the
         * last {@link #CELLS} cells are the tails.
         */
        private final double[] edges = new double[(positions.length + 1) * CELLS + 1];

        private final double[] below = new double[edges.length];

        Curve() {
            int last = positions.length - 1;
            double lowScale = tailScale(0, 1);
            double highScale = tailScale(last, last - 1);
            edges[0] = positions[0] - 8 * lowScale;
            for (int cell = 0; cell + 1 < edges.length; cell++) {
                int k = cell / CELLS - 1;
                double width =
                        (k < 0 ? 8 * lowScale : k == last ? 8 * highScale : positions[k + 1] - positions[k]) / CELLS;
                double x = edges[cell] + width / 2;
                double depth = k < 0
                        ? depths[0] + (positions[0] - x) / lowScale
                        : k == last ? depths[last] + (x - positions[last]) / highScale : depth(k, x);
                edges[cell + 1] = edges[cell] + width;
                below[cell + 1] = below[cell] + width * Math.exp(-depth);
            }
        }

        /** Returns the distance over which a tail falls by a factor of e, which is at most twice the last step. */
        private double tailScale(int end, int inner) {
            return Math.abs(positions[end] - positions[inner]) / Math.max(0.5, depths[end] - depths[inner]);
        }

        /**
         * Interpolates the negative log-density between point {@code k} and the next. Of the two parabolas through
         * those points and one neighbour it uses the flatter, which is exact for a normal density.
         */
        double depth(int k, double x) {
            // The density may drop to zero anywhere between the two points. Assume the higher density throughout, so
            // that the sampler covers the whole interval.
            if (Math.max(depths[k], depths[k + 1]) == DEEPEST) return Math.min(depths[k], depths[k + 1]);
            double left = bend(Math.max(1, k));
            double right = bend(Math.min(positions.length - 2, k + 1));
            return depths[k]
                    + (x - positions[k])
                            * (slope(k) + (Math.abs(left) < Math.abs(right) ? left : right) * (x - positions[k + 1]));
        }

        private double slope(int k) {
            return (depths[k + 1] - depths[k]) / (positions[k + 1] - positions[k]);
        }

        private double bend(int k) {
            return (slope(k) - slope(k - 1)) / (positions[k + 1] - positions[k - 1]);
        }

        /**
         * Returns a generous estimate of the fraction of the mass between point {@code k} and the next. It is at least
         * the mass that the higher of their two densities would give.
         */
        double share(int k) {
            double level = (positions[k + 1] - positions[k]) * Math.exp(-Math.min(depths[k], depths[k + 1]));
            return Math.max(level, below[(k + 2) * CELLS] - below[(k + 1) * CELLS]) / below[below.length - 1];
        }

        double[] quantiles(double[] scores) {
            return Arrays.stream(scores)
                    .map(score -> {
                        double mass = Mixture.level(score) * below[below.length - 1];
                        int found = Arrays.binarySearch(below, mass);
                        if (found >= 0) return edges[found];
                        int cell = -found - 2;
                        return edges[cell]
                                + (edges[cell + 1] - edges[cell])
                                        * (mass - below[cell])
                                        / (below[cell + 1] - below[cell]);
                    })
                    .toArray();
        }
    }
}
