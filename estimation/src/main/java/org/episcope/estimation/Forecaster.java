package org.episcope.estimation;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.estimate.MixedRun;
import org.episcope.estimation.fit.Ensemble;
import org.episcope.estimation.fit.Problem;
import org.episcope.estimation.forecast.EnsembleForecasts;
import org.episcope.estimation.forecast.ForecastOptions;
import org.episcope.estimation.forecast.ForecastResult;
import org.episcope.estimation.forecast.Horizon;
import org.episcope.estimation.forecast.Projector;
import org.episcope.estimation.forecast.Replay;
import org.episcope.estimation.forecast.Scenario;
import org.episcope.estimation.forecast.Totals;
import org.episcope.estimation.run.RunOptions;
import org.episcope.estimation.run.RunResult;
import org.episcope.estimation.run.RunStart;
import org.episcope.estimation.text.Text;
import org.episcope.runtime.BayesianFilter;

/**
 * Makes forecasts with filters, and backtests them. It is immutable, and the same call always gives the same result.
 */
public final class Forecaster {
    /** A forecast mixes at most this many draws of the parameters, since more would change no quantile by much. */
    private static final int MOST_MEMBERS = 500;

    private final ForecastOptions options;
    private final List<Map<String, Double>> draws;
    private final IntConsumer progress;
    private final boolean hasTotals;

    /** Makes a new filter for a series, which is given by its position in the table and by its rows. */
    public interface Filters {
        /** Returns a filter that is configured for the series. */
        BayesianFilter create(int index, Series series);
    }

    /**
     * One model in a backtest.
     *
     * @param data the table, as it was read for this model
     * @param filters creates the model's filters
     * @param draws gives the parameter draws for the series at an index, or an empty list to use the forecaster's draws
     */
    public record Contender(DataSet data, Filters filters, IntFunction<List<Map<String, Double>>> draws) {
        /** Creates a contender that uses the forecaster's parameter draws for every series. */
        public Contender(DataSet data, Filters filters) {
            this(data, filters, index -> List.of());
        }
    }

    /**
     * Creates a forecaster of the outputs' quantiles for {@code horizon} periods ahead. Each output is forecast in its
     * own reporting period.
     */
    public Forecaster(int horizon) {
        this(new ForecastOptions(horizon, List.of(), 0, List.of(), 0), List.of(), count -> {}, false);
    }

    private Forecaster(
            ForecastOptions options, List<Map<String, Double>> draws, IntConsumer progress, boolean hasTotals) {
        this.options = options;
        this.draws = draws;
        this.progress = progress;
        this.hasTotals = hasTotals;
    }

    private Forecaster with(List<String> targets, int samples, List<Scenario> scenarios) {
        return new Forecaster(
                new ForecastOptions(options.horizon(), targets, samples, scenarios, 0), draws, progress, hasTotals);
    }

    /** Returns a forecaster of some outputs, states, tracked parameters or derived values. */
    public Forecaster withTargets(List<String> names) {
        return with(List.copyOf(names), options.samples(), options.scenarios());
    }

    /**
     * Returns a forecaster that also draws {@code count} sample paths. Series with different names get independent
     * random numbers.
     */
    public Forecaster withSamples(int count) {
        return with(options.targets(), count, options.scenarios());
    }

    /** Returns a forecaster with one more scenario, such as {@code "closure: beta*=0.6, visitors=0"}. */
    public Forecaster withScenario(String text) {
        return with(
                options.targets(),
                options.samples(),
                Stream.concat(options.scenarios().stream(), Stream.of(Scenario.parse(text)))
                        .toList());
    }

    /**
     * Returns a forecaster that adds two targets for each count. {@code NAME_total} is its sum over the horizon, and
     * {@code NAME_averted} is the amount by which a scenario reduces that sum.
     */
    public Forecaster withTotals() {
        return new Forecaster(options, draws, progress, true);
    }

    /**
     * Returns a forecaster that mixes its forecasts over draws of the parameters, such as those of {@link Fit#draws()}.
     * It must be given a series, because the filter is run again for each draw.
     */
    public Forecaster withDraws(List<Map<String, Double>> values) {
        return new Forecaster(options, List.copyOf(values), progress, hasTotals);
    }

