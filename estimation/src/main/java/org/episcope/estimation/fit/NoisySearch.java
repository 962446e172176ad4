package org.episcope.estimation.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.Fit;
import org.episcope.estimation.text.Decimals;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.EigenDecompositionSymmetric;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;

/**
 * Minimizes an objective that has Monte Carlo noise, as a particle filter's likelihood does, without relying on any
 * single evaluation. Each round draws points from a normal search distribution, and fits a {@link ResponseSurface} to
 * all the nearby points evaluated so far. The distribution is then centred on the surface's minimum and shaped by its
 * curvature. If no surface fits well, the distribution moves towards the best points, as in the cross-entropy method.
 */
final class NoisySearch {
    static final int MOST_UNKNOWNS = 12;

    private static final int MOST_ROUNDS = 40;
    private static final int SETTLED_ROUNDS = 3;
    private static final int REPEATS = 3;

    /**
     * The initial standard deviation of the search distribution on the unconstrained scales. It never exceeds
     * {@link #WIDEST}.
     */
    private static final double FIRST_WIDTH = 0.6;

    private static final double WIDEST = 1.5;

    /**
     * The trust region: the longest move along any principal direction, in standard deviations of the search
     * distribution.
     */
    private static final double TRUST = 2;

    /** The estimated minimum, with the objective's estimated value there. */
    Point best;

    /** The inverse of the Hessian at {@link #best}, for the free unknowns. */
    RealMatrix covariance;

    private final NegativeLogLikelihood objective;
    private final int[] free;
    private final Random random = new Random(1);
    private final List<Point> seen = new ArrayList<>();
    private final List<Double> noises = new ArrayList<>();

    /**
     * A square root of the search distribution's covariance. It maps a standard normal draw to a step from the mean,
     * which is {@link #best}.
     */
    private RealMatrix root;

    private int settled;

    /** Searches over all unknowns, from their initial estimates. */
    NoisySearch(NegativeLogLikelihood objective) {
        this(
                objective,
                objective.unknowns.stream().mapToDouble(Unknown::start).toArray(),
                IntStream.range(0, objective.unknowns.size()).toArray());
    }

    NoisySearch(NegativeLogLikelihood objective, double[] start, int[] free) {
        if (start.length > MOST_UNKNOWNS)
            throw new IllegalArgumentException("a particle filter's likelihood is too noisy for more than "
                    + MOST_UNKNOWNS + " unknowns; set some of them, or use an `ekf`");
        this.objective = objective;
        this.free = free;
        best = new Point(start, Point.IMPOSSIBLE);
        root = MatrixUtils.createRealIdentityMatrix(free.length).scalarMultiply(FIRST_WIDTH);
        covariance = root.multiplyTransposed(root);
        for (int round = 0; round < MOST_ROUNDS && settled < SETTLED_ROUNDS; round++) {
            round();
            if (round == 5 && best.value() >= Point.IMPOSSIBLE)
                throw new DataException(
                        "no values of the unknowns give a likelihood; in the last trial, " + objective.lastFailure());
        }
    }

    private double[] moved(RealVector step) {
        double[] z = best.z().clone();
        for (int k = 0; k < free.length; k++) z[free[k]] += step.getEntry(k);
        return z;
    }

    /**
     * Returns the Monte Carlo standard deviation of the objective, estimated from the repeated evaluations of the last
     * three rounds.
     */
    private double noise() {
        List<Double> last = noises.subList(Math.max(0, noises.size() - 3), noises.size());
        return Math.sqrt(
                last.stream().mapToDouble(noise -> noise * noise).average().orElse(0));
    }

    private void round() {
        int size = free.length;
        List<double[]> trials = new ArrayList<>();
        // The seed depends on the point, so tiny offsets give independent repeats of the evaluation at the centre.
        for (int k = 0; k < REPEATS; k++) trials.add(moved(new ArrayRealVector(size, 1e-9 * (k + 1))));
        new Proposal(new ArrayRealVector(size), root.multiplyTransposed(root))
                .draws(5 * ResponseSurface.terms(size) / 2, false, random)
                .forEach(step -> trials.add(moved(new ArrayRealVector(step, false))));
        List<Point> fresh = trials.parallelStream().map(objective::at).toList();
        seen.addAll(fresh);
        double[] repeats = fresh.stream()
                .limit(REPEATS)
                .mapToDouble(Point::value)
                .filter(value -> value < Point.IMPOSSIBLE)
                .toArray();
        // The noise is much larger far from the minimum, so drop old estimates of it until the search has settled.
        if (settled == 0 && noises.size() > 1) noises.remove(0);
        if (repeats.length > 1) noises.add(ResponseSurface.deviation(repeats));
        RealMatrix inverse = MatrixUtils.inverse(root, 0);
        List<Point> near = seen.stream()
                .map(point -> whitened(point, inverse))
                .filter(point -> new ArrayRealVector(point.z(), false).getNorm() < Math.sqrt(size) + 1.8)
                .toList();
        ResponseSurface.fit(near)
                .filter(surface -> surface.residualDeviation()
                        <= Math.max(Math.max(0.7, 2 * noise()), 0.25 * surface.fittedDeviation()))
                .ifPresentOrElse(
                        this::followSurface,
                        () -> followBest(fresh.stream()
                                .skip(REPEATS - 1)
                                .map(point -> whitened(point, inverse))
                                .toList()));
    }

