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

    /**
     * The index of the component that each point is taken from. {@code deviations} holds the points' levels as
     * z-scores; those levels form one evenly spaced grid of probabilities.
     */
    private final int[] components;

    private final double[] deviations;

    /** The quantile functions of the mixture's components. */
    public interface Distributions {
        /** Returns a component's quantile at the level whose z-score is {@code z}, or NaN if it is undefined. */
        double at(int component, double z);
    }

    /** Creates a mixture in which each component has the given integer weight. */
    public Mixture(List<Integer> shares) {
        int[] owners = IntStream.range(0, shares.size())
                .flatMap(component -> IntStream.generate(() -> component).limit(shares.get(component)))
                .toArray();
        int each = Math.max(2, POINTS / owners.length);
        components = new int[each * owners.length];
        deviations = new double[components.length];
        for (int k = 0; k < components.length; k++) {
            // Alternate strata visit the components in reverse order, so that no component always gets the highest or
            // the lowest level of a stratum.
            int place = k % owners.length;
            components[k] = owners[k / owners.length % 2 == 0 ? place : owners.length - 1 - place];
            deviations[k] = deviations((k + 0.5) / components.length);
        }
    }

    /** Returns the z-score of a probability, which is the standard normal quantile: 1.96 for 0.975. */
    public static double deviations(double level) {
        return NORMAL.inverseCumulativeProbability(level);
    }

    /** The inverse of {@link #deviations}. */
    public static double level(double deviations) {
        return NORMAL.cumulativeProbability(deviations);
    }

    /** Returns the mixture's quantile at each level. All are NaN if most of the components' quantiles are undefined. */
    public double[] quantiles(Distributions of, double... levels) {
        double[] points = new double[components.length];
        int count = 0;
        for (int k = 0; k < components.length; k++) {
            double value = of.at(components[k], deviations[k]);
            if (!Double.isNaN(value)) points[count++] = value;
        }
        if (2 * count < components.length)
            return Arrays.stream(levels).map(level -> Double.NaN).toArray();
        // Hazen's definition of a sample quantile puts point k of n at the level (k + 0.5) / n, as the grid does.
        Percentile percentile = new Percentile().withEstimationType(Percentile.EstimationType.R_5);
        percentile.setData(points, 0, count);
        return Arrays.stream(levels)
                .map(level -> percentile.evaluate(100 * level))
                .toArray();
    }
}
