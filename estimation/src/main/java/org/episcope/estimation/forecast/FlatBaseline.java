package org.episcope.estimation.forecast;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import org.episcope.estimation.series.Percentiles;

/**
 * The baseline forecast that forecast hubs use: a random walk from the last value, whose steps are past changes
 * resampled with a random sign.
 */
final class FlatBaseline {
    private static final int PATHS = 1000;

    private FlatBaseline() {}

    /** Returns the quantiles for each period ahead, given the values so far, of which there is at least one. */
    static double[][] quantiles(double[] past, int periods) {
        double last = past[past.length - 1];
        double floor = Arrays.stream(past).allMatch(value -> value >= 0) ? 0 : Double.NEGATIVE_INFINITY;
        SplittableRandom random = new SplittableRandom(1);
        double[] sums = new double[PATHS];
        double[][] quantiles = new double[periods][];
        for (int k = 0; k < periods; k++) {
            for (int path = 0; path < PATHS && past.length > 1; path++) {
                int row = random.nextInt(past.length - 1);
                sums[path] += (random.nextBoolean() ? 1 : -1) * (past[row + 1] - past[row]);
            }
            DoubleUnaryOperator sizes =
                    Percentiles.of(Arrays.stream(sums).map(Math::abs).toArray());
            quantiles[k] = Arrays.stream(Outlook.LEVELS)
                    .map(level -> Math.max(
                            floor, last + Math.signum(level - 0.5) * sizes.applyAsDouble(Math.abs(2 * level - 1))))
                    .toArray();
        }
        return quantiles;
    }
}
