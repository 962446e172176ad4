package org.episcope.estimation.run;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.hipparchus.distribution.continuous.NormalDistribution;
import org.hipparchus.stat.descriptive.rank.Percentile;

/** Finds the quantiles of a mixture of distributions, by pooling points that are spread evenly over each. */
public final class Mixture {
    private static final int POINTS = 2000;
    private static final NormalDistribution NORMAL = new NormalDistribution();

    /** For each point, its distribution, and its level in normal deviations. Together the levels are those of one even grid. */
    private final int[] laws;

    private final double[] deviations;

    /** A quantile of one of the distributions. */
    public interface Distributions {
        /** Returns the value that lies some normal deviations from the middle, or NaN if it has none. */
        double at(int law, double z);
    }

    /** Takes how many shares each distribution has. */
    public Mixture(List<Integer> shares) {
        int[] owners = IntStream.range(0, shares.size())
                .flatMap(law -> IntStream.generate(() -> law).limit(shares.get(law)))
                .toArray();
        int each = Math.max(2, POINTS / owners.length);
        laws = new int[each * owners.length];
        deviations = new double[laws.length];
        for (int k = 0; k < laws.length; k++) {
            // Every other stratum runs backwards, so that no distribution has only high points or only low ones.
            int place = k % owners.length;
            laws[k] = owners[k / owners.length % 2 == 0 ? place : owners.length - 1 - place];
            deviations[k] = deviations((k + 0.5) / laws.length);
        }
    }

    /** Returns the number of normal deviations that has a level. */
    public static double deviations(double level) {
        return NORMAL.inverseCumulativeProbability(level);
    }

    /** The inverse of {@link #deviations}. */
    public static double level(double deviations) {
        return NORMAL.cumulativeProbability(deviations);
    }

    /** Returns the mixture's quantile at each level; NaN where most of the distributions have none. */
    public double[] quantiles(Distributions of, double... levels) {
        double[] points = new double[laws.length];
        int count = 0;
        for (int k = 0; k < laws.length; k++) {
            double value = of.at(laws[k], deviations[k]);
            if (!Double.isNaN(value)) points[count++] = value;
        }
        if (2 * count < laws.length) return Arrays.stream(levels).map(level -> Double.NaN).toArray();
        // Hazen's definition puts each point at the middle of its share, as the grid does.
        Percentile percentile = new Percentile().withEstimationType(Percentile.EstimationType.R_5);
        percentile.setData(points, 0, count);
        return Arrays.stream(levels).map(level -> percentile.evaluate(100 * level)).toArray();
    }
}
