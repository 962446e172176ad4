package org.episcope.cli;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.Backtest;
import org.episcope.estimation.DataException;
import org.episcope.estimation.DataSet;
import org.episcope.estimation.Forecast;
import org.episcope.estimation.Forecaster;
import org.episcope.estimation.Report;
import org.episcope.estimation.Series;
import org.episcope.estimation.table.Source;
import org.episcope.generator.ModelText;
import org.episcope.generator.Selection;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.Description;
import org.episcope.runtime.Observer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What the commands that forecast with one or more models share. */
abstract class ForecastingCommand extends Subcommand {
    private static final int MOST_MODELS = 20;

    @Parameters(
            arity = "2..*",
            paramLabel = "MODEL... DATA",
            hideParamSyntax = true,
            description =
                    "Model files or names from the catalogue, which are combined; then a table, or - for standard input.")
    private List<String> arguments = new ArrayList<>();

    @Option(names = "--horizon", paramLabel = "N", description = "How many periods ahead.")
    @Nullable
    Integer horizon;

    @Option(
            names = "--target",
            paramLabel = "y,z",
            description = "The outputs, states or derived values to forecast. Default: the outputs.")
    List<String> targets = new ArrayList<>();

    @Option(names = "--samples", paramLabel = "K", description = "Draw whole paths too.")
    int samples;

    @Option(
            names = "--calibrate",
            description = "Correct each forecast by what the table's own earlier forecasts show.")
    boolean calibrate;

    @Option(names = "--observer", paramLabel = "NAME", description = "Default: each model's first.")
    private String observer = "";

    @Mixin
    private Values values = new Values();

    @Mixin
    private DataOptions dataOptions = new DataOptions();

    @Option(names = "--out", paramLabel = "FILE", description = "Write the CSV to a file.")
    @Nullable
    Path out;

    @Option(
            names = "--report",
            paramLabel = "FILE.html",
            description = "Also write a page with the forecast, plots and checks.")
    @Nullable
    Path reportFile;

    /** A model, the table as it reads it, and the options for each series. */
    record Entrant(
            ModelText text, Supplier<Observer> observers, Description description, DataSet data, List<Values> options) {
        BayesianFilter filter(int index, Series series) {
            return (BayesianFilter) options.get(index).configure(observers.get(), series);
        }
    }

    ForecastingCommand(Terminal terminal) {
        super(terminal);
    }

    private String file() {
        return arguments.get(arguments.size() - 1);
    }

    final Forecaster forecaster() {
        if (horizon == null)
            throw new Failure(Failure.BAD_USAGE, "say how many periods ahead to forecast, with --horizon N");
        int periods = horizon;
        return Failure.asUsage(
                () -> new Forecaster(periods).withTargets(Values.names(targets)).withSamples(samples));
    }

    /** Compiles the models, and reads the table for each. */
    final List<Entrant> enter(@Nullable Path otherOutput) {
        if (arguments.size() > MOST_MODELS + 1)
            throw new Failure(Failure.BAD_USAGE, "at most " + MOST_MODELS + " models can be combined");
        Destination.refuseOverlap(
                Stream.concat(values.load(terminal, arguments.toArray(String[]::new)).stream(), dataOptions.files())
                        .toList(),
                out,
                reportFile,
                otherOutput);
        List<ModelText> texts = arguments.subList(0, arguments.size() - 1).stream()
                .map(Catalogue::load)
                .toList();
        List<Supplier<Observer>> makers = texts.stream()
                .map(text -> CompileCache.load(terminal, text, Selection.observer(observer), Observer.class))
                .toList();
        List<Description> all = makers.stream()
                .map(maker -> {
                    Observer sample = maker.get();
                    FitCommand.requireFilter(sample, "a forecast needs the predictions");
                    return sample.description();
                })
                .toList();
        Supplier<Terminal> input = rereadable();
        List<Entrant> entrants = new ArrayList<>();
        for (int m = 0; m < texts.size(); m++) {
            Description description = all.get(m);
            Values own = values.onlyFor(description, all);
            DataSet data = DataOptions.read(
                    Failure.asUsage(() -> dataOptions.reader(description, own, all)),
                    texts.size() > 1 && isStream() ? "-" : file(),
                    m == 0 ? input.get() : input.get().quiet());
            entrants.add(new Entrant(
                    texts.get(m),
                    makers.get(m),
                    description,
                    data,
                    IntStream.range(0, data.size())
                            .mapToObj(index -> own.forSeries(dataOptions.columnsOf(data, index)))
                            .toList()));
        }
        return entrants;
    }

