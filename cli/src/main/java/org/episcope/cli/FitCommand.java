package org.episcope.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.episcope.estimation.DataReader;
import org.episcope.estimation.DataSet;
import org.episcope.estimation.Fit;
import org.episcope.estimation.Fitter;
import org.episcope.estimation.Series;
import org.episcope.estimation.text.Decimals;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.Description;
import org.episcope.runtime.Observer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "fit", description = "Fit parameters and starting values by maximum likelihood, with 95%% intervals.")
final class FitCommand extends DataCommand {
    @Option(
            names = "--unknown",
            paramLabel = "p,q",
            required = true,
            description = "The parameters, and states' starting values, to fit.")
    private List<String> unknown = new ArrayList<>();

    FitCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    public Integer call() {
        Destination.refuseOverlap(load(), out);
        Supplier<Observer> observers = compile();
        Description description = observers.get().description();
        if (!(observers.get() instanceof BayesianFilter)) {
            throw new Failure(
                    Failure.BAD_USAGE,
                    "a fit needs the likelihood of a filter, such as an `ekf`, and `" + description.observer()
                            + "` is of kind `" + description.kind() + "`; choose another with --observer");
        }
        List<String> known = Stream.concat(description.parameters().stream(), description.states().stream())
                .toList();
        List<String> names = Values.names(unknown).stream()
                .flatMap(name -> Values.expand(name, known).stream())
                .toList();
        DataReader reader = Failure.asUsage(() -> dataOptions.reader(description, values));
        names.forEach(reader::ignoreColumnFor);
        DataSet data = DataOptions.read(reader, file, terminal);
        try (Destination destination = Destination.of(out, terminal)) {
            Fit fit = Failure.asUsage(() -> {
                Series series = data.series(0);
                series.warnings().forEach(terminal::warn);
                return Fitter.of(() -> (BayesianFilter) values.apply(observers.get(), series), runs -> {
                            if (runs % 20 == 0) terminal.progress("fitting: " + runs + " runs of the filter");
                        })
                        .fit(series, names);
            });
            terminal.note("log-likelihood " + Decimals.text(fit.logLikelihood()));
            fit.warnings().forEach(terminal::warn);
            destination.write(fit.csv()).commit();
        }
        return 0;
    }
}
