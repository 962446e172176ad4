package org.episcope.cli;

import java.util.Comparator;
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
        print(name != null ? Catalogue.named(name).text() : list());
        return 0;
    }

    /** Gives each model's first comment. Those that offer themselves as a start come first. */
    private static String list() {
        return Catalogue.names().stream()
                .sorted(Comparator.comparing(each -> !summary(each).startsWith("Start here")))
                .map(each -> String.format(Locale.ROOT, "%-18s %s\n", each, summary(each)))
                .collect(Collectors.joining());
    }

    private static String summary(String model) {
        return Catalogue.named(model).text().lines().findFirst().orElse("").replaceFirst("^# *", "");
    }
}
