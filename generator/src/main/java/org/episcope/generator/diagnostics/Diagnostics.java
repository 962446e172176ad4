package org.episcope.generator.diagnostics;

import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Collects the diagnostics of one run. A statement that is repeated over an index reports each fault once. */
public final class Diagnostics {
    private static final int MOST = 100;

    private final Map<List<Object>, Diagnostic> found = new LinkedHashMap<>();
    private int errors;

    /** Ends the run at once, after an error that makes going on pointless or slow. */
    public static final class Abort extends RuntimeException {
        private static final long serialVersionUID = 1L;

        private Abort() {
            super(null, null, false, false);
        }
    }

    /** Reports an error. */
    public void error(Code code, Position position, String message) {
        error(code, position, message, "");
    }

    /** Reports an error and its remedy. */
    public void error(Code code, Position position, String message, String remedy) {
        errors++;
        found.putIfAbsent(List.of(code, position), new Diagnostic(true, code, position, message, remedy));
        if (found.size() >= MOST) throw new Abort();
    }

    /** Reports a warning and its remedy. */
    public void warning(Code code, Position position, String message, String remedy) {
        found.putIfAbsent(List.of(code, position, message), new Diagnostic(false, code, position, message, remedy));
    }

    /** Reports that a limit was passed, and returns the exception to throw. */
    public Abort tooLarge(Position position, String message) {
        error(Code.TOO_LARGE, position, message);
        return new Abort();
    }

    /** Returns how many errors were reported, repeats included. */
    public int errorCount() {
        return errors;
    }

    /** Returns the diagnostics in the order of the text. */
    public List<Diagnostic> all() {
        return found.values().stream()
                .sorted(Comparator.comparingInt((Diagnostic d) -> d.position().line())
                        .thenComparingInt(d -> d.position().column()))
                .toList();
    }

    /** Returns "did you mean ...?" for the nearest candidate, or the empty string if none is near. */
    public static String suggest(String name, Collection<String> candidates) {
        String best = "";
        int least = Math.max(1, name.length() / 3) + 1;
        for (String candidate : new TreeSet<>(candidates)) {
            if (Math.abs(candidate.length() - name.length()) >= least) continue;
            int distance = distance(name.toLowerCase(Locale.ROOT), candidate.toLowerCase(Locale.ROOT));
            if (distance < least && distance < name.length()) {
                least = distance;
                best = "did you mean `" + candidate + "`?";
            }
        }
        return best;
    }

    /** Lists names in backquotes, and cuts a long list short. */
    public static String quote(Collection<String> names) {
        String shown = names.stream().limit(8).map(name -> "`" + name + "`").collect(Collectors.joining(", "));
        return names.size() > 8 ? shown + " and " + (names.size() - 8) + " more" : shown;
    }

    /**
     * Returns the edit distance between two strings, counting insertions, deletions, substitutions and swaps of
     * adjacent characters.
     */
    private static int distance(String a, String b) {
        int[][] d = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    d[i][j] = i + j;
                    continue;
                }
                d[i][j] = Math.min(
                        Math.min(d[i - 1][j], d[i][j - 1]) + 1,
                        d[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1));
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    d[i][j] = Math.min(d[i][j], d[i - 2][j - 2] + 1);
                }
            }
        }
        return d[a.length()][b.length()];
    }
}
