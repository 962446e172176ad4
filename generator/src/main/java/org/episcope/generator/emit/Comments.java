package org.episcope.generator.emit;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A model's own lines and comments, as text that is safe inside Javadoc. */
public final class Comments {
    private static final int LONGEST = 400;
    private static final Pattern DECLARATION =
            Pattern.compile("\\s*(?:state|derived|output|parameter|input)\\s+([\\p{L}_][\\p{L}\\p{N}_]*)[^#]*#(.*)");

    /** The model's lines as they were written, without the blank ones. */
    final List<String> lines;

    private final Map<String, String> byName = new HashMap<>();

    /** Takes the text of a model. */
    public Comments(String text) {
        lines = text.lines().filter(line -> !line.isBlank()).toList();
        for (String line : lines) {
            Matcher declaration = DECLARATION.matcher(line);
            if (declaration.matches())
                byName.putIfAbsent(declaration.group(1), declaration.group(2).strip());
        }
    }

    /** Returns a paragraph with the comment on the declaration of a name or of its array, or the empty string. */
    String paragraphOn(String name) {
        String comment = byName.getOrDefault(name.replaceFirst("\\[.*", ""), "");
        return comment.isEmpty() ? "" : "\n\n<p>The model says: " + escaped(comment);
    }

    /**
     * Truncates a long line, and replaces by an HTML entity each character that could end the comment, or begin a tag
     * or a Unicode escape.
     */
    static String escaped(String line) {
        StringBuilder text = new StringBuilder();
        line.stripTrailing().codePoints().limit(LONGEST).forEach(c -> {
            boolean closes = c == '/' && !text.isEmpty() && text.charAt(text.length() - 1) == '*';
            if (Character.isISOControl(c) || Character.getType(c) == Character.FORMAT || Character.isSpaceChar(c))
                text.append(' ');
            else if (c == '<') text.append("&lt;");
            else if (closes || "&@\\".indexOf(c) >= 0 || (c == '/' && text.isEmpty()))
                text.append("&#").append(c).append(';');
            else text.appendCodePoint(c);
        });
        return text + (line.codePointCount(0, line.length()) > LONGEST ? " ..." : "");
    }
}
