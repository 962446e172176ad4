package org.episcope.cli;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;
import org.episcope.estimation.Job;

/** Ends a command with a message and an exit status. */
final class Failure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    static final int BAD_INPUT = 1;
    static final int BAD_USAGE = 2;

    final int status;

    /** An empty message means that the cause is already printed. */
    Failure(int status, String message) {
        super(message);
        this.status = status;
    }

    static Failure reported() {
        return new Failure(BAD_INPUT, "");
    }

    /** Returns the exit status of a run over the series of a table. */
    static int status(Job.Tally tally) {
        return tally.failed() > 0 ? BAD_INPUT : 0;
    }

    static Failure of(String action, Object file, IOException cause) {
        String reason = cause instanceof NoSuchFileException
                ? "no such file or folder"
                : cause instanceof AccessDeniedException
                        ? "permission denied"
                        : cause instanceof FileSystemException system
                                ? Objects.requireNonNullElse(
                                        system.getReason(), "a file or folder of that name prevents it")
                                : String.valueOf(cause.getMessage());
        return new Failure(BAD_INPUT, "cannot " + action + " " + file + ": " + reason);
    }
}
