package org.episcope.estimation.forecast;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * Recalibrates forecasts using the scores of the earlier forecasts of all series. There are two adjustments: the pull
 * shrinks each series' trend towards the mean trend of all series, and the spread factor rescales the quantiles about
 * the median. Every pair of values on a grid is scored on each past forecast whose outcome is known. The pair that is
 * applied is a weighted average over the grid, with more weight on pairs that have a better discounted score.
 */
public final class Calibration {
    private static final double[] PULLS = {0, 0.25, 0.5};
    private static final double[] SPREADS = {0.6, 0.7, 0.8, 0.9, 1, 1.12, 1.25, 1.5, 1.8, 2.2, 3};

    /**
     * The factor by which past scores are discounted in each round. A round is the set of forecasts made at one time.
     */
    private static final double DISCOUNT = 0.9;

    /**
     * The learning rate, which is the weight of one round's scores relative to the prior. Under the prior, the log of
     * the spread factor is normal with mean 0 and standard deviation {@code PRIOR_DEVIATION}.
     */
    private static final double RATE = 10;

    private static final double PRIOR_DEVIATION = 0.3;

    /**
     * For each target, the discounted sum of the scores at each grid point, followed by the discounted number of
     * rounds.
     */
    private final Map<String, double[]> losses = new HashMap<>();

    private final Map<String, double[]> round = new HashMap<>();

    /**
     * One period of one forecast. {@code gap} is the change in its log median that would give it the mean trend of all
     * series.
     */
    @SuppressWarnings("ArrayRecordComponent")
    record Case(String target, double end, double[] quantiles, double gap) {}

    /**
     * Scores a past forecast against its outcome at every grid point. The scores take effect at the next
     * {@link #endRound}.
     */
    void score(Case past, double truth) {
        double[] sums = round.computeIfAbsent(past.target, unused -> new double[PULLS.length * SPREADS.length + 1]);
        // Dividing by the square root of the median lets a large series count for more than a small one, without
        // dominating.
        double weight = 1 / Math.sqrt(past.quantiles[past.quantiles.length / 2] + shift(past.quantiles));
        for (int setting = 0; setting < sums.length - 1; setting++) {
            DoubleUnaryOperator map =
                    map(past.quantiles, PULLS[setting / SPREADS.length] * past.gap, SPREADS[setting % SPREADS.length]);
            sums[setting] += weight
                    * Scoring.intervalScore(
                            Arrays.stream(past.quantiles).map(map).toArray(), truth);
        }
        sums[sums.length - 1]++;
    }

    void endRound() {
        round.forEach((target, sums) -> {
            double[] all = losses.computeIfAbsent(target, unused -> new double[sums.length]);
            int last = sums.length - 1;
            // A round with few forecasts is less informative, so it counts as only a fraction of a round.
            all[last] = DISCOUNT * all[last] + sums[last] / (sums[last] + 10);
            for (int setting = 0; setting < last; setting++) all[setting] = DISCOUNT * all[setting] + sums[setting];
        });
        round.clear();
    }

    /** Returns the pull and the spread factor to apply to a target, given the scores so far. */
    double[] setting(String target) {
        double[] all = losses.get(target);
        double best =
                all == null ? 0 : Arrays.stream(all, 0, all.length - 1).min().orElseThrow();
        if (all == null || !(best > 0 && Double.isFinite(best))) return new double[] {0, 1};
        double[] sums = new double[3];
        for (int setting = 0; setting < all.length - 1; setting++) {
            double logSpread = Math.log(SPREADS[setting % SPREADS.length]);
            double weight = Math.exp(-RATE * all[all.length - 1] * Math.log(all[setting] / best)
                    - 0.5 * Math.pow(logSpread / PRIOR_DEVIATION, 2));
            sums[0] += weight * PULLS[setting / SPREADS.length];
            sums[1] += weight * logSpread;
            sums[2] += weight;
        }
        return new double[] {sums[0] / sums[2], Math.exp(sums[1] / sums[2])};
    }

    private static boolean isWhole(double[] quantiles) {
        return Arrays.stream(quantiles).allMatch(value -> value % 1 == 0);
    }

    /** Returns what is added to a value before its logarithm is taken. */
    private static double shift(double[] quantiles) {
        return isWhole(quantiles) ? 1 : 0.01 * Math.abs(quantiles[quantiles.length - 2]) + Double.MIN_NORMAL;
    }

