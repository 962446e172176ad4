package org.episcope.estimation;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.episcope.estimation.Settings.Option;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.Description;
import org.episcope.runtime.internal.model.Declarations;
import org.jspecify.annotations.Nullable;

/** The command {@code fit}. */
final class FitJob {
    private final Job job;
    private final JobModel model;
    private final List<String> named;
    private final List<String> shared;
    private final List<String> derived;
    private final Set<String> withPrior;

    /** A series' fit, or why it has none. */
    private record Outcome(int index, @Nullable Fit fit, List<String> warnings, String failure) {}

    /** Throws if the settings do not suit the model. The constructor makes the checks. */
    static void check(Job job) {
        var unused = new FitJob(job);
    }

    FitJob(Job job) {
        this.job = job;
        model = job.models.get(0);
        model.requireFilter("a fit needs the likelihood");
        Description names = model.description();
        List<String> known = Stream.concat(names.parameters().stream(), names.states().stream())
                .toList();
        withPrior = new Declarations(model.sample()).priors().keySet();
        shared = Assignments.expand(job.settings.names(Option.SHARED), known);
        derived = Assignments.expand(job.settings.names(Option.ALSO), names.derived());
        // Without --unknown, if the settings already give a value to every parameter that has a prior, the values in
        // the file of --parameters are fitted again, starting from those values.
        boolean refits = !job.settings.has(Option.UNKNOWN)
                && model.values().namesSet(names).containsAll(withPrior);
        named = refits
                ? model.values().namesFitted(names)
                : Assignments.expand(job.settings.names(Option.UNKNOWN), known);
        if (named.isEmpty() && shared.isEmpty() && withPrior.isEmpty())
            throw new IllegalArgumentException(
                    "no parameter has a prior, so name the parameters to fit with --unknown p,q");
    }

    Fit of(DataSet data, int index) {
        return of(data, index, data.correctedSeries(index));
    }

    private Fit of(DataSet data, int index, Series series) {
        ModelValues own = model.values().of(data, index);
        return Fitter.of(its -> (BayesianFilter) own.apply(model.observers().get(), its), job.runsOf("fitting", data))
                .withDerived(derived)
                .fit(series, named);
    }

    Job.Tally write(DataSet data, Rows rows, @Nullable Rows draws) {
        if (draws != null && (named.isEmpty() ? withPrior.isEmpty() : Collections.disjoint(named, withPrior)))
            throw new IllegalArgumentException(
                    "--draws needs a posterior, so give the unknowns priors, such as `~ lognormal(0.5)`");
        if (!shared.isEmpty() && data.groupColumns().isEmpty())
            throw new IllegalArgumentException("--shared needs several series; give --by or --each-column");
        FitResults results = new FitResults(job.messages, data, shared, rows, draws);
        if (shared.isEmpty())
            InOrder.run(
                    data.size(),
                    index -> alone(data, index),
                    one -> results.take(one.index(), one.fit(), one.warnings(), one.failure()));
        else together(data, results);
        return results.finish();
    }

    private Outcome alone(DataSet data, int index) {
        try {
            Series series = data.correctedSeries(index);
            return new Outcome(index, of(data, index, series), series.warnings(), "");
        } catch (DataException failure) {
            return new Outcome(index, null, List.of(), String.valueOf(failure.getMessage()));
        }
    }

    private void together(DataSet data, FitResults results) {
        Map<Series, ModelValues> options = new LinkedHashMap<>();
        List<Integer> indices = new ArrayList<>();
        for (int index = 0; index < data.size(); index++) {
            try {
                options.put(data.correctedSeries(index), model.values().of(data, index));
                indices.add(index);
            } catch (DataException failure) {
                results.take(index, null, List.of(), String.valueOf(failure.getMessage()));
            }
        }
        if (indices.isEmpty()) return;
        List<Series> all = List.copyOf(options.keySet());
        Function<Series, BayesianFilter> filters =
                series -> (BayesianFilter) Objects.requireNonNull(options.get(series))
                        .apply(model.observers().get(), series);
        List<String> own = named.isEmpty() ? new Declarations(filters.apply(all.get(0))).unestimated() : named;
        // A shared name is an unknown, whether or not --unknown repeats it.
        List<Fit> fits = Fitter.of(filters, runs -> {
                    if (runs % 20 == 0) job.messages.progress("fitting: " + runs + " runs of the filter");
                })
                .withDerived(derived)
                .fit(
                        all,
                        Stream.concat(own.stream(), shared.stream()).distinct().toList(),
                        shared);
        for (int k = 0; k < fits.size(); k++)
            results.take(indices.get(k), fits.get(k), all.get(k).warnings(), "");
    }
}
