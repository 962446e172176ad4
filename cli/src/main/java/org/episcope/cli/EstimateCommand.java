package org.episcope.cli;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.episcope.estimation.DataException;
import org.episcope.estimation.DataReader;
import org.episcope.estimation.DataSet;
import org.episcope.estimation.Estimates;
import org.episcope.estimation.Estimator;
import org.episcope.estimation.Report;
import org.episcope.estimation.SavedRuns;
import org.episcope.estimation.Series;
import org.episcope.estimation.run.Run;
import org.episcope.generator.ModelText;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.Description;
import org.episcope.runtime.IntervalObserver;
import org.episcope.runtime.Observer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "estimate", description = "Run an observer over reported data, and print its estimates as CSV.")
final class EstimateCommand extends DataCommand {
    @Option(names = "--smooth", description = "Use the later rows too, for a filter.")
    private boolean smooth;

    @Option(names = "--forecast", paramLabel = "N", description = "Go on for N more periods.")
    private int forecast;

    @Option(
            names = "--state",
            paramLabel = "FILE",
            description = "Resume from the observers saved in this file, print the new rows, and save again.")
    private @Nullable Path state;

    @Option(names = "--report", paramLabel = "FILE.html", description = "Also write a page with plots and checks.")
    private @Nullable Path reportFile;

    EstimateCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    public Integer call() {
        Destination.refuseOverlap(load(), out, reportFile, state);
        if (smooth && state != null)
            throw new Failure(Failure.BAD_USAGE, "--smooth changes earlier rows, so it cannot go with --state");
        Estimator estimator = Failure.asUsage(
                () -> (smooth ? new Estimator().withSmoothing() : new Estimator()).withForecast(forecast));
        StateLock lock = state == null ? null : StateLock.take(state);
        try (lock) {
            return estimate(estimator);
        }
    }

    private int estimate(Estimator estimator) {
        Supplier<Observer> observers = compile();
        Observer sample = observers.get();
        Description description = sample.description();
        if (smooth) Failure.asUsage(() -> Run.smoothing(sample));
        DataReader reader = Failure.asUsage(() -> dataOptions.reader(description, values));

        SavedRuns saved = state == null ? null : loadState(state);
        DataSet data = DataOptions.read(reader, file, terminal);
        Report report = reportFile == null ? null : newReport(description, Catalogue.load(model), file);
        try (Destination rows = Destination.of(out, terminal);
                Destination page = reportFile == null ? null : Destination.of(reportFile);
                Destination resumable = state == null ? null : Destination.of(state)) {
            Results results = new Results(terminal, data, rows, report);
            InOrder.run(
                    data.size(), index -> run(estimator, observers, description, data, index, saved), results::take);
            // An interval observer's rows up to a contradiction are still guaranteed, and are kept.
            boolean isWorthKeeping =
                    results.anySucceeded() || (results.hasRows() && sample instanceof IntervalObserver);
            if (isWorthKeeping || !rows.isFile()) rows.commit();
            if (isWorthKeeping && page != null && report != null)
                page.write(report.html()).commit();
            if (results.anySucceeded() && resumable != null && saved != null)
                resumable.write(saved.toBytes()).commit();
            int status = results.finish();
            if (isWorthKeeping && page != null) terminal.note("wrote " + reportFile);
            return status;
        }
    }

    private static SavedRuns loadState(Path file) {
        try {
            return Files.exists(file)
                    ? SavedRuns.fromBytes(Files.readAllBytes(file), file.toString())
                    : new SavedRuns();
        } catch (IOException failure) {
            throw Failure.of("read", file, failure);
        }
    }

    private Results.Result run(
            Estimator estimator,
            Supplier<Observer> observers,
            Description description,
            DataSet data,
            int index,
            @Nullable SavedRuns saved) {
        List<String> group = data.group(index);
        Values own = values.forSeries(dataOptions.columnsOf(data, index));
        Function<Series, Observer> configured = series -> own.configure(observers.get(), series);
        try {
            Estimates estimates = Failure.asUsage(() -> {
                Estimator mixing = estimator.withDraws(own.draws(description)).withProgress(runs -> {
                    if (runs % 50 == 0 && data.size() == 1)
                        terminal.progress("learning the priors: " + runs + " runs of the filter");
                });
                boolean isCorrected = saved == null && observers.get() instanceof BayesianFilter;
                if (!isCorrected && index == 0 && !data.publications().isEmpty())
                    terminal.note(
                            "the counts are taken as they were published; only a filter that runs without --state allows for their reporting delay");
                if (saved != null) return saved.resume(mixing, data, index, configured);
                Series series = isCorrected ? data.correctedSeries(index) : data.series(index);
                return mixing.run(() -> configured.apply(series), series);
            });
            boolean isKept =
                    data.size() == 1 || estimates.failure().isEmpty() || observers.get() instanceof IntervalObserver;
            return new Results.Result(
                    group,
                    estimates,
                    (isKept ? estimates.csvRows(group) : "").getBytes(StandardCharsets.UTF_8),
                    estimates.failure());
        } catch (DataException failure) {
            return new Results.Result(group, null, new byte[0], Optional.of(String.valueOf(failure.getMessage())));
        }
    }

    static Report newReport(Description description, ModelText model, String file) {
        return new Report(
                        description,
                        file.equals("-")
                                ? "standard input"
                                : String.valueOf(Path.of(file).getFileName()))
                .withModel(model.text());
    }
}