    private Point whitened(Point point, RealMatrix inverse) {
        return new Point(
                inverse.operate(Arrays.stream(free)
                        .mapToDouble(i -> point.z()[i] - best.z()[i])
                        .toArray()),
                point.value());
    }

    private void followSurface(ResponseSurface surface) {
        // Make the search distribution wide enough that the surface's rise across it exceeds the noise.
        double wanted = Math.max(1.2, 2 * Math.min(noise(), surface.residualDeviation()));
        EigenDecompositionSymmetric parts = new EigenDecompositionSymmetric(surface.hessian());
        RealVector move = new ArrayRealVector(free.length);
        RealMatrix shape = MatrixUtils.createRealMatrix(free.length, free.length);
        boolean isNarrowEnough = true;
        for (int k = 0; k < free.length; k++) {
            RealVector direction = parts.getEigenvector(k);
            double curvature = Math.max(parts.getEigenvalue(k), wanted / 4);
            double length = Math.max(-TRUST, Math.min(TRUST, -direction.dotProduct(surface.slope()) / curvature));
            double factor = Math.min(2, Math.max(Math.max(0.03, wanted / curvature), length * length / TRUST));
            isNarrowEnough &= curvature < 3 * wanted;
            move = move.add(direction.mapMultiply(length));
            shape = shape.add(direction.outerProduct(direction).scalarMultiply(factor));
        }
        double gain = -surface.slope().dotProduct(move)
                - move.dotProduct(surface.hessian().operate(move)) / 2;
        settled = gain > wanted ? 0 : isNarrowEnough && gain < wanted / 5 ? settled + 1 : settled;
        RealMatrix inverse = MatrixUtils.inverse(root, 0);
        covariance = Curvature.covariance(
                inverse.transposeMultiply(surface.hessian()).multiply(inverse));
        best = new Point(moved(root.operate(move)), surface.value() - gain);
        reshape(shape);
    }

    private void followBest(List<Point> points) {
        settled = 0;
        List<Point> leaders = points.stream()
                .filter(point -> point.value() < Point.IMPOSSIBLE)
                .sorted(Comparator.comparingDouble(Point::value))
                .limit(points.size() / 4)
                .toList();
        RealMatrix identity = MatrixUtils.createRealIdentityMatrix(free.length);
        if (leaders.isEmpty()) {
            reshape(identity.scalarMultiply(4));
            return;
        }
        WeightedPoints weighed = WeightedPoints.of(
                leaders.stream().map(Point::z).toList(),
                IntStream.range(0, leaders.size())
                        .mapToDouble(k -> -2.0 * k / leaders.size())
                        .toArray());
        RealVector move = weighed.mean();
        best = new Point(moved(root.operate(move)), leaders.get(0).value());
        reshape(weighed.covariance()
                .add(move.outerProduct(move))
                .scalarMultiply(0.7)
                .add(identity.scalarMultiply(0.25)));
        covariance = root.multiplyTransposed(root);
    }

    /**
     * Sets the search distribution's covariance. The argument is in coordinates in which the old covariance is the
     * identity.
     */
    private void reshape(RealMatrix shape) {
        RealMatrix next = root.multiply(shape).multiplyTransposed(root);
        EigenDecompositionSymmetric parts =
                new EigenDecompositionSymmetric(next.add(next.transpose()).scalarMultiply(0.5));
        root = MatrixUtils.createRealMatrix(free.length, free.length);
        for (int k = 0; k < free.length; k++)
            root.setColumnVector(
                    k,
                    parts.getEigenvector(k)
                            .mapMultiply(Math.min(WIDEST, Math.sqrt(Math.max(1e-14, parts.getEigenvalue(k))))));
    }

    /** Returns whether the likelihood is so flat in an unknown that its interval spans nearly its whole range. */
    private boolean isUninformed(int k) {
        return covariance.getEntry(k, k) > 9;
    }

    /** Returns the estimates of the free unknowns, with 95% Wald intervals computed on the unconstrained scales. */
    List<Fit.Value> values() {
        return IntStream.range(0, free.length)
                .mapToObj(k -> {
                    Unknown unknown = objective.unknowns.get(free[k]);
                    double z = best.z()[free[k]];
                    double reach = ConfidenceIntervals.Z * Math.sqrt(covariance.getEntry(k, k));
                    return isUninformed(k)
                            ? new Fit.Value(unknown.name(), unknown.value(z), unknown.low(), unknown.high())
                            : new Fit.Value(
                                    unknown.name(),
                                    unknown.value(z),
                                    unknown.value(z - reach),
                                    unknown.value(z + reach));
                })
                .toList();
    }

    List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        if (settled < SETTLED_ROUNDS)
            warnings.add(
                    "the search did not converge, because the particle likelihood is too noisy, so the intervals are unreliable. Try more `particles`, fewer unknowns, or initial estimates from a fit with an `ekf`");
        if (noise() > 2 + Math.sqrt(objective.seriesCount()) / 2)
            warnings.add("the log-likelihood varies by about " + Decimals.text(Decimals.round(noise(), 2))
                    + " from run to run, so the fit is imprecise. Try more `particles`");
        for (int k = 0; k < free.length; k++) {
            if (isUninformed(k))
                warnings.add(
                        "the data carry little information about `"
                                + objective.unknowns.get(free[k]).name()
                                + "`, or put it at an end of its range: its interval is its whole range. Set it, or give it a prior");
        }
        return warnings;
    }
}
