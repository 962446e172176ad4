package org.episcope.estimation.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.CholeskyDecomposition;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.hipparchus.random.SobolSequenceGenerator;
import org.hipparchus.special.Erf;

/**
 * A multivariate normal distribution, or the heavier-tailed Student t distribution with the same centre and scale
 * matrix.
 */
final class Proposal {
    private static final int DEGREES = 8;

    private static final Map<Integer, List<double[]>> SOBOL_POINTS = new ConcurrentHashMap<>();

    private final double[] mean;

    /** The lower Cholesky factor of the covariance. */
    private final double[][] root;

    private final double logVolume;

    Proposal(RealVector mean, RealMatrix covariance) {
        this.mean = mean.toArray();
        RealMatrix regular = covariance.add(covariance.transpose()).scalarMultiply(0.5);
        for (int i = 0; i < size(); i++) regular.setEntry(i, i, regular.getEntry(i, i) * (1 + 1e-8) + 1e-24);
        root = new CholeskyDecomposition(regular, 1e-6, 0).getL().getData();
        double sum = 0;
        for (int i = 0; i < size(); i++) sum += Math.log(root[i][i]);
        logVolume = sum;
    }

    int size() {
        return mean.length;
    }

    /** Returns a draw from the normal distribution with this covariance and a mean of 0. */
    RealVector step(Random random) {
        double[] standard = new double[size()];
        for (int i = 0; i < size(); i++) standard[i] = random.nextGaussian();
        return new ArrayRealVector(scaled(standard), false);
    }

    private double[] scaled(double[] standard) {
        double[] step = new double[size()];
        for (int i = 0; i < step.length; i++) {
            for (int j = 0; j <= i; j++) step[i] += root[i][j] * standard[j];
        }
        return step;
    }

    /**
     * Returns quasi-random draws from a randomly shifted Sobol sequence. They are spread more evenly than independent
     * draws.
     */
    List<double[]> draws(int count, boolean hasHeavyTails, Random random) {
        List<double[]> draws = standardDraws(size(), count, hasHeavyTails, random);
        draws.replaceAll(this::unwhitened);
        return draws;
    }

    /** Returns quasi-random draws, as {@link #draws} does, for a mean of 0 and an identity scale matrix. */
    static List<double[]> standardDraws(int size, int count, boolean hasHeavyTails, Random random) {
        List<double[]> sequence = sobolPoints(size + 1, count);
        double[] shift = random.doubles(size + 1).toArray();
        List<double[]> draws = new ArrayList<>();
        for (int k = 0; k < count; k++) {
            double[] even = sequence.get(k);
            double[] z = Arrays.copyOf(even, size);
            // The last coordinate gives the Student distribution's scale, so that its tails are covered evenly too.
            double squares =
                    hasHeavyTails ? chiSquaredQuantile(Math.max(1e-12, (even[size] + shift[size]) % 1)) : DEGREES;
            for (int i = 0; i < size; i++)
                z[i] = Erf.erfInv(Math.max(-1 + 1e-12, 2 * ((z[i] + shift[i]) % 1) - 1))
                        * Math.sqrt(2 * DEGREES / squares);
            draws.add(z);
        }
        return draws;
    }

    /**
     * Returns at least {@code count} points of the Sobol sequence. They are cached, because creating a generator reads
     * a file.
     */
    private static List<double[]> sobolPoints(int dimension, int count) {
        return SOBOL_POINTS.compute(
                dimension,
                (key, known) -> known != null && known.size() >= count
                        ? known
                        : Stream.generate(new SobolSequenceGenerator(dimension)::nextVector)
                                .limit(Math.max(count, Emulator.DRAWS))
                                .toList());
    }

    /**
     * Inverts the chi-squared distribution of {@link #DEGREES} degrees of freedom by Newton's method, which is many times as
     * fast as Hipparchus's general solver. With an even number of degrees, the distribution function is a short Poisson sum.
     */
    static double chiSquaredQuantile(double level) {
        // Start at the mode of the density, so that Newton's steps approach the root from one side.
        double half = DEGREES / 2.0 - 1;
        for (int round = 0; round < 100; round++) {
            double density = Math.exp(-half);
            double above = density;
            for (int k = 1; k < DEGREES / 2; k++) {
                density *= half / k;
                above += density;
            }
            double step = (level - (1 - above)) / density;
            half += step;
            if (Math.abs(step) < 1e-5 * half) break;
        }
        return 2 * half;
    }

    /** Maps a standard draw to a point of this distribution: the mean plus the Cholesky factor times the draw. */
    double[] unwhitened(double[] standard) {
        double[] z = scaled(standard);
        for (int i = 0; i < z.length; i++) z[i] += mean[i];
        return z;
    }

    /** The inverse of {@link #unwhitened}. */
    double[] whitened(double[] z) {
        double[] standard = new double[size()];
        for (int i = 0; i < standard.length; i++) {
            double rest = z[i] - mean[i];
            for (int j = 0; j < i; j++) rest -= root[i][j] * standard[j];
            standard[i] = rest / root[i][i];
        }
        return standard;
    }

    /** Returns the z-score of coordinate {@code i} of a point, relative to that coordinate's marginal distribution. */
    double standardized(double[] z, int i) {
        return (z[i] - mean[i]) / deviation(i);
    }

    double deviation(int i) {
        return Math.sqrt(dot(root[i], root[i]));
    }

    /**
     * Returns the conditional mean, given that coordinate {@code i} lies the given number of standard deviations from
     * its mean.
     */
    double[] given(int i, double deviations) {
        double[] standard = root[i].clone();
        double scale = deviations / deviation(i);
        for (int j = 0; j < standard.length; j++) standard[j] *= scale;
        return unwhitened(standard);
    }

    static double dot(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) sum += a[i] * b[i];
        return sum;
    }

    double squaredDistance(double[] z) {
        double[] standard = whitened(z);
        return dot(standard, standard);
    }

    /** Returns the log-density of the Student t distribution, up to a constant that depends only on the dimension. */
    double logDensity(double[] z) {
        return -logVolume - (DEGREES + z.length) / 2.0 * Math.log(1 + squaredDistance(z) / DEGREES);
    }
}
