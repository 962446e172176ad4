package org.episcope.estimation;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.episcope.estimation.forecast.Calibration;
import org.episcope.estimation.forecast.ForecastResult;
import org.episcope.estimation.forecast.Replay;
import org.episcope.estimation.text.CsvText;
import org.episcope.estimation.text.Decimals;
import org.episcope.estimation.text.RepeatedWarnings;
import org.episcope.estimation.text.Text;
import org.jspecify.annotations.Nullable;

/** The forecasts that would have been made in the past, and their scores. */
public final class Backtest {
    /** The coverage of the 95% intervals is judged only if there are at least this many forecasts. */
    private static final int FEWEST_TO_JUDGE = 20;

    private final DataSet data;
    private final List<Replay.Outcome> outcomes;
    private final List<Score> scores;

    private @Nullable Calibration calibration;

    Backtest(DataSet data, List<Replay.Outcome> outcomes) {
        this.data = data;
        this.outcomes = outcomes;
        scores = Replay.pooled(outcomes);
    }

    /**
     * Returns a copy of this backtest in which each forecast is recalibrated, using only the earlier forecasts whose
     * outcomes were known when it was made. Each series' trend is shrunk towards the mean trend of all series, and the
     * spread of the quantiles is rescaled, to the extent that this would have improved the earlier scores.
     */
    public Backtest calibrated() {
        if (calibration != null) return this;
        List<Replay.Outcome> copies = outcomes.stream()
                .map(outcome ->
                        new Replay.Outcome(new ArrayList<>(outcome.rounds()), outcome.failures(), outcome.warnings()))
                .toList();
        Calibration estimated = Replay.calibrate(copies);
        Backtest corrected = new Backtest(data, copies);
        corrected.calibration = estimated;
        return corrected;
    }

    /**
     * Recalibrates new forecasts, one for each series, in the way that {@link #calibrated} recalibrates the past ones.
     */
    public List<Forecast> calibrate(List<Forecast> forecasts) {
        List<ForecastResult> corrected = Objects.requireNonNull(calibrated().calibration)
                .correct(forecasts.stream().map(forecast -> forecast.drawn).toList());
        return IntStream.range(0, forecasts.size())
                .mapToObj(k -> forecasts.get(k).with(corrected.get(k)))
                .toList();
    }

    /** Returns each output's scores over all series: by horizon, and then for all horizons together. */
    public List<Score> scores() {
        return List.copyOf(scores);
    }

    /** Returns each output's scores for one series: by horizon, and then for all horizons together. */
    public List<Score> scores(int series) {
        return Replay.pooled(List.of(outcomes.get(series)));
    }

    /** Returns a series' forecasts, earliest first. */
    public List<Forecast> forecasts(int series) {
        return outcomes.get(series).rounds().stream()
                .map(round -> new Forecast(round.forecast(), result -> result, "", List.of(), Optional::empty))
                .toList();
    }

    /**
     * Returns the warnings of the runs, and further ones if a model failed, if the forecasts score worse than the
     * baseline, or if their 95% intervals cover fewer than 80% of the observed values.
     */
    public List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        RepeatedWarnings repeated = new RepeatedWarnings(warnings::add);
        for (int series = 0; series < outcomes.size(); series++)
            repeated.add(data.group(series), outcomes.get(series).warnings());
        repeated.finish();
        for (int series = 0; series < outcomes.size(); series++) {
            List<String> failures = outcomes.get(series).failures();
            if (failures.isEmpty()) continue;
            warnings.add((data.group(series).isEmpty() ? "" : Text.quote(String.join(", ", data.group(series))) + ": ")
                    + failures.get(0)
                    + (failures.size() > 1 ? "; and so " + Text.count(failures.size() - 1, "time") + " more" : ""));
        }
        for (Score all : scores.stream().filter(score -> score.horizon() == 0).toList()) {
            List<String> lost = scores.stream()
                    .filter(score -> score.target().equals(all.target()) && score.horizon() > 0 && score.relative() > 1)
                    .map(score -> Integer.toString(score.horizon()))
                    .toList();
            if (!lost.isEmpty()) {
                warnings.add(
                        "the forecasts of `" + all.target() + "` lose to a flat baseline at horizon "
                                + Text.list(lost, 12) + (all.relative() > 1 ? ", and over all horizons" : "")
                                + ". Do not rely on them there; check the reporting noise, such as `k` of `negbin`, and try other parameters or an ensemble with another model");
            }
            if (all.forecasts() >= FEWEST_TO_JUDGE && all.within95() < 0.8)
                warnings.add("the 95% intervals of `" + all.target() + "` covered only "
                        + Math.round(100 * all.within95()) + "% of the values, so they are too narrow");
        }
        return warnings;
    }

    /** Returns the scores as CSV. */
    public String csv() {
        return csv(scores);
    }

    static String csv(List<Score> scores) {
        return scores.stream()
                .map(score -> CsvText.cell(score.target()) + "," + (score.horizon() == 0 ? "all" : score.horizon())
                        + "," + score.forecasts()
                        + DoubleStream.of(
                                        score.score(),
                                        score.baseline(),
                                        score.relative(),
                                        score.within50(),
                                        score.within95())
                                .mapToObj(
                                        value -> Double.isFinite(value) ? Decimals.text(Decimals.round(value, 4)) : "")
                                .collect(Collectors.joining(",", ",", "\n")))
                .collect(Collectors.joining(
                        "", "target,horizon,forecasts,wis,baseline_wis,relative_wis,coverage_50,coverage_95\n", ""));
    }

    /** Returns the scores, in a few lines for a person to read. */
    public String summary() {
        return Summaries.of(scores);
    }

    @Override
    public String toString() {
        return summary();
    }
}