    /**
     * Returns a forecaster that reports its progress to a listener, from several threads. In a forecast, the listener
     * receives the number of filter runs spent on sampling the posterior. In a backtest, it receives the number of
     * series that are finished.
     */
    public Forecaster withProgress(IntConsumer listener) {
        return new Forecaster(options, draws, listener, hasTotals);
    }

    /**
     * Returns the options to sample with. The quantiles of totals are computed from sample paths, and need more paths
     * than most users request.
     */
    private ForecastOptions drawing() {
        return hasTotals
                ? with(options.targets(), Math.max(options.samples(), Totals.PATHS), options.scenarios()).options
                : options;
    }

    private UnaryOperator<ForecastResult> finish() {
        return hasTotals ? result -> Totals.shown(result, Totals.of(result), options.samples()) : result -> result;
    }

    /** Forecasts from a filter's current state, in periods of the given length. The filter is left unchanged. */
    public Forecast forecast(BayesianFilter filter, double period) {
        if (!draws.isEmpty())
            throw new IllegalArgumentException(
                    "a running filter has one set of parameters, so it cannot mix over draws; forecast from a supplier of filters and a series");
        Horizon horizon = Horizon.after(filter, period, options.horizon());
        ForecastOptions all = drawing();
        RunResult present = RunResult.ofPresent(filter, horizon.axis());
        return new Forecast(
                new ForecastResult(
                        horizon,
                        Projector.project(
                                filter,
                                all,
                                horizon,
                                IntStream.range(0, all.samples()).toArray())),
                finish(),
                "",
                List.of(),
                () -> Optional.of(new Estimates(present)));
    }

    /**
     * Forecasts from the last row of a series. Each parameter that has a prior and was not set is estimated first.
     *
     * @throws DataException if the filter fails on the series
     */
    public Forecast forecast(Supplier<? extends BayesianFilter> filters, Series series) {
        Problem problem = new Problem(filters, series.prepared.datedBy(filters.get()));
        Ensemble ensemble = Ensemble.of(problem, draws, 1, progress);
        EnsembleForecasts forecasts =
                new EnsembleForecasts(drawing().forSeries(series.group), ensemble.thinned(MOST_MEMBERS));
        ForecastResult result = forecasts.from(problem);
        List<String> warnings = new ArrayList<>(forecasts.warnings(problem));
        for (String name : result.idleScenarios())
            warnings.add(
                    "the scenario " + Text.quote(name)
                            + " changes nothing that is forecast. A scenario begins after the last row, so a parameter that only sets the initial state has no effect");
        MixedRun past = new MixedRun(new RunOptions(false, 0), problem.series());
        return new Forecast(
                result,
                finish(),
                filters.get().description().model(),
                List.copyOf(warnings),
                () -> Optional.of(new Estimates(
                        past.mixed(problem.begun(ensemble.centre()), RunStart.BEGINNING, problem, ensemble))));
    }

    Replay replay(List<Contender> models) {
        return new Replay(
                options,
                models.stream()
                        .map(model -> new Replay.Entry(
                                model.data().table,
                                (index, series) -> model.filters().create(index, new Series(series)),
                                index -> model.draws().apply(index).isEmpty()
                                        ? draws
                                        : model.draws().apply(index)))
                        .toList());
    }

    /**
     * Backtests some models. At each past forecast origin of each series, it forecasts with only the data known at that
     * time, combines the models' forecasts, and scores the result.
     */
    public Backtest backtest(List<Contender> models) {
        Replay replay = replay(models);
        DataSet data = models.get(0).data();
        AtomicInteger done = new AtomicInteger();
        Thread caller = Thread.currentThread();
        return new Backtest(
                data,
                IntStream.range(0, data.size())
                        .parallel()
                        .mapToObj(series -> {
                            Replay.Outcome outcome = replay.run(series, caller);
                            progress.accept(done.incrementAndGet());
                            return outcome;
                        })
                        .toList());
    }
}