    private boolean isStream() {
        return file().equals("-") || (Files.exists(Path.of(file())) && !Files.isRegularFile(Path.of(file())));
    }

    /** Standard input, or a pipe, can be read only once. */
    private Supplier<Terminal> rereadable() {
        if (arguments.size() == 2 || !isStream()) return () -> terminal;
        try {
            byte[] bytes = (file().equals("-")
                            ? Source.of("standard input", terminal.in())
                            : Source.of(Path.of(file())))
                    .bytes();
            return () -> new Terminal(
                    new ByteArrayInputStream(bytes),
                    terminal.out(),
                    terminal.err(),
                    terminal.cache(),
                    terminal.isInteractive());
        } catch (IOException failure) {
            throw Failure.of("read", file(), failure);
        }
    }

    /**
     * Forecasts one series from its last row with all the models.
     *
     * @throws DataException if its rows cannot be used, or a model cannot follow them
     */
    private Forecast forecast(Forecaster forecaster, List<Entrant> entrants, int index) {
        return Failure.asUsage(() -> Forecast.combine(entrants.stream()
                .map(entrant -> {
                    Series series = entrant.data().seriesToForecast(index);
                    return forecaster
                            .withDraws(entrant.options().get(index).draws(entrant.description()))
                            .forecast(() -> entrant.filter(index, series), series);
                })
                .toList()));
    }

    final Backtest backtest(Forecaster forecaster, List<Entrant> entrants) {
        Backtest backtest = Failure.asUsage(() -> forecaster
                .withProgress(done -> terminal.progress("past forecasts: " + done + " of "
                        + entrants.get(0).data().size() + " series"))
                .backtest(entrants.stream()
                        .map(entrant -> new Forecaster.Contender(
                                entrant.data(),
                                entrant::filter,
                                index -> entrant.options().get(index).draws(entrant.description())))
                        .toList()));
        terminal.clearProgress();
        return calibrate ? backtest.calibrated() : backtest;
    }

    /** A series' forecast, or why it has none. */
    record Outcome(List<String> group, @Nullable Forecast forecast, String failure) {}

    /** Hands over each series' forecast in order, corrected by some past forecasts if those are given. */
    final void forecastAll(
            Forecaster forecaster, List<Entrant> entrants, @Nullable Backtest past, Consumer<Outcome> reader) {
        DataSet data = entrants.get(0).data();
        List<Outcome> held = new ArrayList<>();
        InOrder.run(
                data.size(),
                index -> {
                    try {
                        return new Outcome(data.group(index), forecast(forecaster, entrants, index), "");
                    } catch (DataException failure) {
                        return new Outcome(data.group(index), null, String.valueOf(failure.getMessage()));
                    }
                },
                past == null ? reader : held::add);
        if (past == null) return;
        Iterator<Forecast> corrected = past.calibrate(held.stream()
                        .flatMap(outcome -> Stream.ofNullable(outcome.forecast()))
                        .toList())
                .iterator();
        held.forEach(outcome -> reader.accept(
                outcome.forecast() == null ? outcome : new Outcome(outcome.group(), corrected.next(), "")));
    }

    final @Nullable Report newReport(List<Entrant> entrants) {
        return reportFile == null
                ? null
                : EstimateCommand.newReport(
                                entrants.get(0).description(), entrants.get(0).text(), file())
                        .withCombined(entrants.stream()
                                .map(entrant -> entrant.description().model())
                                .toList());
    }
}
