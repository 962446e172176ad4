package org.episcope.estimation.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import org.hipparchus.linear.CholeskyDecomposition;
import org.hipparchus.linear.MatrixUtils;

/**
 * A cheap approximation of a unimodal log-posterior. It is a quadratic with extra terms for skewness and for the tails,
 * fitted to exact evaluations by ridge regression. The residuals are uncorrelated with the regression terms, so to
 * first order they do not affect the posterior's means, covariances or skewness.
 */
final class Emulator {
    /** The number of draws that represent the emulated posterior. */
    static final int DRAWS = 4096;

    /** The number of unknowns for which the emulator has all cubic terms. Those terms can describe a curved ridge. */
    static final int MOST_IN_CUBES = 3;

    /** The prior standard deviations of the regression coefficients: for linear, quadratic and higher-order terms. */
    private static final double[] EXPECTED = {3, 0.15, 0.05};

    /**
     * The knots of the splines, in standard deviations. The constant below scales the splines' coefficients relative to
     * those of the cubic terms.
     */
    private static final double[] KNOTS = {-2, -0.5, 0.5, 2};

    private static final double SPLINE_SCALE = 4;

    private static final Map<Integer, List<double[]>> STANDARD_DRAWS = new ConcurrentHashMap<>();

    /**
     * The leave-one-out root mean square error of the log-density, weighted towards points of high posterior density.
     */
    final double error;

    private final Proposal frame;
    private final int[] leastNormal;
    private final double least;
    private final double[] coefficients;

    /**
     * Fits the emulator to exact evaluations of the posterior.
     *
     * @param frame a rough approximation of the posterior, which is used to standardise the coordinates
     * @param leastNormal the unknowns that get every cubic term
     * @param expectedError the expected size of the residuals, which sets the ridge penalty
     */
    Emulator(List<Point> points, Proposal frame, int[] leastNormal, double expectedError) {
        this.leastNormal = leastNormal;
        this.frame = frame;
        least = points.stream().mapToDouble(Point::value).min().orElseThrow();
        int terms = terms(frame.size());
        double[][] rows = new double[points.size()][terms];
        double[] targets = new double[rows.length];
        double[] weights = new double[rows.length];
        double[][] products = new double[terms][terms];
        double[] sums = new double[terms];
        for (int k = 0; k < rows.length; k++) {
            double excess = Math.min(points.get(k).value() - least, 1e3);
            targets[k] = excess - fill(points.get(k).z(), rows[k]);
            weights[k] = relevance(excess);
            for (int a = 0; a < terms; a++) {
                double weighted = weights[k] * rows[k][a];
                sums[a] += weighted * targets[k];
                for (int b = 0; b <= a; b++) products[a][b] += weighted * rows[k][b];
            }
        }
        for (int a = 0; a < terms; a++) {
            for (int b = 0; b < a; b++) products[b][a] = products[a][b];
        }

        double[][] root = penalisedRoot(products, expectedError + 1e-3);
        coefficients = backward(root, forward(root, sums));
        error = leaveOneOutError(root, rows, targets, weights);
    }

    /** Returns the number of coefficients for so many unknowns. */
    static int terms(int size) {
        int few = Math.min(size, MOST_IN_CUBES);
        int cubes = few * (few + 1) * (few + 2) / 6;
        return (size + 1) * (size + 2) / 2 + cubes + (KNOTS.length + 1) * size + 1;
    }

    /**
     * Returns a point's regression weight, given how far its log-density lies below the highest. The weight is small
     * outside the region that holds 99.9% of a normal distribution.
     */
    private double relevance(double excess) {
        double far = Math.max(0, excess) / (frame.size() * 0.6 + 3.5);
        return 1 / (1 + Math.pow(far, 6));
    }

    /** Returns the Cholesky factor of the normal equations, with the ridge penalty for residuals of a given size. */
    private double[][] penalisedRoot(double[][] products, double noise) {
        int size = frame.size();
        double[][] penalised = new double[products.length][];
        for (int a = 0; a < products.length; a++) {
            penalised[a] = products[a].clone();
            double expected = EXPECTED[a <= size ? 0 : a < (size + 1) * (size + 2) / 2 ? 1 : 2];
            penalised[a][a] += noise * noise / (expected * expected);
        }
        return new CholeskyDecomposition(MatrixUtils.createRealMatrix(penalised), 1e-6, 0)
                .getL()
                .getData();
    }

