package org.episcope.estimation.forecast;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.Score;
import org.episcope.estimation.fit.Ensemble;
import org.episcope.estimation.fit.Problem;
import org.episcope.estimation.run.Interrupts;
import org.episcope.estimation.series.PreparedSeries;
import org.episcope.estimation.series.SeriesRows;
import org.episcope.estimation.series.SeriesTable;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.Description;
import org.jspecify.annotations.Nullable;

/**
 * Runs a backtest: forecasts from each past origin of each series with only the data known at that time, and scores the
 * result.
 */
public final class Replay {
    /** If the table has no publication times, the first forecast is made once this many rows have a value. */
    private static final int FIRST_ROWS = 4;

    /**
     * The posterior is sampled again whenever the series has grown by this factor, with the fraction {@code EFFORT} of
     * the usual computation.
     */
    private static final double GROWTH = 1.3;

    private static final double EFFORT = 0.3;
    private static final int MOST_MEMBERS = 24;

    private final ForecastOptions options;
    private final List<Entry> models;
    private final List<Vintages> vintages;

    /**
     * One model in the backtest.
     *
     * @param table the table, as it was read for this model
     * @param filters creates a filter, given a series' index and its rows
     * @param draws gives the parameter draws for the series at an index
     */
    public record Entry(
            SeriesTable table,
            BiFunction<Integer, PreparedSeries, BayesianFilter> filters,
            IntFunction<List<Map<String, Double>>> draws) {}

    /** The forecasts of one series, and what went wrong. */
    public record Outcome(List<Round> rounds, List<String> failures, List<String> warnings) {}

    /**
     * One past forecast of one series.
     *
     * @param clock the index of the publication that the forecast used, or its origin if the table has no publications
     * @param news the values that were reported since the previous round, by target and time
     * @param judge scores this forecast, or a recalibrated version of it, against the final values
     */
    public record Round(
            double clock,
            ForecastResult forecast,
            Map<String, Map<Double, Double>> news,
            Function<ForecastResult, List<Score>> judge) {
        public List<Score> scores() {
            return judge.apply(forecast);
        }
    }

    /** Creates a backtest of some models. Each model's table must be the same data, as read for that model. */
    public Replay(ForecastOptions options, List<Entry> models) {
        this.options = options;
        this.models = models;
        if (models.isEmpty()
                || models.stream()
                        .anyMatch(model ->
                                model.table().size() != models.get(0).table().size()))
            throw new IllegalArgumentException("a backtest needs models whose tables have the same series");
        if (!options.scenarios().isEmpty())
            throw new IllegalArgumentException("a backtest has no scenarios, since they cannot be scored");
        vintages = models.stream()
                .filter(model -> model.table().isRevised())
                .map(model -> new Vintages(model.table(), 0))
                .toList();
    }

    /** Returns each target's mean scores by horizon, and then over all horizons. */
    public static List<Score> pooled(List<Outcome> outcomes) {
        return Scoring.pooled(outcomes.stream()
                .flatMap(outcome -> outcome.rounds().stream())
                .flatMap(round -> round.scores().stream())
                .toList());
    }

    /** Pools scores that are each the mean of some forecasts at one horizon. */
    public static List<Score> pooledAgain(List<Score> scores) {
        return Scoring.pooled(
                scores.stream().filter(score -> score.horizon() > 0).toList());
    }

    /**
     * Recalibrates each forecast in place, using only the outcomes that were known when it was made. Returns the
     * calibration after the last round, which can be applied to new forecasts.
     */
    public static Calibration calibrate(List<Outcome> outcomes) {
        Calibration calibration = new Calibration();
        Map<Double, List<int[]>> byClock = new TreeMap<>();
        List<List<Calibration.Case>> open = new ArrayList<>();
        for (int s = 0; s < outcomes.size(); s++) {
            open.add(new ArrayList<>());
            for (int r = 0; r < outcomes.get(s).rounds.size(); r++)
                byClock.computeIfAbsent(outcomes.get(s).rounds.get(r).clock, unused -> new ArrayList<>())
                        .add(new int[] {s, r});
        }
        for (List<int[]> places : byClock.values()) {
            List<Round> rounds = places.stream()
                    .map(place -> outcomes.get(place[0]).rounds.get(place[1]))
                    .toList();
            for (int k = 0; k < rounds.size(); k++) {
                Round round = rounds.get(k);
                for (Calibration.Case past : open.get(places.get(k)[0])) {
                    Double truth =
                            round.news.getOrDefault(past.target(), Map.of()).get(past.end());
                    if (truth != null) calibration.score(past, truth);
                }
                open.get(places.get(k)[0])
                        .removeIf(past -> past.end() <= round.forecast.horizon().origin());
            }
            calibration.endRound();
            List<ForecastResult> made = rounds.stream().map(Round::forecast).toList();
            List<List<Calibration.Case>> cases = Calibration.cases(made);
            List<ForecastResult> corrected = calibration.correct(made);
            for (int k = 0; k < rounds.size(); k++) {
                Round round = rounds.get(k);
                open.get(places.get(k)[0]).addAll(cases.get(k));
                outcomes.get(places.get(k)[0])
                        .rounds
                        .set(places.get(k)[1], new Round(round.clock, corrected.get(k), round.news, round.judge));
            }
        }
        return calibration;
    }

