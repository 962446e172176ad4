package org.episcope.estimation;

import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.episcope.estimation.fit.FitOptions;
import org.episcope.estimation.fit.MaximumLikelihood;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.KalmanFilter;

/** Fits parameters and starting values by the likelihood of a filter. The same call always gives the same result. */
public final class Fitter {
    private final Supplier<? extends BayesianFilter> filters;
    private final IntConsumer progress;

    /** Takes a maker of filters, each configured with the known values and the first guesses of the unknown ones. */
    public Fitter(Supplier<? extends KalmanFilter> filters) {
        this(filters, runs -> {});
    }

    /** Also takes a listener for the number of runs so far. Both are called from several threads. */
    public Fitter(Supplier<? extends KalmanFilter> filters, IntConsumer progress) {
        this(progress, filters);
    }

    private Fitter(IntConsumer progress, Supplier<? extends BayesianFilter> filters) {
        this.filters = filters;
        this.progress = progress;
    }

    /** Returns a fitter as the constructors do, for any observer that gives a likelihood. */
    public static Fitter of(Supplier<? extends BayesianFilter> filters, IntConsumer progress) {
        return new Fitter(progress, filters);
    }

    /**
     * Fits some parameters and states' starting values, within their ranges.
     *
     * @throws DataException if the series has no values, or no trial gives them a likelihood
     */
    public Fit fit(Series series, List<String> names) {
        return MaximumLikelihood.fit(new FitOptions(names, progress), filters, series.prepared);
    }
}
