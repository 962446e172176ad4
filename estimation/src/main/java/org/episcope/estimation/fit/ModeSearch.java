package org.episcope.estimation.fit;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.run.Mixture;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;

/** Looks for the modes of a posterior, from a starting point and from draws of the priors. */
final class ModeSearch {
    /** A mode whose log-density is this far below the highest is ignored, because its posterior mass is negligible. */
    static final double NEGLIGIBLE = 8;

    /** Two modes are taken for one if their squared distance, in standard deviations, is below this. */
    static final double SAME_MODE = 9;

    /**
     * A scan covers this many prior standard deviations on each side of the median. Its steps are about
     * {@link #SCAN_STEP} long on the unknown's unconstrained scale.
     */
    private static final double SCAN_REACH = 2.2;

    private static final double SCAN_STEP = 0.8;
    private static final int MOST_SCANNED = 24;
    private static final int MOST_NEWTON_STEPS = 10;

    private final Objective posterior;
    private final Priors priors;
    private final Random random;

    /** The candidate starting points that have been evaluated, before any local optimisation. */
    private final List<Point> screened = new ArrayList<>();

    /** The marginal priors of the unknowns. */
    interface Priors {
        /** Returns a quantile of an unknown's prior, on the unknown's unconstrained scale. */
        double quantile(int unknown, double level);
    }

    /** A local maximum of the density, with the normal distribution that approximates the posterior around it. */
    record Mode(Point point, Proposal proposal) {}

    ModeSearch(Objective posterior, Priors priors, double[] start, Random random) {
        this.posterior = posterior;
        this.priors = priors;
        this.random = random;
        screened.add(posterior.at(start));
    }

    /** Returns the best points so far, best first. */
    List<Point> best(int count) {
        return screened.stream()
                .sorted(Comparator.comparingDouble(Point::value))
                .limit(count)
                .toList();
    }

    /** Tries some more draws from the priors. */
    void scatter(int count) {
        tryAll(Stream.generate(() -> IntStream.range(0, posterior.size())
                        .mapToDouble(i -> priors.quantile(i, 0.001 + 0.998 * random.nextDouble()))
                        .toArray())
                .limit(count)
                .toList());
    }

    private List<Point> tryAll(List<double[]> trials) {
        Point known = best(1).get(0);
        List<Point> points = trials.parallelStream()
                .map(z -> posterior.atOrAbandon(known, z))
                .toList();
        screened.addAll(points);
        return points;
    }

    /**
     * Scans each unknown in turn across its prior, the widest prior first, and keeps any value that raises the
     * posterior density. This complements random draws, which seldom get many unknowns right at once.
     */
    void scan() {
        double[] widths = IntStream.range(0, posterior.size())
                .mapToDouble(this::priorWidth)
                .toArray();
        for (int i : IntStream.range(0, widths.length)
                .boxed()
                .sorted(Comparator.comparingDouble(i -> -widths[i]))
                .toList()) {
            int count = (int) (widths[i] / scanStep(widths[i]));
            List<double[]> trials = new ArrayList<>();
            for (int k = 0; k < count && count > 1; k++) {
                double[] z = best(1).get(0).z().clone();
                z[i] = priors.quantile(i, Mixture.level(SCAN_REACH * ((2.0 * k + 1) / count - 1)));
                trials.add(z);
            }
            tryAll(trials);
        }
    }

    /** Returns the width, on the unconstrained scale, of the range that holds nearly all of an unknown's prior mass. */
    double priorWidth(int unknown) {
        double end = Mixture.level(SCAN_REACH);
        return Math.abs(priors.quantile(unknown, end) - priors.quantile(unknown, 1 - end));
    }

    /** Returns the step length for scanning a prior of the given width. */
    static double scanStep(double priorWidth) {
        return Math.max(SCAN_STEP, priorWidth / MOST_SCANNED);
    }

    /**
     * Optimises from each of the best {@code candidates} points, except those that lie in the basin of a mode already
     * found. Returns the distinct modes, best first.
     */
    List<Mode> descend(int candidates) {
        List<Mode> modes = new ArrayList<>();
        for (Point start : best(candidates)) {
            if (!start.isPossible() || modes.stream().anyMatch(mode -> sharesValley(start, mode.point()))) continue;
            modes.add(descendFrom(start));
        }
        return distinct(modes);
    }

    Mode descendFrom(Point start) {
        return around(new QuasiNewton(posterior, start).best);
    }

    /**
     * Returns a mode with its Laplace approximation. If the derivatives show that the optimiser stopped short of the
     * mode, as it can in a narrow valley, Newton steps complete the search.
     */
    Mode around(Point found) {
        double[] steps = Curvature.firstSteps(posterior.size());
        Point point = found;
        for (int round = 0; ; round++) {
            Curvature curvature = new Curvature(posterior, point, steps);
            RealMatrix covariance = Curvature.covariance(curvature.hessian);
            RealVector move = covariance.operate(curvature.slope).mapMultiply(-1);
            Point next = posterior.atOrAbandon(
                    point,
                    new ArrayRealVector(point.z())
                            .add(move.mapMultiply(Curvature.shortening(move)))
                            .toArray());
            double gain = point.value() - next.value();
            if (gain > 0) point = next;
            if (gain < 2 || round == MOST_NEWTON_STEPS)
                return new Mode(point, new Proposal(new ArrayRealVector(point.z()), covariance));
        }
    }

    /** Applies Ursem's hill-valley test: two points share a basin if no point between them is worse than both. */
    private boolean sharesValley(Point start, Point mode) {
        return Stream.of(0.5, 0.2).allMatch(share -> {
            double[] between = new ArrayRealVector(start.z())
                    .combine(1 - share, share, new ArrayRealVector(mode.z()))
                    .toArray();
            return posterior.atOrAbandon(mode, between).value() <= start.value() + 0.1;
        });
    }

    /** Returns the modes, best first, without those that have negligible mass or duplicate a better one. */
    static List<Mode> distinct(List<Mode> found) {
        List<Mode> modes = new ArrayList<>();
        for (Mode mode : found.stream()
                .sorted(Comparator.comparingDouble(own -> own.point().value()))
                .toList()) {
            if (modes.isEmpty()
                    || (mode.point().value() < modes.get(0).point().value() + NEGLIGIBLE
                            && modes.stream()
                                    .allMatch(other -> other.proposal()
                                                    .squaredDistance(
                                                            mode.point().z())
                                            >= SAME_MODE))) modes.add(mode);
        }
        return modes;
    }
}
