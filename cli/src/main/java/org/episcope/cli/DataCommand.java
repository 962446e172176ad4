package org.episcope.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.episcope.generator.Selection;
import org.episcope.runtime.Observer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What the commands that run an observer over a table share. */
abstract class DataCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "MODEL", description = "A model file, or a name from the catalogue.")
    String model = "";

    @Parameters(
            index = "1",
            paramLabel = "DATA",
            description = "A table: text or .xlsx, perhaps packed; - for standard input.")
    String file = "";

    @Option(names = "--observer", paramLabel = "NAME", description = "Default: the model's first.")
    private String observer = "";

    @Mixin
    Values values = new Values();

    @Mixin
    DataOptions dataOptions = new DataOptions();

    @Option(names = "--out", paramLabel = "FILE", description = "Write the CSV to a file.")
    @Nullable
    Path out;

    DataCommand(Terminal terminal) {
        super(terminal);
    }

    /** Reads the file of --parameters, and returns the files that the command must not write over. */
    final List<String> load() {
        return Stream.concat(values.load(terminal, model, file).stream(), dataOptions.files())
                .toList();
    }

    final Supplier<Observer> compile() {
        return CompileCache.load(terminal, Catalogue.load(model), Selection.observer(observer), Observer.class);
    }
}
