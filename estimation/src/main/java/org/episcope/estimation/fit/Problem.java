package org.episcope.estimation.fit;

import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.episcope.estimation.series.PreparedSeries;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.Configurable;
import org.episcope.runtime.Description;
import org.episcope.runtime.ParticleFilter;

/**
 * One series to fit, with a supplier of new filters for it. Each filter comes configured with the known values, and
 * with initial estimates of the unknowns.
 */
public record Problem(Supplier<? extends BayesianFilter> filters, PreparedSeries series) {
    /** Returns a new filter that has the series' parameters. */
    public BayesianFilter filter() {
        BayesianFilter filter = filters.get();
        series.requireSuits(filter.description());
        if (!series.parameters().isEmpty()) filter.set(series.parameters());
        return filter;
    }

    /**
     * Returns a new filter that has the given parameters and initial states, and is started at the beginning of the
     * series.
     */
    public BayesianFilter begun(Map<String, Double> values) {
        return begun(filters.get(), values);
    }

    /** Restarts a filter from a finished run, with new values for the parameters that were set in that run. */
    BayesianFilter begunAgain(BayesianFilter used, Map<String, Double> values) {
        used.start(series.start());
        return begun(used, values);
    }

    private BayesianFilter begun(BayesianFilter filter, Map<String, Double> values) {
        Map<String, Double> all = new HashMap<>(series.parameters());
        all.putAll(values);
        apply(all, filter);
        series.begin(filter);
        return filter;
    }

    /** Sets the parameters and initial states among {@code values}, and ignores the derived quantities. */
    public static void apply(Map<String, Double> values, Configurable target) {
        Description names = target.description();
        Map<String, Double> parameters = new HashMap<>(values);
        parameters
                .keySet()
                .removeIf(
                        name -> names.states().contains(name) || names.derived().contains(name));
        if (!parameters.isEmpty()) target.set(parameters);
        values.forEach((name, value) -> {
            if (names.states().contains(name)) target.setInitial(name, value);
        });
    }

    /**
     * Throws if the supplier returns the same filter twice, because evaluations that shared a filter would corrupt each
     * other.
     */
    public void requireNewFilters() {
        Set<Object> made = Collections.newSetFromMap(new IdentityHashMap<>());
        made.add(filters.get());
        if (!made.add(filters.get()))
            throw new IllegalArgumentException(
                    "the supplier must return a new filter each time, as `MyFilter::new` does, but it returned one twice");
    }

    /** Returns a hash of the series' values. */
    int fingerprint() {
        return series.steps().stream()
                .mapToInt(step -> Arrays.hashCode(step.values()))
                .reduce(0, (hash, next) -> 31 * hash + next);
    }

    /**
     * Returns a measure of the work in one filter run, which determines how many runs fit in the computing budget. It
     * is not a timing, so it is the same on every machine.
     */
    double cost() {
        BayesianFilter filter = filters.get();
        Description names = filter.description().expanded();
        int variables = names.estimates().size()
                - names.derived().size()
                + names.outputs().size();
        // Before the first update, the effective sample size equals the number of particles.
        double perVariable = filter instanceof ParticleFilter random
                ? random.statistic(ParticleFilter.Statistic.EFFECTIVE_PARTICLES)
                : variables;
        return series.steps().size() * (20.0 + variables * perVariable);
    }
}
