package org.episcope.estimation;

import org.episcope.estimation.forecast.Forecast;
import org.episcope.estimation.run.Run;
import org.episcope.estimation.run.RunOptions;
import org.episcope.estimation.run.RunResult;
import org.episcope.estimation.run.RunStart;
import org.episcope.estimation.run.UndefinedValues;
import org.episcope.estimation.series.PreparedSeries;
import org.episcope.runtime.Observer;

/** Runs an observer over a series. It is immutable, and serves any number of threads. */
public final class Estimator {
    private static final int LONGEST_FORECAST = 100_000;

    final RunOptions options;

    /** Starts with neither smoothing nor a forecast. */
    public Estimator() {
        this(new RunOptions(false, 0));
    }

    private Estimator(RunOptions options) {
        this.options = options;
    }

    /** Returns an estimator whose estimates use the later rows too. It takes filters only. */
    public Estimator withSmoothing() {
        return new Estimator(new RunOptions(true, options.forecastPeriods()));
    }

    /** Returns an estimator that goes on for some periods after the last row. */
    public Estimator withForecast(int periods) {
        if (periods < 0 || periods > LONGEST_FORECAST)
            throw new IllegalArgumentException("a forecast takes from 0 to " + LONGEST_FORECAST + " periods");
        return new Estimator(new RunOptions(options.smooths(), periods));
    }

    /**
     * Starts the observer afresh, gives it every row, and leaves it at the last. If it cannot go on, the result says why
     * and keeps the rows so far. The parameters and inputs that the series gives stay set, so a table with other columns needs
     * a new observer.
     *
     * @throws IllegalArgumentException if the series was read for other outputs or inputs, or if its parameters or the
     *     starting values are outside their ranges
     */
    public Estimates run(Observer observer, Series series) {
        series.prepared.requireSuits(observer.description());
        series.prepared.begin(observer);
        return run(observer, series.prepared, RunStart.BEGINNING);
    }

    Estimates run(Observer observer, PreparedSeries series, RunStart start) {
        RunResult result = new Run(options, observer, series).from(start);
        new Forecast(observer, result).extend(series, options.forecastPeriods());
        UndefinedValues.blank(result);
        return new Estimates(result);
    }
}
