package org.episcope.generator.sbml;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.episcope.generator.diagnostics.Limits;

/** Gives each id its name in the model, and makes the file's free text safe for a comment. */
final class Names {
    private static final int LONGEST = 56;
    private static final int LONGEST_COMMENT = 120;
    private static final Set<String> RESERVED = Set.of("t", "pi", "in", "at", "for", "sd", "from", "true", "false");

    /** The built-in functions that a declaration of the same name would hide. */
    private static final Set<String> HIDDEN = Set.of("floor", "log10", "not", "steps");

    private final Set<String> ids = new HashSet<>();
    private final Map<String, String> renamed = new LinkedHashMap<>();

    /** Records an id from the file, and returns whether it is new. */
    boolean declare(String id) {
        return ids.add(id);
    }

    /** Returns a new id, which is the wanted one if that is free. */
    String fresh(String wanted) {
        String id = wanted;
        for (int k = 2; !ids.add(id); k++) id = wanted + "_" + k;
        return id;
    }

    /** Returns an id's name, which is the id itself wherever the language allows that. */
    String of(String id, Set<String> functionsUsed) {
        if (id.length() <= Limits.NAME_LENGTH
                && !RESERVED.contains(id)
                && !(HIDDEN.contains(id) && functionsUsed.contains(id))) return id;
        return renamed.computeIfAbsent(id, own -> fresh(own.substring(0, Math.min(own.length(), LONGEST)) + "_"));
    }

    /** Returns each id that had to be renamed, with its new name. */
    Map<String, String> renamed() {
        return renamed;
    }

    /** Returns a text on one line, cut short, and without characters that a terminal or an editor would act on. */
    static String plain(String text) {
        String line = text.replaceAll("[\\p{C}\\p{Z}]+", " ").strip();
        return line.codePointCount(0, line.length()) <= LONGEST_COMMENT
                ? line
                : line.substring(0, line.offsetByCodePoints(0, LONGEST_COMMENT)) + " ...";
    }

    /** Returns a model's name: the first word of its id, as a Java class would have it. */
    static String ofModel(String id) {
        String word = id.replaceFirst("^[^A-Za-z]+", "").replaceFirst("(?s)(__|[^A-Za-z0-9_]).*", "");
        if (word.isEmpty()) return "Imported";
        return word.substring(0, 1).toUpperCase(Locale.ROOT) + word.substring(1, Math.min(word.length(), 40));
    }
}
