package org.episcope.estimation.forecast;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.episcope.estimation.run.Mixture;

/**
 * The forecast distribution of one target under one scenario.
 *
 * @param ends the value of the time column at the end of each period ahead
 * @param quantiles the quantiles, indexed by period and then by position in {@link ForecastOptions#LEVELS}
 * @param paths the sample paths, indexed by sample and then by period
 */
@SuppressWarnings("ArrayRecordComponent")
public record Outlook(
        Scenario scenario, String target, Kind kind, double[] ends, double[][] quantiles, double[][] paths) {
    /**
     * The kind of a target: an output counted over a period, an output measured at an instant, an unobserved estimate,
     * or the sum of a count over the horizon. A total has one row, which ends with the horizon.
     */
    public enum Kind {
        COUNT,
        LEVEL,
        HIDDEN,
        TOTAL
    }

    boolean isReported() {
        return kind == Kind.COUNT || kind == Kind.LEVEL;
    }

    Outlook with(double[][] otherQuantiles, double[][] otherPaths) {
        return new Outlook(scenario, target, kind, ends, otherQuantiles, otherPaths);
    }

    static final double[] LEVELS =
            ForecastOptions.LEVELS.stream().mapToDouble(level -> level).toArray();
    static final double[] DEVIATIONS =
            Arrays.stream(LEVELS).map(Mixture::deviations).toArray();

    /**
     * Interpolates linearly through the points {@code (from[i], to[i])}, and extrapolates the first or last segment
     * beyond them. The values in {@code from} must be non-decreasing.
     */
    public static double interpolate(double[] from, double[] to, double at) {
        int low = 0;
        while (low < from.length - 2 && from[low + 1] < at) low++;
        int high = low + 1;
        // If several points have this first coordinate, as the quantiles of a small count do, use the middle one.
        if (from[high] == at || from[low] == at) {
            int first = from[low] == at ? low : high;
            int last = first;
            while (last + 1 < from.length && from[last + 1] == at) last++;
            return to[(first + last) / 2];
        }
        return from[high] == from[low]
                ? to[at < from[low] ? low : high] + at - from[low]
                : to[low] + (at - from[low]) * (to[high] - to[low]) / (from[high] - from[low]);
    }

    private static boolean areWhole(List<Outlook> parts, int period) {
        return parts.stream()
                .allMatch(part -> Arrays.stream(part.quantiles[period]).allMatch(value -> value % 1 == 0));
    }

    /** Returns the mixture of the outlooks of an ensemble's members, with the sample paths of all of them. */
    static Outlook mixed(List<Outlook> members, Mixture mixture) {
        Outlook first = members.get(0);
        double[][] quantiles = new double[first.quantiles.length][];
        for (int period = 0; period < quantiles.length; period++) {
            int k = period;
            quantiles[k] =
                    mixture.quantiles((part, z) -> interpolate(DEVIATIONS, members.get(part).quantiles[k], z), LEVELS);
            for (int q = 0; q < LEVELS.length; q++) {
                int level = q;
                // A mixture's quantile lies between the smallest and largest quantiles of its members. Clamping to that
                // range also keeps it within the population size.
                DoubleSummaryStatistics range = members.stream()
                        .mapToDouble(member -> member.quantiles[k][level])
                        .filter(Double::isFinite)
                        .summaryStatistics();
                quantiles[k][q] = Math.max(range.getMin(), Math.min(range.getMax(), quantiles[k][q]));
            }
            if (areWhole(members, k)) Arrays.setAll(quantiles[k], q -> Math.rint(quantiles[k][q]));
        }
        return first.with(
                quantiles,
                members.stream().flatMap(member -> Arrays.stream(member.paths)).toArray(double[][]::new));
    }

    /**
     * Combines models by averaging their quantiles, on the scale log(1 + x) unless a value is negative. The models
     * supply the sample paths in turn. The paths of an output are quantile-mapped to the combined distribution. Those
     * of a state are left as they are, so that each remains a trajectory of its own model.
     */
    static Outlook averaged(List<Outlook> models) {
        Outlook first = models.get(0);
        double[][] quantiles = new double[first.quantiles.length][LEVELS.length];
        double[][] paths = new double[first.paths.length][quantiles.length];
        for (int period = 0; period < quantiles.length; period++) {
            int k = period;
            boolean isPositive = models.stream().allMatch(model -> model.quantiles[k][0] >= 0);
            DoubleUnaryOperator scale = isPositive ? Math::log1p : value -> value;
            DoubleUnaryOperator back = isPositive ? value -> Math.max(0, Math.expm1(value)) : value -> value;
            DoubleUnaryOperator finish = areWhole(models, k) ? back.andThen(Math::rint) : back;
            List<double[]> scaled = models.stream()
                    .map(model -> Arrays.stream(model.quantiles[k]).map(scale).toArray())
                    .toList();
            double[] mean = IntStream.range(0, LEVELS.length)
                    .mapToDouble(q ->
                            scaled.stream().mapToDouble(row -> row[q]).average().orElseThrow())
                    .toArray();
            Arrays.setAll(quantiles[k], q -> finish.applyAsDouble(mean[q]));
            for (int path = 0; path < paths.length; path++) {
                int model = path % models.size();
                paths[path][k] = !first.isReported()
                        ? models.get(model).paths[path][k]
                        : finish.applyAsDouble(interpolate(
                                scaled.get(model), mean, scale.applyAsDouble(models.get(model).paths[path][k])));
            }
        }
        return first.with(quantiles, paths);
    }
}
