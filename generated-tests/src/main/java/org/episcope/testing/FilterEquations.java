package org.episcope.testing;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.internal.kalman.KalmanProbe;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

/**
 * Recovers the drift, the Jacobian A and the process noise Q of a Kalman filter, by evaluating P' = AP + PAᵀ + Q at
 * chosen covariances P.
 */
final class FilterEquations {
    final int size;

    final KalmanProbe probe;
    private final double[] start;

    FilterEquations(KalmanFilter filter) {
        probe = new KalmanProbe(filter);
        size = probe.layout().size();
        start = probe.moments();
    }

    private double[] momentRates(double time, double[] moments) {
        return probe.momentRates(time, moments, new double[moments.length]);
    }

    double[] firstMean() {
        return Arrays.copyOf(start, size);
    }

    /** Returns the position of a covariance among the moments. */
    int at(int i, int j) {
        int row = Math.min(i, j);
        return size + row * size - row * (row - 1) / 2 + Math.abs(i - j);
    }

    double[] drift(double time, double[] mean) {
        return Arrays.copyOf(momentRates(time, Arrays.copyOf(mean, start.length)), size);
    }

    /** Returns Q, which is the covariance's rate of change where the covariance is 0. */
    double[][] processNoise(double time, double[] mean) {
        return matrix(momentRates(time, Arrays.copyOf(mean, start.length)));
    }

    double[][] matrix(double[] moments) {
        return IntStream.range(0, size)
                .mapToObj(i -> IntStream.range(0, size)
                        .mapToDouble(j -> moments[at(i, j)])
                        .toArray())
                .toArray(double[][]::new);
    }

    /**
     * Checks the Jacobian A against finite differences, and the covariance's rate against AP + PAᵀ. A column of A is
     * read from that rate by giving one variable a variance so large that Q is negligible, and the others none.
     */
    void checkJacobian() {
        double large = 0x1p400;
        double[] jacobian = new double[size * size];
        for (int j = 0; j < size; j++) {
            double[] moments = Arrays.copyOf(firstMean(), start.length);
            moments[at(j, j)] = large;
            double[] rates = momentRates(0, moments);
            for (int i = 0; i < size; i++) {
                double entry = rates[at(i, j)] / large / (i == j ? 2 : 1);
                jacobian[i * size + j] = Math.abs(entry) < 1e-80 ? 0 : entry;
            }
        }
        Reference.checkJacobian("the filter's Jacobian", mean -> drift(0, mean), firstMean(), jacobian);
        RealMatrix a = MatrixUtils.createRealMatrix(IntStream.range(0, size)
                .mapToObj(i -> Arrays.copyOfRange(jacobian, i * size, (i + 1) * size))
                .toArray(double[][]::new));
        double[] moments = Arrays.copyOf(firstMean(), start.length);
        for (int k = size; k < moments.length; k++) moments[k] = large * (2 + Math.sin(k));
        double[] rates = momentRates(0, moments);
        RealMatrix product = a.multiply(MatrixUtils.createRealMatrix(matrix(moments)));
        for (int i = 0; i < size; i++) {
            for (int j = i; j < size; j++) {
                double terms = large
                        * (a.getRowVector(i).getL1Norm() + a.getRowVector(j).getL1Norm() + 1e-80);
                if (!(Math.abs(rates[at(i, j)] - product.getEntry(i, j) - product.getEntry(j, i)) <= 1e-10 * terms)) {
                    throw new AssertionError("covariance (" + i + ", " + j + ") does not move by AP + PA'");
                }
            }
        }
    }
}
