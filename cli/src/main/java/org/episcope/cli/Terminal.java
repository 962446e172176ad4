package org.episcope.cli;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.episcope.estimation.Messages;

/** The streams and the environment of one run. Results go to {@code out}, and all else to {@code err}.
 *
 * @param isInteractive whether {@code err} is a screen
 * @param showsResults whether {@code out} is a screen
 */
record Terminal(
        InputStream in, OutputStream out, PrintStream err, Path cache, boolean isInteractive, boolean showsResults)
        implements Messages {
    static Terminal ofProcess() {
        return new Terminal(
                System.in,
                new FileOutputStream(FileDescriptor.out),
                new PrintStream(new FileOutputStream(FileDescriptor.err), true, StandardCharsets.UTF_8),
                CacheFolder.location(System.getenv()),
                Boolean.getBoolean("episcope.terminal"),
                Boolean.getBoolean("episcope.screen"));
    }

    @Override
    public void warn(String message) {
        note("warning: " + message);
    }

    @Override
    public void error(String message) {
        note("error: " + message);
    }

    @Override
    public void note(String message) {
        clearProgress();
        err.println(message);
    }

    /** Shows a line that the next one replaces, on a terminal only. */
    @Override
    public void progress(String message) {
        if (isInteractive) err.print("\r\u001b[K" + message);
    }

    void clearProgress() {
        progress("");
    }

    /** Returns a terminal that discards all messages, for work whose warnings have already been printed. */
    Terminal quiet() {
        return new Terminal(
                in,
                out,
                new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8),
                cache,
                false,
                false);
    }
}
