package org.episcope.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.episcope.estimation.Settings;
import org.episcope.generator.Outcome;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;

/** The base class of all the subcommands. */
abstract class Subcommand implements Callable<Integer> {
    final Terminal terminal;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    /** The options that are passed on to the estimation library, as the user wrote them. */
    Settings settings = new Settings();

    Subcommand(Terminal terminal) {
        this.terminal = terminal;
    }

    /** Copies each option that is a {@link Settings.Option} from a parsed command line into {@link #settings}. */
    final void take(ParseResult parsed) {
        for (OptionSpec given : parsed.matchedOptionsSet()) {
            for (Settings.Option option :
                    Settings.Option.of(given.longestName()).stream().toList()) {
                if (!option.isFlag()) {
                    for (String value : given.originalStringValues()) settings = settings.with(option, value);
                } else if (Boolean.TRUE.equals(given.getValue())) {
                    settings = settings.with(option);
                }
            }
        }
    }

    /** Refuses outputs that would replace an input, and reads standard input if an option names it as a file. */
    final void prepareFiles(List<String> inputs, @Nullable Path... outputs) {
        List<String> files = settings.files();
        if (files.contains("-") && inputs.contains("-"))
            throw new Failure(
                    Failure.BAD_USAGE, "standard input can be read only once, so only one file may be given as -");
        Destination.refuseOverlap(Stream.concat(inputs.stream(), files.stream()).toList(), outputs);
        try {
            if (files.contains("-"))
                settings = settings.withFile("-", terminal.in().readNBytes(1 << 30));
        } catch (IOException failure) {
            throw Failure.of("read", "standard input", failure);
        }
    }

    /** Prints an outcome's diagnostics, and returns its result. */
    final <T> Optional<T> report(Outcome<T> outcome) {
        outcome.messages().forEach(terminal::note);
        return outcome.result();
    }

    final void print(String text) {
        try (Destination out = Destination.of(null, terminal)) {
            out.write(text).commit();
        }
    }
}
