package org.episcope.estimation;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.episcope.estimation.Settings.Option;
import org.episcope.estimation.run.Run;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.IntervalObserver;
import org.episcope.runtime.Observer;
import org.jspecify.annotations.Nullable;

/** The command {@code estimate}. */
final class EstimateJob {
    private final Job job;
    private final JobModel model;
    private final Estimator estimator;

    /** Throws if the settings do not suit the model. The constructor makes the checks. */
    static void check(Job job) {
        var unused = new EstimateJob(job);
    }

    EstimateJob(Job job) {
        this.job = job;
        model = job.models.get(0);
        boolean smooths = job.settings.has(Option.SMOOTH);
        estimator = (smooths ? new Estimator().withSmoothing() : new Estimator())
                .withForecast(job.settings.count(Option.FORECAST, 0));
        if (smooths) Run.smoothing(model.sample());
    }

    private boolean correctsDelay(@Nullable SavedRuns saved) {
        return saved == null && model.sample() instanceof BayesianFilter;
    }

    Estimates of(DataSet data, int index, @Nullable SavedRuns saved) {
        ModelValues own = model.values().of(data, index);
        Function<Series, Observer> configured =
                series -> own.configure(model.observers().get(), series);
        Estimator mixing = estimator
                .withDraws(own.draws(model.description()))
                .withProgress(job.runsOf("sampling the posterior", data));
        if (saved != null) return saved.resume(mixing, data, index, configured);
        Series series = correctsDelay(saved) ? data.correctedSeries(index) : data.series(index);
        return mixing.run(() -> configured.apply(series), series);
    }

    /**
     * Returns whether to write a series' rows. In a table of several series, the rows of one that failed are dropped,
     * except those of an interval observer, whose bounds up to the failure are still guaranteed.
     */
    boolean keepsRows(Estimates estimates, boolean isAlone) {
        return isAlone || estimates.failure().isEmpty() || model.sample() instanceof IntervalObserver;
    }

    Job.Tally write(DataSet data, Rows rows, @Nullable Report report, @Nullable SavedRuns saved) {
        if (!correctsDelay(saved) && !data.publications().isEmpty())
            job.messages.note(
                    "the counts are taken as they were published; only a filter that runs without --state allows for their reporting delay");
        EstimateResults results = new EstimateResults(job.messages, data, rows, report);
        InOrder.run(data.size(), index -> result(data, index, saved), results::take);
        return results.finish();
    }

    private EstimateResults.Result result(DataSet data, int index, @Nullable SavedRuns saved) {
        List<String> group = data.group(index);
        try {
            Estimates estimates = of(data, index, saved);
            String csv = keepsRows(estimates, data.size() == 1) ? estimates.csvRows(group) : "";
            return new EstimateResults.Result(
                    group, estimates, csv.getBytes(StandardCharsets.UTF_8), estimates.failure());
        } catch (DataException failure) {
            return new EstimateResults.Result(
                    group, null, new byte[0], Optional.of(String.valueOf(failure.getMessage())));
        }
    }
}
