package org.episcope.estimation.forecast;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.episcope.estimation.series.Percentiles;

/** Sums each count over the horizon in each sample path, and computes by how much each scenario reduces that sum. */
public final class Totals {
    /** The minimum number of sample paths from which the quantiles of a sum are computed. */
    public static final int PATHS = 1000;

    private Totals() {}

    /** Returns the outlooks of the sums, given a forecast that has paths. */
    public static List<Outlook> of(ForecastResult forecast) {
        List<Outlook> totals = new ArrayList<>();
        for (Outlook outlook : forecast.outlooks()) {
            if (outlook.kind() != Outlook.Kind.COUNT) continue;
            double[] sums = sums(outlook);
            totals.add(outlook(outlook, "_total", sums));
            if (outlook.scenario().changes().isEmpty()) continue;
            double[] unchanged = sums(
                    forecast.find(Scenario.UNCHANGED.name(), outlook.target()).orElseThrow());
            totals.add(outlook(
                    outlook,
                    "_averted",
                    IntStream.range(0, sums.length)
                            .mapToDouble(path -> unchanged[path] - sums[path])
                            .toArray()));
        }
        return totals;
    }

    /**
     * Returns the forecast with the outlooks in {@code more} added, and thinned to the given number of sample paths.
     * The paths that are kept are spread evenly over the ensemble's members.
     */
    public static ForecastResult shown(ForecastResult forecast, List<Outlook> more, int paths) {
        List<Outlook> all = new ArrayList<>(forecast.outlooks());
        all.addAll(more);
        all.replaceAll(outlook -> outlook.with(
                outlook.quantiles(),
                IntStream.range(0, paths)
                        .mapToObj(k -> outlook.paths()[spread(k, paths, outlook.paths().length)])
                        .toArray(double[][]::new)));
        return new ForecastResult(forecast.horizon(), all);
    }

    /**
     * Picks a path at random from one of {@code taken} equal blocks of the available paths. Combined models supply the
     * paths in turn, so a fixed position in each block could always select the same model.
     */
    private static int spread(int path, int taken, int available) {
        int from = (int) ((long) path * available / taken);
        int to = (int) ((long) (path + 1) * available / taken);
        return from + new SplittableRandom(path).nextInt(to - from);
    }

    private static double[] sums(Outlook outlook) {
        return Arrays.stream(outlook.paths())
                .mapToDouble(path -> Arrays.stream(path).sum())
                .toArray();
    }

    private static Outlook outlook(Outlook of, String suffix, double[] values) {

        return new Outlook(
                of.scenario(),
                of.target() + suffix,
                Outlook.Kind.TOTAL,
                new double[] {of.ends()[of.ends().length - 1]},
                new double[][] {
                    Arrays.stream(Outlook.LEVELS).map(Percentiles.of(values)).toArray()
                },
                Arrays.stream(values).mapToObj(value -> new double[] {value}).toArray(double[][]::new));
    }
}
