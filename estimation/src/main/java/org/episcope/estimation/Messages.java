package org.episcope.estimation;

import java.util.List;
import java.util.function.Supplier;

/**
 * Receives the notes, warnings, errors and progress of a {@link Job}. Each method does nothing unless it is overridden.
 */
public interface Messages {
    /** A listener that ignores every message. */
    Messages NONE = new Messages() {};

    /** Receives information about the run, such as how the table was interpreted. */
    default void note(String message) {}

    /** Receives a warning that a result may be unreliable. */
    default void warn(String message) {}

    /** Receives the reason why a series failed. The other series still run. */
    default void error(String message) {}

    /** Receives a line that describes the progress of the work. It may be called from several threads. */
    default void progress(String message) {}

    /** Receives the values that identify a finished series, and a supplier of a short summary of its result. */
    default void result(List<String> series, Supplier<String> summary) {}
}
