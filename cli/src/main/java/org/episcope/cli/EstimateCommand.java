package org.episcope.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.episcope.estimation.DataException;
import org.episcope.estimation.DataReader;
import org.episcope.estimation.DataSet;
import org.episcope.estimation.Estimates;
import org.episcope.estimation.Estimator;
import org.episcope.estimation.Series;
import org.episcope.estimation.table.Text;
import org.episcope.generator.Selection;
import org.episcope.runtime.Description;
import org.episcope.runtime.Observer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "estimate", description = "Run an observer over reported data, and print its estimates as CSV.")
final class EstimateCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "MODEL", description = "A model file, or a name from the catalogue.")
    private String model = "";

    @Parameters(index = "1", paramLabel = "DATA", description = "A table: text or .xlsx; - for standard input.")
    private String file = "";

    @Option(names = "--observer", paramLabel = "NAME", description = "Default: the model's first.")
    private String observer = "";

    @Mixin
    private Values values = new Values();

    @Mixin
    private DataOptions dataOptions = new DataOptions();

    @Option(names = "--by", paramLabel = "COL", description = "One run for each value of this column.")
    private List<String> by = new ArrayList<>();

    @Option(names = "--each-column", description = "One run for each column of numbers.")
    private boolean eachColumn;

    @Option(names = "--out", paramLabel = "FILE", description = "Write the CSV to a file.")
    private @Nullable Path out;

    private int finished;
    private int failed;
    private boolean hasRows;

    /** What became of one series. */
    private record Result(String name, String csv, List<String> warnings, Optional<String> failure) {}

    EstimateCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    public Integer call() {
        Destination.refuseOverlap(List.of(model, file), out);
        Supplier<Observer> observers =
                CompileCache.load(terminal, Catalogue.load(model), Selection.observer(observer), Observer.class);
        Description description = observers.get().description();
        DataReader reader = Failure.asUsage(() -> dataOptions.reader(description, values));
        by.forEach(reader::by);
        if (eachColumn) reader.eachColumn();
        DataSet data = DataOptions.read(reader, file, terminal);
        try (Destination destination = Destination.of(out, terminal)) {
            InOrder.run(
                    data.size(),
                    index -> run(observers, data, index),
                    result -> receive(result, data, description, destination));
            terminal.clearProgress();
            if (hasRows
                    && (!destination.isFile()
                            || failed < data.size()
                            || description.kind().equals("interval"))) destination.commit();
        }
        if (failed > 0 && data.size() > 1) terminal.note("error: " + failed + " of " + data.size() + " series failed");
        return failed > 0 ? Failure.BAD_INPUT : 0;
    }

    private Result run(Supplier<Observer> observers, DataSet data, int index) {
        String name = data.groupColumns().isEmpty() ? "" : Text.quote(data.group(index)) + ": ";
        try {
            Series series = Failure.asUsage(() -> data.series(index));
            Estimates estimates = values.run(observers.get(), series, ready -> new Estimator().run(ready, series));
            return new Result(name, estimates.csvRows(data.group(index)), estimates.warnings(), estimates.failure());
        } catch (DataException failure) {
            return new Result(name, "", List.of(), Optional.of(String.valueOf(failure.getMessage())));
        }
    }

    private void receive(Result result, DataSet data, Description description, Destination destination) {
        if (!hasRows && !result.csv().isEmpty()) {
            destination.write(Estimates.csvHeader(description, data.groupColumns()));
            hasRows = true;
        }
        destination.write(result.csv());
        result.warnings().forEach(warning -> terminal.warn(result.name() + warning));
        result.failure().ifPresent(failure -> {
            terminal.note("error: " + result.name() + failure);
            failed++;
        });
        if (data.size() > 1) terminal.progress(++finished + " of " + data.size() + " series");
    }
}
