package org.episcope.estimation.forecast;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.episcope.estimation.Score;
import org.episcope.estimation.series.PreparedSeries;
import org.episcope.estimation.series.Step;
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
        double longest = Horizon.longestPeriod(series, series.period(output));
        return IntStream.range(0, covered.length)
                .mapToDouble(k -> description.isCount(output) && covered[k] > longest
                        ? Double.NaN
                        : series.steps().get(k).values()[output])
                .toArray();
    }

    /**
     * Returns a reported value, or the geometric mean of its limits if it is censored. Returns NaN if the value cannot
     * be compared with a forecast.
     */
    static double expected(PreparedSeries series, Description description, int output, int row) {
        Step step = series.steps().get(row);
        if (Double.isNaN(comparable(series, description, output)[row])) return Double.NaN;
        return step.censored().containsKey(output)
                ? Math.sqrt(step.ends(false)[output] * step.ends(true)[output])
                : step.values()[output];
    }

    private record Outcome(int outlook, int period, double truth, double baseline) {}

    /**
     * Returns a function that scores this forecast, or a recalibrated version of it, in every period for which
     * {@code settled} has the final value. The baseline forecast is made from {@code known}, the data at the origin.
     */
    static Function<ForecastResult, List<Score>> judge(
            ForecastResult forecast, PreparedSeries known, PreparedSeries settled, Description description) {
        List<Outcome> outcomes = new ArrayList<>();
        for (int o = 0; o < forecast.outlooks().size(); o++) {
            Outlook outlook = forecast.outlooks().get(o);
            int output = description.outputs().indexOf(outlook.target());
            if (output < 0) continue;
            double[] past = DoubleStream.of(comparable(known, description, output))
                    .filter(value -> !Double.isNaN(value))
                    .toArray();
            if (past.length == 0) continue;
            double[][] flat = FlatBaseline.quantiles(past, outlook.quantiles().length);
            double[] values = comparable(settled, description, output);
            for (int k = 0; k < flat.length; k++) {
                int row = Vintages.positionOf(settled, outlook.ends()[k]);
                if (row >= 0 && !Double.isNaN(values[row]))
                    outcomes.add(new Outcome(o, k, values[row], intervalScore(flat[k], values[row])));
            }
        }
        return made -> outcomes.stream()
                .map(outcome -> score(made.outlooks().get(outcome.outlook), outcome))
                .toList();
    }

    private static Score score(Outlook outlook, Outcome outcome) {
        double[] quantiles = outlook.quantiles()[outcome.period];
        return new Score(
                outlook.target(),
                outcome.period + 1,
                1,
                intervalScore(quantiles, outcome.truth),
                outcome.baseline,
                holds(quantiles, 0.25, outcome.truth),
                holds(quantiles, 0.025, outcome.truth));
    }

    /** Returns each target's mean scores by horizon, and then over all horizons. */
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
        int count = scores.stream().mapToInt(Score::forecasts).sum();
        ToDoubleFunction<ToDoubleFunction<Score>> mean = part -> scores.stream()
                        .mapToDouble(score -> score.forecasts() * part.applyAsDouble(score))
                        .sum()
                / count;
        return new Score(
                scores.get(0).target(),
                horizon,
                count,
                mean.applyAsDouble(Score::score),
                mean.applyAsDouble(Score::baseline),
                mean.applyAsDouble(Score::within50),
                mean.applyAsDouble(Score::within95));
    }
}
