package org.episcope.estimation;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.episcope.estimation.Settings.Option;
import org.episcope.estimation.table.Source;
import org.episcope.runtime.Description;
import org.episcope.runtime.Observer;
import org.jspecify.annotations.Nullable;

/**
 * Runs the commands {@code estimate}, {@code fit}, {@code forecast} and {@code backtest} from Java, with the same
 * settings and the same results. A job is immutable and thread-safe. An invalid setting throws
 * {@link IllegalArgumentException}, and data that cannot be used throw {@link DataException}. If the calling thread is
 * interrupted, the work ends with a {@link java.util.concurrent.CancellationException}.
 *
 * <pre>{@code
 * Job job = new Job(Settings.of("--by", "town", "--smooth"), RtFilter::new);
 * DataSet data = job.read(Path.of("cases.csv"));
 * Estimates first = job.estimate(data, 0);
 * }</pre>
 */
@SuppressWarnings("exports") // Callers need not have the nullness annotations.
public final class Job {
    final Settings settings;
    final List<JobModel> models;
    final Messages messages;

    /** The commands that run a model over a table. */
    public enum Command {
        ESTIMATE,
        FIT,
        FORECAST,
        BACKTEST
    }

    /**
     * The numbers of series in a table that succeeded and that failed.
     *
     * @param hasRows whether any output was written, which can be true even if every series failed partway
     */
    public record Tally(int succeeded, int failed, boolean hasRows) {
        static Tally reported(int series, int failed, boolean hasRows, Messages messages) {
            if (failed > 0 && series > 1) messages.error(failed + " of " + series + " series failed");
            return new Tally(series - failed, failed, hasRows);
        }
    }

    /** A file for a forecast hub: where the hub expects it, and its text. */
    public record Submission(Path file, String csv, Tally tally) {}

    /**
     * Creates a job from a supplier of new observers, such as {@code SeirFilter::new}. Any parameter files that the
     * settings name are read now.
     */
    public Job(Settings settings, Supplier<? extends Observer> observers) {
        this(settings, List.of(observers));
    }

    /** Creates a job for several models, whose forecasts are combined. Estimates and fits use only the first model. */
    public Job(Settings settings, List<? extends Supplier<? extends Observer>> models) {
        this(settings, JobModel.all(settings, models), Messages.NONE);
    }

    Job(Settings settings, List<JobModel> models, Messages messages) {
        this.settings = settings;
        this.models = models;
        this.messages = messages;
    }

    /**
     * Returns a job that sends messages to a listener: how each table was read, the progress of the work, and the
     * notes, warnings and errors of the {@code write} methods.
     */
    public Job withMessages(Messages listener) {
        return new Job(settings, models, listener);
    }

    /** Returns the description of the first model, which lists its states, parameters and outputs. */
    public Description description() {
        return models.get(0).description();
    }

    /**
     * Checks that the settings and models suit a command, before any data are read, and throws if not. Returns this
     * job.
     */
    public Job checkedFor(Command command) {
        switch (command) {
            case ESTIMATE -> EstimateJob.check(this);
            case FIT -> FitJob.check(this);
            case FORECAST, BACKTEST -> new ForecastJob(this).check();
        }
        models.forEach(model -> model.reader(settings));
        return this;
    }

    /** Reads a table for the models. */
    public DataSet read(Path file) {
        try {
            return told(read(Source.of(file)));
        } catch (IOException failure) {
            throw Assignments.unreadable(file.toString(), failure);
        }
    }

    /** Reads a stream to its end; {@code name} is what messages call it. */
    public DataSet read(InputStream in, String name) {
        try {
            return told(read(Source.of(name, in)));
        } catch (IOException failure) {
            throw Assignments.unreadable(name, failure);
        }
    }

    DataSet read(Source source) throws IOException {
        List<DataSet> all = new ArrayList<>();
        for (JobModel model : models) all.add(model.reader(settings).read(source));
        all.get(0).ofOtherModels = List.copyOf(all.subList(1, all.size()));
        return all.get(0);
    }

    private DataSet told(DataSet data) {
        messages.note(data.summary());
        data.warnings().forEach(messages::warn);
        return data;
    }

    /** Returns the estimates of one series. */
    public Estimates estimate(DataSet data, int series) {
        return new EstimateJob(this).of(data, series, null);
    }

    /** Returns the fit of one series by itself. */
    public Fit fit(DataSet data, int series) {
        if (settings.has(Option.SHARED))
            throw new IllegalArgumentException("--shared needs all series at once, so use writeFits or a Fitter");
        return new FitJob(this).of(data, series);
    }

    /** Returns the forecast of one series, by all the models together. */
    public Forecast forecast(DataSet data, int series) {
        if (settings.has(Option.CALIBRATE))
            throw new IllegalArgumentException("--calibrate needs all series at once, so use writeForecasts");
        return new ForecastJob(this).of(data, series);
    }

    /** Returns the forecasts that would have been made in the past of every series, with their scores. */
    public Backtest backtest(DataSet data) {
        return new ForecastJob(this).backtest(data);
    }

    /**
     * Writes the estimates of every series as CSV, using all cores. If one series fails, the others still run.
     *
     * @param report the report to add each series to, or null
     * @param saved the saved observers of an earlier run, which are resumed and updated; null to start from the first
     *     row
     */
    public Tally writeEstimates(DataSet data, OutputStream csv, @Nullable Report report, @Nullable SavedRuns saved) {
        return new EstimateJob(this).write(data, new Rows(csv), report, saved);
    }

    /** Writes the fits of every series as CSV, and the draws of their posteriors too unless that stream is null. */
    public Tally writeFits(DataSet data, OutputStream csv, @Nullable OutputStream draws) {
        return new FitJob(this).write(data, new Rows(csv), draws == null ? null : new Rows(draws));
    }

    /** Writes the forecasts of every series as CSV, and adds them to a report unless that is null. */
    public Tally writeForecasts(DataSet data, OutputStream csv, @Nullable Report report) {
        return new ForecastJob(this).write(data, new Rows(csv), report);
    }

    /** Makes the file for the forecast hub of {@code --hub}, and adds the forecasts to a report unless that is null. */
    public Submission submission(DataSet data, @Nullable Report report) {
        return ForecastJob.submission(this, data, report);
    }

    /** Adds each series' latest forecast to a report, beside its scores in a backtest. */
    public void report(DataSet data, Backtest backtest, Report report) {
        new ForecastJob(this).report(data, backtest, report);
    }

    /**
     * Returns a listener that reports the number of filter runs as progress. It is silent if the table has several
     * series.
     */
    IntConsumer runsOf(String work, DataSet data) {
        return runs -> {
            if (runs % 20 == 0 && data.size() == 1) messages.progress(work + ": " + runs + " runs of the filter");
        };
    }
}
