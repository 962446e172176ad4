package org.episcope.generator.emit;

import java.text.Normalizer;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.lang.model.SourceVersion;

/** Turns a model's names into Java identifiers that are unique within one scope. */
final class JavaNames {
    /**
     * The inherited methods whose names an accessor must avoid. Accessor names are part of the supported API, so this
     * list must not change. A new runtime method must therefore not have the signature of an accessor, which takes
     * either no argument or one {@code double}.
     */
    static final Set<String> MEMBERS = Set.of(
            "clone",
            "finalize",
            "getClass",
            "hashCode",
            "notify",
            "notifyAll",
            "toString",
            "wait",
            "blueprint",
            "description",
            "initialize",
            "isCoasting",
            "logLikelihood",
            "setAccuracy",
            "simulate",
            "snapshot",
            "start",
            "time",
            "update");

    /** The names of the types and packages that generated method bodies use. */
    static final Set<String> IN_METHODS = Set.of("Math", "Maths", "Double", "java", "org");

    private static final Set<String> RESTRICTED = Set.of("var", "yield", "record", "sealed", "permits", "java", "org");
    private static final Pattern GREEK = Pattern.compile("GREEK (SMALL|CAPITAL) LETTER (\\w+)");

    private final Set<String> taken;

    JavaNames(Set<String> reserved) {
        taken = new HashSet<>(reserved);
    }

    /**
     * Returns an accessor's name, which is the name in the model where possible. {@code S[child]} becomes
     * {@code S_child}, and underscores are appended until the name is unique.
     */
    String member(String name) {
        StringBuilder text = new StringBuilder();
        name.replace("]", "").replace("-", "minus").codePoints().forEach(c -> {
            if (c >= 0x2080 && c <= 0x2089) {
                text.append(c - 0x2080);
            } else {
                text.appendCodePoint(Character.isJavaIdentifierPart(c) && Character.isBmpCodePoint(c) ? c : '_');
            }
        });
        while (SourceVersion.isKeyword(text) || !taken.add(text.toString())) text.append('_');
        return text.toString();
    }

    /** Returns a variable's name, in ASCII so that the source stays readable. */
    String local(String name) {
        String base = ascii(name);
        String text = base;
        for (int copy = 2; SourceVersion.isKeyword(text) || !taken.add(text); copy++)
            text = copy == 2 ? base + "_" : base + "_" + copy;
        return text;
    }

    /** Returns a class's name, in ASCII because it is also a file's name. */
    static String type(String name) {
        String text = ascii(name);
        if (text.length() > 150) text = text.substring(0, 140) + Integer.toHexString(name.hashCode());
        return SourceVersion.isKeyword(text) || RESTRICTED.contains(text) ? text + "_" : text;
    }

    private static String ascii(String name) {
        StringBuilder text = new StringBuilder();
        for (int c : Normalizer.normalize(name.replace("-", "minus"), Normalizer.Form.NFKD)
                .codePoints()
                .toArray()) {
            if (c == '_' || (c < 128 && Character.isLetterOrDigit(c))) {
                text.append((char) c);
            } else if (c == '['
                    || c == '('
                    || c == ','
                    || (c == ' ' && !text.toString().endsWith("_"))) {
                text.append('_');
            } else if (c >= 128 && Character.isLetterOrDigit(c)) {
                text.append(spelled(c));
            }
        }
        return text.isEmpty() || Character.isDigit(text.charAt(0)) ? "_" + text : text.toString();
    }

    private static String spelled(int letter) {
        Matcher greek = GREEK.matcher(Character.getName(letter));
        if (!greek.matches()) return "u" + Integer.toHexString(letter);
        String word = greek.group(2).replace("LAMDA", "LAMBDA");
        return (greek.group(1).equals("SMALL")
                ? word.toLowerCase(Locale.ROOT)
                : word.charAt(0) + word.substring(1).toLowerCase(Locale.ROOT));
    }
}
