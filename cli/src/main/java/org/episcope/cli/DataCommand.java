package org.episcope.cli;

import java.util.List;
import picocli.CommandLine.Parameters;

/** The base class of the commands that run one model over a table. */
abstract class DataCommand extends TableCommand {
    @Parameters(index = "0", paramLabel = "MODEL", description = "A model file, or a name from the catalogue.")
    private String model = "";

    @Parameters(
            index = "1",
            paramLabel = "DATA",
            description = "A table as text, .xlsx or Parquet, perhaps compressed; - for standard input.")
    private String file = "";

    DataCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    final List<String> arguments() {
        return List.of(model, file);
    }
}
