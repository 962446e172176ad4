package org.episcope.estimation;

import java.util.List;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.episcope.estimation.fit.FitOptions;
import org.episcope.estimation.fit.Fitting;
import org.episcope.estimation.fit.Problem;
import org.episcope.estimation.fit.SharedFit;
import org.episcope.estimation.run.Interrupts;
import org.episcope.runtime.BayesianFilter;

/** Fits parameters and starting values by the likelihood of a filter. The same call always gives the same result. If the calling thread is interrupted, a fit ends with a {@link java.util.concurrent.CancellationException}. */
public final class Fitter {
    private final Function<Series, ? extends BayesianFilter> filters;
    private final IntConsumer progress;
    private final List<String> derived;

    /**
     * Creates a fitter from a supplier of new filters. Each filter must be configured with the known values, and with
     * initial estimates of the unknown ones.
     */
    public Fitter(Supplier<? extends BayesianFilter> filters) {
        this(filters, runs -> {});
    }

    /**
     * Creates a fitter that reports the number of filter runs so far to a listener. The supplier and the listener are
     * both called from several threads.
     */
    public Fitter(Supplier<? extends BayesianFilter> filters, IntConsumer progress) {
        this(series -> filters.get(), progress, List.of());
    }

    private Fitter(Function<Series, ? extends BayesianFilter> filters, IntConsumer progress, List<String> derived) {
        this.filters = filters;
        this.progress = progress;
        this.derived = derived;
    }

    /**
     * Returns a fitter that creates its filters with a function of the series, so that each series can be configured
     * differently.
     */
    public static Fitter of(Function<Series, ? extends BayesianFilter> filters, IntConsumer progress) {
        return new Fitter(filters, progress, List.of());
    }

    /** Returns a fitter that also reports the named derived values, such as R0, evaluated at the start time. */
    public Fitter withDerived(List<String> names) {
        return new Fitter(filters, progress, List.copyOf(names));
    }

    /**
     * Fits the named parameters and starting values of states, within their ranges. If any of them has a prior, the
     * result is a posterior. If no names are given, the unknowns are all the parameters that have a prior and were not
     * set.
     *
     * @throws DataException if the series has no values, or the likelihood cannot be computed at any point that is
     *     tried
     * @throws IllegalArgumentException if the supplier returns the same filter twice
     */
    public Fit fit(Series series, List<String> names) {
        return Fitting.fit(new FitOptions(names, derived, Interrupts.watching(progress)), List.of(problem(series)));
    }

    /**
     * Fits several series jointly, with the {@code shared} unknowns common to all. The time taken is linear in the
     * number of series.
     *
     * @return a fit for each series, which includes the shared values and the joint log-likelihood of all series
     */
    public List<Fit> fit(List<Series> series, List<String> names, List<String> shared) {
        if (series.isEmpty()) throw new IllegalArgumentException("there is no series to fit");
        return SharedFit.fit(
                new FitOptions(names, derived, Interrupts.watching(progress)),
                series.stream().map(this::problem).toList(),
                shared);
    }

    private Problem problem(Series series) {
        return new Problem(() -> filters.apply(series), series.prepared);
    }
}
