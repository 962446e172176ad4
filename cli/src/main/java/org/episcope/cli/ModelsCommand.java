package org.episcope.cli;

import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "models", description = "List the catalogue, or print one model to start from.")
final class ModelsCommand extends Subcommand {
    private static final String RECOMMENDED = "Start here";
    private static final String SUPERSEDED = "Superseded";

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

    /**
     * Lists each model with its first comment line, whose opening words determine the heading that it appears under.
     */
    private String list() {
        return group("Recommended models", each -> summary(each).startsWith(RECOMMENDED))
                + group(
                        "Other models, mostly from the literature",
                        each -> !summary(each).startsWith(RECOMMENDED)
                                && !summary(each).startsWith(SUPERSEDED))
                + group(
                        "Superseded models, which are kept so that stored runs go on working",
                        each -> summary(each).startsWith(SUPERSEDED))
                + onScreen("To start from one, save it with `episcope models NAME > mine.epi`.\n");
    }

    private String group(String heading, Predicate<String> belongs) {
        return Catalogue.names().stream()
                .filter(belongs)
                .map(each -> String.format(Locale.ROOT, "%-18s %s\n", each, summary(each)))
                .collect(Collectors.joining("", onScreen(heading + ":\n"), onScreen("\n")));
    }

    /**
     * Returns the text only if standard output is a terminal, so that a script receives just one line for each model.
     */
    private String onScreen(String text) {
        return terminal.showsResults() ? text : "";
    }

    private static String summary(String model) {
        return Catalogue.named(model).text().lines().findFirst().orElse("").replaceFirst("^# *", "");
    }
}
