package org.episcope.estimation.series;

import java.util.function.DoubleUnaryOperator;
import org.hipparchus.stat.descriptive.rank.Percentile;

/** Quantiles of a sample. Each is one of the sample's values, so quantiles of counts are whole numbers. */
public final class Percentiles {
    private Percentiles() {}

    /**
     * Returns the sample's quantile function. For a level in [0, 1), it gives the smallest value that has more than
     * that fraction of the sample at or below it.
     */
    public static DoubleUnaryOperator of(double[] values) {
        Percentile percentile = new Percentile().withEstimationType(Percentile.EstimationType.R_1);
        percentile.setData(values);
        return level -> percentile.evaluate(100 * level + 1e-9);
    }

    /** Returns the median, which is the higher of two middle values. */
    public static double median(double[] values) {
        return of(values).applyAsDouble(0.5);
    }
}
