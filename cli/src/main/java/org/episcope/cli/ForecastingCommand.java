package org.episcope.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The base class of the commands that forecast with one or more models. */
abstract class ForecastingCommand extends TableCommand {

    @Parameters(
            arity = "1..*",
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
            description = "Recalibrate the forecasts with the errors of earlier forecasts of the same table.")
    boolean calibrate;

    @Option(
            names = "--report",
            paramLabel = "FILE.html",
            description = "Also write a page with the forecast, plots and checks.")
    @Nullable
    Path reportFile;

    ForecastingCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    final List<String> arguments() {
        if (arguments.size() < 2)
            throw new Failure(Failure.BAD_USAGE, "give one or more models, and then the table: MODEL... DATA");
        return arguments;
    }
}
