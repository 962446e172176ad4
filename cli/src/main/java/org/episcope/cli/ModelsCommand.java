package org.episcope.cli;

import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "models", description = "List the catalogue, or print one model to start from.")
final class ModelsCommand extends Subcommand {
    @Parameters(paramLabel = "NAME", arity = "0..1", description = "The model to print.")
    private @Nullable String name;

    ModelsCommand(Terminal terminal) {
        super(terminal);
    }

    @Override
    public Integer call() {
        print(
                name != null
                        ? Catalogue.named(name).text()
                        : Catalogue.names().stream()
                                .map(each -> String.format(
                                        Locale.ROOT,
                                        "%-18s %s\n",
                                        each,
                                        Catalogue.named(each)
                                                .text()
                                                .lines()
                                                .findFirst()
                                                .orElse("")
                                                .replaceFirst("^# *", "")))
                                .collect(Collectors.joining()));
        return 0;
    }
}