    private double leaveOneOutError(double[][] root, double[][] rows, double[] targets, double[] weights) {
        double squares = 0;
        double total = 0;
        for (int k = 0; k < rows.length; k++) {
            double[] solved = forward(root, rows[k]);
            double leverage = weights[k] * Proposal.dot(solved, solved);
            double residual = (targets[k] - Proposal.dot(rows[k], coefficients)) / Math.max(1e-6, 1 - leverage);
            // A point also counts towards the error if only the emulator gives it a high density, as can happen where
            // the filter rejects the parameter values.
            double excess = (frame.size() * 0.6 + 3.5) * Math.pow(1 / weights[k] - 1, 1 / 6.0);
            double weight = Math.max(weights[k], relevance(excess - residual));
            squares += weight * weight * Math.min(25, residual * residual);
            total += weight * weight;
        }
        return Math.sqrt(squares / total);
    }

    private static double[] backward(double[][] root, double[] right) {
        double[] solved = right.clone();
        for (int a = solved.length - 1; a >= 0; a--) {
            solved[a] /= root[a][a];
            for (int b = 0; b < a; b++) solved[b] -= root[a][b] * solved[a];
        }
        return solved;
    }

    private static double[] forward(double[][] root, double[] right) {
        double[] solved = new double[right.length];
        for (int a = 0; a < solved.length; a++) {
            double rest = right[a];
            for (int b = 0; b < a; b++) rest -= root[a][b] * solved[b];
            solved[a] = rest / root[a][a];
        }
        return solved;
    }

    /**
     * Fills {@code row} with the regression terms at a point. Returns the negative log-density of the standard normal
     * distribution there, to which those terms are a correction.
     */
    private double fill(double[] z, double[] row) {
        int size = z.length;
        double[] u = frame.whitened(z);
        double squares = Proposal.dot(u, u);
        // Damp the higher-order terms far from the centre, where there are no evaluations to constrain them.
        double damping = 1 / (1 + squares / (4 * size + 24));
        int at = 0;
        row[at++] = 1;
        for (int a = 0; a < size; a++) row[at++] = u[a];
        for (int a = 0; a < size; a++) {
            for (int b = 0; b <= a; b++) row[at++] = u[a] * u[b];
        }
        for (int a = 0; a < size; a++) {
            // A quadratic spline in each unknown can fit a long tail, such as that of a drift parameter that may be
            // near 0.
            double own = frame.standardized(z, a);
            for (double knot : KNOTS) {
                double beyond = Math.max(0, Math.signum(knot) * (own - knot));
                row[at++] = beyond * beyond / (1 + beyond / 8) * SPLINE_SCALE;
            }
            // This term lets one unknown, such as the dispersion, scale the precision of all the others.
            row[at++] = own / Math.sqrt(1 + own * own / 9) * (squares - own * own - size + 1) * damping;
        }
        double[] x = new double[leastNormal.length];
        for (int a = 0; a < x.length; a++) {
            x[a] = frame.standardized(z, leastNormal[a]);
            for (int b = 0; b <= a; b++) {
                for (int c = 0; c <= b; c++) row[at++] = x[a] * x[b] * x[c] * damping;
            }
        }
        row[at] = squares * squares * damping * damping / (4 * size);
        return squares / 2;
    }

    /**
     * Returns weighted draws from the emulated posterior, by importance sampling from the proposal {@code near}. The
     * emulator is unreliable far from the centre, so the weights are capped at the largest importance weight among the
     * {@code exact} evaluations.
     */
    WeightedPoints sample(Proposal near, int count, List<Point> exact) {
        double heaviest = exact.stream()
                .mapToDouble(point -> least - point.value() - near.logDensity(point.z()))
                .max()
                .orElseThrow();
        List<double[]> standard = STANDARD_DRAWS.computeIfAbsent(
                near.size(), size -> Proposal.standardDraws(size, DRAWS, true, new Random(1)));
        List<double[]> draws = new ArrayList<>();
        double[] logWeights = new double[count];
        double[] row = new double[coefficients.length];
        for (int k = 0; k < count; k++) {
            double[] z = near.unwhitened(standard.get(k));
            draws.add(z);
            double value = fill(z, row) + Proposal.dot(row, coefficients);
            logWeights[k] = Math.min(heaviest, -value - near.logDensity(z));
        }
        return WeightedPoints.of(draws, logWeights);
    }
}
