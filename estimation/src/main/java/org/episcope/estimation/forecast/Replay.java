package org.episcope.estimation.forecast;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.Score;
import org.episcope.estimation.fit.Ensemble;
import org.episcope.estimation.fit.Problem;
import org.episcope.estimation.series.PreparedSeries;
import org.episcope.estimation.series.SeriesRows;
import org.episcope.estimation.series.SeriesTable;
import org.episcope.runtime.BayesianFilter;
import org.jspecify.annotations.Nullable;

/** Forecasts from each past origin of each series, with only what was known then, and scores the result. */
public final class Replay {
    /** Without publications, the first origin has this many rows with a value. */
    private static final int FIRST_ROWS = 4;

    /** Priors are learnt again once the series has grown by this factor, with a share of the usual work. */
    private static final double GROWTH = 1.3;

    private static final double EFFORT = 0.3;
    private static final int MOST_MEMBERS = 24;

    private final ForecastOptions options;
    private final List<Entry> models;
    private final List<Vintages> vintages;

    /** A model: its table, and a maker of its filters for a series, which is given by its position and its rows. */
    public record Entry(SeriesTable table, BiFunction<Integer, PreparedSeries, BayesianFilter> filters) {}

    /** The forecasts of one series, their scores one by one, and what went wrong. */
    public record Outcome(
            List<ForecastResult> forecasts, List<Score> scores, List<String> failures, List<String> warnings) {}

    /** Takes the models, whose tables are the same one as each of them reads it. */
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

    /** Returns each target's means by horizon, and then over all horizons. */
    public static List<Score> pooled(List<Outcome> outcomes) {
        return Scoring.pooled(
                outcomes.stream().flatMap(outcome -> outcome.scores().stream()).toList());
    }

    /** Replays one series. */
    public Outcome run(int series) {
        Outcome outcome = new Outcome(new ArrayList<>(), new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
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
        outcome.warnings().addAll(Horizon.warnings(settled, table.description()));
        double lastOrigin = Double.NEGATIVE_INFINITY;
        for (double origin : origins(followers.get(0).rows)) {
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
            outcome.forecasts().add(forecast);
            outcome.scores().addAll(Scoring.of(forecast, known.get(), settled, table.description()));
        }
        return outcome;
    }

    /** Returns the publications that bring a new time, or else the times of the rows that have a value. */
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

    /** One model on one series, as time goes on. */
    private final class Follower {
        final int model;
        final SeriesRows rows;

        private final int series;
        private final SeriesTable table;
        private @Nullable EnsembleForecasts forecasts;
        private double learnsAgainAt;

        Follower(int model, int series) {
            this.model = model;
            this.series = series;
            table = models.get(model).table();
            rows = table.rows(series, table.origin().orElse(null));
        }

        /** The series is built anew from the rows that were known, so that no rule for gaps or totals sees a later one. */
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
            if (forecasts == null || known.steps().size() >= learnsAgainAt) {
                Ensemble ensemble =
                        Ensemble.of(problem, List.of(), EFFORT, runs -> {}).thinned(MOST_MEMBERS);
                learnsAgainAt = ensemble.isSingle()
                        ? Double.POSITIVE_INFINITY
                        : GROWTH * known.steps().size() + 1;
                forecasts = new EnsembleForecasts(options, ensemble);
            }
            return forecasts.from(problem);
        }
    }
}