    /**
     * Returns the newly reported values that earlier forecasts predicted, by target and by the end of their period.
     * Incomplete counts are corrected for reporting delay.
     */
    private static Map<String, Map<Double, Double>> news(
            List<Round> earlier, PreparedSeries known, Description description) {
        Map<String, Map<Double, Double>> news = new HashMap<>();
        for (int r = earlier.size() - 1; r >= 0; r--) {
            boolean isOpen = false;
            for (Outlook outlook : earlier.get(r).forecast.outlooks()) {
                int output = description.outputs().indexOf(outlook.target());
                for (double end : output < 0 ? new double[0] : outlook.ends()) {
                    if (end
                            <= earlier.get(earlier.size() - 1)
                                    .forecast
                                    .horizon()
                                    .origin()) continue;
                    isOpen = true;
                    int row = Vintages.positionOf(known, end);
                    double value = row < 0 ? Double.NaN : Scoring.expected(known, description, output, row);
                    if (Double.isFinite(value))
                        news.computeIfAbsent(outlook.target(), unused -> new HashMap<>())
                                .put(end, value);
                }
            }
            if (!isOpen) break;
        }
        return news;
    }

    /** Backtests one series. */
    public Outcome run(int series, Thread caller) {
        Outcome outcome = new Outcome(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        SeriesTable table = models.get(0).table();
        PreparedSeries settled;
        List<Follower> followers;
        try {
            settled = table.series(series);
            followers = IntStream.range(0, models.size())
                    .mapToObj(model -> new Follower(model, series))
                    .toList();
        } catch (DataException unusable) {
            outcome.failures().add(String.valueOf(unusable.getMessage()));
            return outcome;
        }

        double lastOrigin = Double.NEGATIVE_INFINITY;
        for (double origin : origins(followers.get(0).rows)) {
            Interrupts.check(caller);
            Optional<PreparedSeries> known = followers.get(0).known(origin);
            if (known.isEmpty()
                    || !(known.get().steps().get(known.get().steps().size() - 1).at() > lastOrigin)) continue;
            List<ForecastResult> made = new ArrayList<>();
            for (Follower follower : followers) {
                try {
                    (follower.model == 0 ? known : follower.known(origin))
                            .map(follower::forecast)
                            .ifPresent(made::add);
                } catch (DataException failure) {
                    outcome.failures()
                            .add(models.get(follower.model)
                                            .table()
                                            .description()
                                            .model() + ": " + failure.getMessage());
                }
            }
            if (made.isEmpty()) continue;
            ForecastResult forecast = ForecastResult.combine(made);
            lastOrigin = known.get().steps().get(known.get().steps().size() - 1).at();
            outcome.rounds()
                    .add(new Round(
                            origin,
                            forecast,
                            news(outcome.rounds(), known.get(), table.description()),
                            Scoring.judge(forecast, known.get(), settled, table.description())));
        }
        followers.stream()
                .flatMap(follower -> follower.warnings().stream())
                .distinct()
                .forEach(outcome.warnings()::add);
        return outcome;
    }

    /**
     * Returns the forecast origins. These are the indices of the publications that add a new time, or, if the table has
     * no publications, the times of the rows that have a value.
     */
    private double[] origins(SeriesRows rows) {
        if (!vintages.isEmpty())
            return IntStream.range(0, models.get(0).table().publications().size())
                    .filter(vintages.get(0)::isNews)
                    .asDoubleStream()
                    .toArray();
        return IntStream.range(0, rows.times().length)
                .filter(row -> rows.outputs().stream().anyMatch(column -> !Double.isNaN(column[row])))
                .skip(FIRST_ROWS - 1)
                .mapToDouble(row -> rows.times()[row])
                .toArray();
    }

    /** Forecasts one series with one model at successive origins. */
    private final class Follower {
        final int model;
        final SeriesRows rows;

        private final int series;
        private final SeriesTable table;
        private @Nullable EnsembleForecasts forecasts;
        private @Nullable Problem latest;
        private double resamplesAt;

        Follower(int model, int series) {
            this.model = model;
            this.series = series;
            table = models.get(model).table();
            rows = table.rows(series, table.origin().orElse(null));
        }

        /**
         * Returns the series as it was known at an origin, or empty if it was not yet usable. It is rebuilt from the
         * rows known then, so that no later row can affect how gaps or running totals are handled.
         */
        Optional<PreparedSeries> known(double origin) {
            try {
                return Optional.of(
                        vintages.isEmpty()
                                ? table.build(
                                        rows.upTo(origin),
                                        table.origin().orElse(null),
                                        axis -> table.inputs(series, axis))
                                : vintages.get(model).series((int) origin, series));
            } catch (DataException notYet) {
                return Optional.empty();
            }
        }

        ForecastResult forecast(PreparedSeries known) {
            Problem problem = new Problem(() -> models.get(model).filters().apply(series, known), known);
            if (forecasts == null || known.steps().size() >= resamplesAt) {
                Ensemble ensemble = Ensemble.of(
                                problem, models.get(model).draws().apply(series), EFFORT, runs -> {})
                        .thinned(MOST_MEMBERS);
                resamplesAt = ensemble.isSingle()
                        ? Double.POSITIVE_INFINITY
                        : GROWTH * known.steps().size() + 1;
                forecasts = new EnsembleForecasts(options.forSeries(table.group(series)), ensemble);
            }
            ForecastResult made = forecasts.from(problem);
            latest = problem;
            return made;
        }

        /** Returns what a forecast from the last origin would warn of. */
        List<String> warnings() {
            return forecasts == null || latest == null ? List.of() : forecasts.warnings(latest);
        }
    }
}
