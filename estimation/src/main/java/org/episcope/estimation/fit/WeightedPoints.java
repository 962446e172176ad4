package org.episcope.estimation.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;

/**
 * Points on the unknowns' unconstrained scales, with weights that add up to 1.
 *
 * @param effectiveSize the effective sample size
 */
@SuppressWarnings("ArrayRecordComponent")
record WeightedPoints(List<double[]> points, double[] weights, double effectiveSize) {
    /** Creates weighted points from unnormalised log-weights. */
    static WeightedPoints of(List<double[]> points, double[] logWeights) {
        double largest = Arrays.stream(logWeights).max().orElseThrow();
        double[] weights =
                Arrays.stream(logWeights).map(log -> Math.exp(log - largest)).toArray();
        double sum = Arrays.stream(weights).sum();
        Arrays.setAll(weights, k -> weights[k] / sum);
        return new WeightedPoints(
                List.copyOf(points),
                weights,
                1 / Arrays.stream(weights).map(weight -> weight * weight).sum());
    }

    RealVector mean() {
        RealVector mean = new ArrayRealVector(points.get(0).length);
        for (int k = 0; k < weights.length; k++)
            mean.combineToSelf(1, weights[k], new ArrayRealVector(points.get(k), false));
        return mean;
    }

    RealMatrix covariance() {
        double[] mean = mean().toArray();
        double[][] sums = new double[mean.length][mean.length];
        for (int k = 0; k < weights.length; k++) {
            double[] z = points.get(k);
            for (int a = 0; a < mean.length; a++) {
                for (int b = 0; b < mean.length; b++) sums[a][b] += weights[k] * ((z[a] - mean[a]) * (z[b] - mean[b]));
            }
        }
        return MatrixUtils.createRealMatrix(sums);
    }

    /**
     * Returns the weighted median, 2.5% quantile and 97.5% quantile of a quantity that has one value for each point.
     */
    double[] summary(double[] values) {
        int[] order = IntStream.range(0, values.length)
                .filter(k -> !Double.isNaN(values[k]))
                .boxed()
                .sorted(Comparator.comparingDouble(k -> values[k]))
                .mapToInt(k -> k)
                .toArray();
        double total = Arrays.stream(order).mapToDouble(k -> weights[k]).sum();
        return DoubleStream.of(0.5, 0.025, 0.975)
                .map(level -> {
                    double below = 0;
                    for (int k : order) {
                        below += weights[k];
                        if (below >= level * total) return values[k];
                    }
                    return Double.NaN;
                })
                .toArray();
    }

    /** Returns equally weighted points in a random order, by systematic resampling. */
    List<double[]> resample(int count, Random random) {
        List<double[]> drawn = new ArrayList<>();
        double below = 0;
        for (int k = 0; k < weights.length; k++) {
            below += weights[k] * count;
            while (drawn.size() + 0.5 < below) drawn.add(points.get(k));
        }
        Collections.shuffle(drawn, random);
        return drawn;
    }
}
