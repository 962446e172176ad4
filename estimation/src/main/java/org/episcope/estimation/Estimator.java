package org.episcope.estimation;

import org.episcope.runtime.Observer;

/** Runs an observer over a series. It is immutable, and serves any number of threads. */
public final class Estimator {
    private static final int LONGEST_FORECAST = 100_000;

    final boolean smooths;
    final int forecast;

    /** Starts with neither smoothing nor a forecast. */
    public Estimator() {
        this(false, 0);
    }

    private Estimator(boolean smooths, int forecast) {
        this.smooths = smooths;
        this.forecast = forecast;
    }

    /** Returns an estimator whose estimates use the later rows too. It takes filters only. */
    public Estimator withSmoothing() {
        return new Estimator(true, forecast);
    }

    /** Returns an estimator that goes on for some periods after the last row. */
    public Estimator withForecast(int periods) {
        if (periods < 0 || periods > LONGEST_FORECAST)
            throw new IllegalArgumentException("a forecast takes from 0 to " + LONGEST_FORECAST + " periods");
        return new Estimator(smooths, periods);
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
        series.requireSuits(observer.description());
        series.begin(observer);
        return new Run(this, observer, series).over(0, Double.NEGATIVE_INFINITY);
    }
}
