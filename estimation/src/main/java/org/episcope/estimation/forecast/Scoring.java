package org.episcope.estimation.forecast;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.episcope.estimation.Score;
import org.episcope.estimation.series.PreparedSeries;
import org.episcope.runtime.Description;

/** Scores quantile forecasts. */
final class Scoring {
    private Scoring() {}

    /** Returns the weighted interval score (Bracher and others 2021), which is twice the mean pinball loss. */
    static double intervalScore(double[] quantiles, double truth) {
        double sum = 0;
        for (int q = 0; q < quantiles.length; q++)
            sum += (Outlook.LEVELS[q] - (truth < quantiles[q] ? 1 : 0)) * (truth - quantiles[q]);
        return 2 * sum / quantiles.length;
    }

    private static double holds(double[] quantiles, double level, double truth) {
        int low = ForecastOptions.LEVELS.indexOf(level);
        return quantiles[low] <= truth && truth <= quantiles[quantiles.length - 1 - low] ? 1 : 0;
    }

    /** Returns an output's value at each step, with NaN for a count that covers more than a forecast's period. */
    private static double[] comparable(PreparedSeries series, Description description, int output) {
        double[] covered = series.covered(output);
        double longest = Horizon.longestPeriod(series);
        return IntStream.range(0, covered.length)
                .mapToDouble(k -> description.isCount(output) && covered[k] > longest
                        ? Double.NaN
                        : series.steps().get(k).values()[output])
                .toArray();
    }

    /** Scores each forecast of an output whose value is known by now. */
    static List<Score> of(
            ForecastResult forecast, PreparedSeries known, PreparedSeries settled, Description description) {
        List<Score> scores = new ArrayList<>();
        for (Outlook outlook : forecast.outlooks()) {
            int output = description.outputs().indexOf(outlook.target());
            if (output < 0) continue;
            double[] past = DoubleStream.of(comparable(known, description, output))
                    .filter(value -> !Double.isNaN(value))
                    .toArray();
            if (past.length == 0) continue;
            double[][] flat = FlatBaseline.quantiles(past, outlook.quantiles().length);
            double[] values = comparable(settled, description, output);
            for (int k = 0; k < flat.length; k++) {
                int row = Vintages.positionOf(settled, forecast.horizon().ends()[k]);
                double truth = row < 0 ? Double.NaN : values[row];
                double[] quantiles = outlook.quantiles()[k];
                if (Double.isNaN(truth)) continue;
                scores.add(new Score(
                        outlook.target(),
                        k + 1,
                        1,
                        intervalScore(quantiles, truth),
                        intervalScore(flat[k], truth),
                        holds(quantiles, 0.25, truth),
                        holds(quantiles, 0.025, truth)));
            }
        }
        return scores;
    }

    /** Returns each target's means by horizon, and then over all horizons. */
    static List<Score> pooled(List<Score> scores) {
        List<Score> pooled = new ArrayList<>();
        scores.stream()
                .collect(Collectors.groupingBy(Score::target, LinkedHashMap::new, Collectors.toList()))
                .forEach((target, all) -> {
                    all.stream()
                            .collect(Collectors.groupingBy(Score::horizon, TreeMap::new, Collectors.toList()))
                            .forEach((horizon, some) -> pooled.add(mean(some, horizon)));
                    pooled.add(mean(all, 0));
                });
        return pooled;
    }

    private static Score mean(List<Score> scores, int horizon) {
        ToDoubleFunction<ToDoubleFunction<Score>> mean =
                part -> scores.stream().mapToDouble(part).average().orElseThrow();
        return new Score(
                scores.get(0).target(),
                horizon,
                scores.size(),
                mean.applyAsDouble(Score::score),
                mean.applyAsDouble(Score::baseline),
                mean.applyAsDouble(Score::within50),
                mean.applyAsDouble(Score::within95));
    }
}
