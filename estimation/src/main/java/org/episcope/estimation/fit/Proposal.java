package org.episcope.estimation.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.CholeskyDecomposition;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.hipparchus.random.SobolSequenceGenerator;
import org.hipparchus.special.Erf;

/** A multivariate normal law, or Student's with heavier tails. */
final class Proposal {
    private static final int DEGREES = 8;

    final RealVector mean;

    private final RealMatrix root;
    private final RealMatrix inverseRoot;
    private final double logVolume;

    Proposal(RealVector mean, RealMatrix covariance) {
        this.mean = mean;
        int size = mean.getDimension();
        RealMatrix regular = covariance.add(covariance.transpose()).scalarMultiply(0.5);
        for (int i = 0; i < size; i++) regular.setEntry(i, i, regular.getEntry(i, i) * (1 + 1e-8) + 1e-24);
        root = new CholeskyDecomposition(regular, 1e-6, 0).getL();
        inverseRoot = new LUDecomposition(root, 0).getSolver().getInverse();
        logVolume = IntStream.range(0, size)
                .mapToDouble(i -> Math.log(root.getEntry(i, i)))
                .sum();
    }

    /** Returns a normal draw around 0. */
    RealVector step(Random random) {
        return root.operate(new ArrayRealVector(
                DoubleStream.generate(random::nextGaussian)
                        .limit(mean.getDimension())
                        .toArray(),
                false));
    }

    /** Returns draws from a Sobol sequence, shifted at random, which are spread more evenly than independent ones. */
    List<double[]> draws(int count, boolean hasHeavyTails, Random random) {
        int size = mean.getDimension();
        SobolSequenceGenerator sequence = new SobolSequenceGenerator(size);
        double[] shift = random.doubles(size).toArray();
        List<double[]> draws = new ArrayList<>();
        for (int k = 0; k < count; k++) {
            double[] z = sequence.nextVector();
            double squares = hasHeavyTails
                    ? -2 * random.doubles(DEGREES / 2).map(u -> Math.log1p(-u)).sum()
                    : DEGREES;
            for (int i = 0; i < size; i++)
                z[i] = Erf.erfInv(Math.max(-1 + 1e-12, 2 * ((z[i] + shift[i]) % 1) - 1))
                        * Math.sqrt(2 * DEGREES / squares);
            draws.add(mean.add(root.operate(new ArrayRealVector(z, false))).toArray());
        }
        return draws;
    }

    double squaredDistance(double[] z) {
        double[] whitened =
                inverseRoot.operate(new ArrayRealVector(z, false).subtract(mean).toArray());
        double sum = 0;
        for (double entry : whitened) sum += entry * entry;
        return sum;
    }

    /** Returns the logarithm of the density with heavy tails, but for a constant that depends on the size alone. */
    double logDensity(double[] z) {
        return -logVolume - (DEGREES + z.length) / 2.0 * Math.log1p(squaredDistance(z) / DEGREES);
    }
}
