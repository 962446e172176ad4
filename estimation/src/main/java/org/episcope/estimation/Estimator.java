package org.episcope.estimation;

import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.episcope.estimation.estimate.MixedRun;
import org.episcope.estimation.fit.Ensemble;
import org.episcope.estimation.fit.Problem;
import org.episcope.estimation.run.RunOptions;
import org.episcope.estimation.run.RunStart;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.Observer;
import org.episcope.runtime.internal.model.Declarations;

/** Runs an observer over a series. An estimator is immutable and thread-safe. */
public final class Estimator {
    private static final int LONGEST_FORECAST = 100_000;

    final RunOptions options;
    final List<Map<String, Double>> draws;
    private final IntConsumer progress;

    /** Starts with neither smoothing nor a forecast. */
    public Estimator() {
        this(new RunOptions(false, 0), List.of(), runs -> {});
    }

    private Estimator(RunOptions options, List<Map<String, Double>> draws, IntConsumer progress) {
        this.options = options;
        this.draws = draws;
        this.progress = progress;
    }

    /** Returns an estimator that smooths, so that each estimate uses the later rows too. Only filters can smooth. */
    public Estimator withSmoothing() {
        return new Estimator(new RunOptions(true, options.forecastPeriods()), draws, progress);
    }

    /** Returns an estimator that adds a forecast for the given number of periods after the last row. */
    public Estimator withForecast(int periods) {
        if (periods < 0 || periods > LONGEST_FORECAST)
            throw new IllegalArgumentException("a forecast takes from 0 to " + LONGEST_FORECAST + " periods");
        return new Estimator(new RunOptions(options.smooths(), periods), draws, progress);
    }

    /**
     * Returns an estimator that runs once for each draw of the parameters, such as those of {@link Fit#draws()}, and
     * reports the mixture of the runs. It must be run with a supplier of observers.
     */
    public Estimator withDraws(List<Map<String, Double>> values) {
        return new Estimator(options, List.copyOf(values), progress);
    }

    /**
     * Returns an estimator that reports its progress while it samples the posterior. The listener receives the number
     * of filter runs so far, and is called from several threads.
     */
    public Estimator withProgress(IntConsumer listener) {
        return new Estimator(options, draws, listener);
    }

    /**
     * Restarts the observer and updates it with every row, leaving it at the last row. If the observer fails, the
     * result gives the reason and keeps the rows so far. Parameters and inputs that the series sets remain set on the
     * observer, so use a new observer for a table with other columns.
     *
     * @throws IllegalArgumentException if the series was read for other outputs or inputs, or if its parameters or the
     *     starting values are outside their ranges
     */
    public Estimates run(Observer observer, Series series) {
        series.prepared.requireSuits(observer.description());
        series.prepared.begin(observer);
        if (!draws.isEmpty())
            throw new IllegalArgumentException(
                    "each posterior draw needs its own run, so pass a supplier of new filters and not a single filter");
        return new Estimates(
                new MixedRun(options, series.prepared.datedBy(observer)).once(observer, RunStart.BEGINNING));
    }

    /**
     * Runs new observers over a series, allowing for uncertain parameters. For a filter, this samples the posterior of
     * each parameter that has a prior and was not set. The result is the mixture of the runs over that posterior and
     * any {@link #withDraws draws}, and its point estimates are medians. The same call always gives the same result.
     *
     * @throws DataException if the likelihood of the series cannot be computed for any values that the priors allow
     */
    public Estimates run(Supplier<? extends Observer> observers, Series series) {
        Observer first = observers.get();
        if (!series.parameters().isEmpty()) first.set(series.parameters());
        if (!(first instanceof BayesianFilter)
                || (draws.isEmpty() && new Declarations(first).unestimated().isEmpty())) {
            Problem.apply(Ensemble.medians(draws), first);
            return withDraws(List.of()).run(first, series);
        }
        Problem problem = new Problem(() -> (BayesianFilter) observers.get(), series.prepared);
        Ensemble ensemble = Ensemble.of(problem, draws, 1, progress);
        return new Estimates(new MixedRun(options, series.prepared.datedBy(first))
                .mixed(problem.begun(ensemble.centre()), RunStart.BEGINNING, problem, ensemble));
    }
}