    private static DoubleUnaryOperator map(double[] quantiles, double move, double spread) {
        double median = quantiles[quantiles.length / 2];
        if (quantiles[0] < 0) return value -> median + spread * (value - median);
        double shift = shift(quantiles);
        return value -> Math.max(
                0,
                (median + shift) * Math.exp(move) * Math.pow((Math.max(0, value) + shift) / (median + shift), spread)
                        - shift);
    }

    /**
     * Returns the cumulative growth of the log median up to each period ahead. The growth in the first period is
     * assumed to equal that in the second.
     */
    private static double[] trend(Outlook outlook) {
        double[][] quantiles = outlook.quantiles();
        if (quantiles.length < 2 || quantiles[0][0] < 0) return new double[quantiles.length];
        double[] logs = Arrays.stream(quantiles)
                .mapToDouble(row -> Math.log(Math.max(0, row[row.length / 2]) + shift(quantiles[0])))
                .toArray();
        return Arrays.stream(logs).map(log -> log - 2 * logs[0] + logs[1]).toArray();
    }

    /** Splits each of some forecasts from the same origin into cases, one for each period of each reported target. */
    static List<List<Case>> cases(List<ForecastResult> forecasts) {
        Map<String, List<double[]>> trends = new HashMap<>();
        for (ForecastResult forecast : forecasts) {
            for (Outlook outlook : unchanged(forecast))
                trends.computeIfAbsent(key(outlook), unused -> new ArrayList<>())
                        .add(trend(outlook));
        }
        Map<String, double[]> common = new HashMap<>();
        trends.forEach((key, all) -> common.put(
                key,
                IntStream.range(0, all.get(0).length)
                        .mapToDouble(k -> all.stream()
                                .mapToDouble(trend -> trend[k])
                                .average()
                                .orElseThrow())
                        .toArray()));
        return forecasts.stream()
                .map(forecast -> unchanged(forecast).stream()
                        .flatMap(outlook -> {
                            double[] own = trend(outlook);
                            return IntStream.range(0, own.length)
                                    .mapToObj(k -> new Case(
                                            outlook.target(),
                                            outlook.ends()[k],
                                            outlook.quantiles()[k],
                                            common.getOrDefault(key(outlook), own)[k] - own[k]));
                        })
                        .toList())
                .toList();
    }

    private static String key(Outlook outlook) {
        return outlook.target() + Arrays.toString(outlook.ends());
    }

    private static List<Outlook> unchanged(ForecastResult forecast) {
        return forecast.outlooks().stream()
                .filter(outlook ->
                        outlook.isReported() && outlook.scenario().changes().isEmpty())
                .toList();
    }

    /**
     * Recalibrates some forecasts from the same origin. Scenarios and sample paths get the same adjustment as the
     * forecast with no changes.
     */
    public List<ForecastResult> correct(List<ForecastResult> forecasts) {
        List<List<Case>> cases = cases(forecasts);
        return IntStream.range(0, forecasts.size())
                .mapToObj(f -> new ForecastResult(
                        forecasts.get(f).horizon(),
                        forecasts.get(f).outlooks().stream()
                                .map(outlook -> outlook.isReported()
                                        ? correct(
                                                outlook,
                                                cases.get(f).stream()
                                                        .filter(one -> one.target.equals(outlook.target()))
                                                        .toList())
                                        : outlook)
                                .toList()))
                .toList();
    }

    private Outlook correct(Outlook outlook, List<Case> periods) {
        double[] setting = setting(outlook.target());
        double[][] quantiles = new double[periods.size()][];
        double[][] paths = new double[outlook.paths().length][periods.size()];
        for (int k = 0; k < quantiles.length; k++) {
            double[] before = outlook.quantiles()[k];
            DoubleUnaryOperator exact = map(before, setting[0] * periods.get(k).gap, setting[1]);
            DoubleUnaryOperator map = isWhole(before) ? exact.andThen(Math::rint) : exact;
            quantiles[k] = Arrays.stream(before).map(map).toArray();
            for (int path = 0; path < paths.length; path++)
                paths[path][k] = map.applyAsDouble(outlook.paths()[path][k]);
        }
        return outlook.with(quantiles, paths);
    }
}
