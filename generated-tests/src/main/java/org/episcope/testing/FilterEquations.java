package org.episcope.testing;

import java.util.Arrays;
import org.episcope.runtime.internal.Inspection;
import java.util.stream.IntStream;
import org.episcope.runtime.KalmanFilter;
/** A filter's equations, taken apart by giving them chosen covariances. */
final class FilterEquations {
    final int size;

    private final KalmanFilter filter;
    private final double[] start;

    FilterEquations(KalmanFilter filter) {
        this.filter = filter;
        size = Inspection.table(filter, "populations").length;
        start = Inspection.moments(filter);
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
        return Arrays.copyOf(Inspection.momentRates(filter, time, Arrays.copyOf(mean, start.length)), size);
    }

    /** Returns Q, which is the covariance's rate of change where the covariance is 0. */
    double[][] processNoise(double time, double[] mean) {
        double[] rates = Inspection.momentRates(filter, time, Arrays.copyOf(mean, start.length));
        return IntStream.range(0, size).mapToObj(i -> IntStream.range(0, size).mapToDouble(j -> rates[at(i, j)]).toArray()).toArray(double[][]::new);
    }

    /** With a variance in one variable alone, so large that Q is lost beside it, the covariance's rates are a column of A. */
    void checkJacobian() {
        double large = 0x1p400;
        double[] jacobian = new double[size * size];
        for (int j = 0; j < size; j++) {
            double[] moments = Arrays.copyOf(firstMean(), start.length);
            moments[at(j, j)] = large;
            double[] rates = Inspection.momentRates(filter, 0, moments);
            for (int i = 0; i < size; i++) {
                double entry = rates[at(i, j)] / large / (i == j ? 2 : 1);
                jacobian[i * size + j] = Math.abs(entry) < 1e-80 ? 0 : entry;
            }
        }
        Reference.checkJacobian("the filter's Jacobian", mean -> drift(0, mean), firstMean(), jacobian);
    }
}
