package org.episcope.cli;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.nio.file.Path;
import org.episcope.generator.Selection;
import org.episcope.runtime.Observer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * A hidden command that compiles a model for the Spark module. That module runs it in a separate process, to keep the
 * generator's libraries off Spark's class path.
 */
@Command(name = "compile", hidden = true, description = "Write a compiled observer as a serialized CompiledClass.")
final class CompileCommand extends Subcommand {
    @Parameters(paramLabel = "MODEL")
    private String model = "";

    @Option(names = "--observer", paramLabel = "NAME")
    private String observer = "";

    @Option(names = "--out", paramLabel = "FILE", required = true)
    private Path out = Path.of("");

    CompileCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    public Integer call() throws IOException {
        try (Destination file = Destination.of(out)) {
            ObjectOutputStream objects = new ObjectOutputStream(file.stream());
            objects.writeObject(
                    CompileCache.load(terminal, Catalogue.load(model), Selection.observer(observer), Observer.class));
            objects.flush();
            file.commit();
        }
        return 0;
    }
}
