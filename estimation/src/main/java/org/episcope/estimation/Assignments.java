package org.episcope.estimation;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.text.Normalizer;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.text.Text;
import org.episcope.runtime.Description;

/** Reads the names, numbers and dates in the values of options. */
final class Assignments {
    private Assignments() {}

    /**
     * Splits {@code name=value} at its first equals sign. An equals sign in the first position counts as part of the
     * name.
     */
    static Map.Entry<String, String> split(String option, String assignment) {
        int at = assignment.indexOf('=', 1);
        if (at < 0) throw new IllegalArgumentException(option + " takes NAME=VALUE, not " + Text.quote(assignment));
        return Map.entry(
                assignment.substring(0, at).strip(),
                assignment.substring(at + 1).strip());
    }

    /**
     * Expands a name from an option into the known names that it refers to. An array's name gives all its elements:
     * {@code beta} gives {@code beta[1]}, {@code beta[2]} and so on. Any other name gives only itself.
     */
    static List<String> expand(String name, List<String> known) {
        String tidy = Normalizer.normalize(name, Normalizer.Form.NFC).replaceAll("[ \"]", "");
        // A quoted label may hold spaces.
        List<String> elements = known.stream()
                .filter(element -> element.startsWith(tidy + "[")
                        || element.replace(" ", "").equals(tidy))
                .toList();
        return elements.isEmpty() ? List.of(tidy) : elements;
    }

    static List<String> expand(List<String> names, List<String> known) {
        return names.stream().flatMap(name -> expand(name, known).stream()).toList();
    }

    /** Returns whether a name is that of a parameter, a state, an input or an output, or of an array of them. */
    static boolean knows(Description description, String name) {
        return Stream.of(description.parameters(), description.states(), description.inputs(), description.outputs())
                .anyMatch(known -> known.containsAll(expand(name, known)));
    }

    /** Reads a decimal number, or a fraction such as 1/7. */
    static double number(String assignment, String text) {
        String[] parts = text.split("/", 2);
        double value = text.contains(",")
                ? Double.NaN
                : Numbers.parse(parts[0].strip(), '.') / (parts.length == 1 ? 1 : Numbers.parse(parts[1].strip(), '.'));
        if (!Double.isFinite(value))
            throw new IllegalArgumentException(Text.quote(assignment) + " needs a number such as 0.25, 1e-3 or 1/7");
        return value;
    }

    /**
     * Parses an ISO date, or returns empty if the text does not have that form. A date such as 2021-02-30 is an error.
     */
    static Optional<LocalDate> date(String assignment, String text) {
        try {
            return SimulationTimes.isDate(text) ? Optional.of(LocalDate.parse(text)) : Optional.empty();
        } catch (DateTimeException impossible) {
            throw new IllegalArgumentException(Text.quote(assignment) + ": there is no such date", impossible);
        }
    }

    /** Returns the error for a file that cannot be read. */
    static DataException unreadable(String file, IOException cause) {
        String reason = cause instanceof NoSuchFileException
                ? "no such file or folder"
                : cause instanceof AccessDeniedException
                        ? "permission denied"
                        : cause instanceof FileSystemException system
                                ? Objects.requireNonNullElse(
                                        system.getReason(), "a file or folder of that name prevents it")
                                : String.valueOf(cause.getMessage());
        String which = cause instanceof FileSystemException named && named.getFile() != null ? named.getFile() : file;
        return new DataException("cannot read " + which + ": " + reason);
    }
}
