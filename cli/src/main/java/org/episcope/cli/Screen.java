package org.episcope.cli;

import java.util.List;
import java.util.function.Supplier;
import org.episcope.estimation.Messages;

/**
 * Passes a job's messages to the terminal. When the output is a screen, it also collects the summaries that are shown
 * instead of the full table.
 */
final class Screen implements Messages {
    /** At most this many series are summarised, which is about one screenful. */
    private static final int MOST_SERIES = 3;

    private final Terminal terminal;
    private final StringBuilder summaries = new StringBuilder();
    private boolean isSummarising;
    private int results;

    Screen(Terminal terminal) {
        this.terminal = terminal;
    }

    /** Starts collecting summaries, and returns a destination that discards the full table. */
    Destination summarise() {
        isSummarising = true;
        return Destination.nowhere();
    }

    @Override
    public void result(List<String> series, Supplier<String> summary) {
        if (!isSummarising || ++results > MOST_SERIES) return;
        String name = String.join(", ", series).replaceAll("\\p{Cntrl}", " ");
        summaries.append('\n').append(name.isEmpty() ? "" : name + "\n").append(summary.get());
    }

    /** Prints the summaries, after all the messages, and says how to get the table. */
    void finish() {
        terminal.clearProgress();
        if (results == 0) return;
        try (Destination out = Destination.of(null, terminal)) {
            out.write(summaries + "\n"
                            + (results > MOST_SERIES ? "There are " + (results - MOST_SERIES) + " more series. " : "")
                            + "This is a summary. For the whole table, add --out FILE.csv, or --out - to print it.\n")
                    .commit();
        }
    }

    @Override
    public void note(String message) {
        terminal.note(message);
    }

    @Override
    public void warn(String message) {
        terminal.warn(message);
    }

    @Override
    public void error(String message) {
        terminal.error(message);
    }

    @Override
    public void progress(String message) {
        terminal.progress(message);
    }
}
