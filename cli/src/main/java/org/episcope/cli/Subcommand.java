package org.episcope.cli;

import java.util.Optional;
import java.util.concurrent.Callable;
import org.episcope.generator.Outcome;
import picocli.CommandLine.Option;

/** What the commands share. */
abstract class Subcommand implements Callable<Integer> {
    final Terminal terminal;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    Subcommand(Terminal terminal) {
        this.terminal = terminal;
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
