package org.episcope.generator.diagnostics;

/**
 * One error or warning.
 *
 * @param remedy what to do about it, or the empty string
 */
public record Diagnostic(boolean isError, Code code, Position position, String message, String remedy) {
    private static final int WIDEST_EXCERPT = 160;

    /** Returns {@code error[code]: message}, with the remedy on the same line. */
    public String summary() {
        return heading() + (remedy.isEmpty() ? "" : " (" + remedy + ")");
    }

    private String heading() {
        return (isError ? "error[" : "warning[") + code.label() + "]: " + message;
    }

    /** Returns the place and message, the line with a caret under it, and the remedy. */
    public String render(String file, String text) {
        int[] line = text.lines()
                .skip(position.line() - 1L)
                .findFirst()
                .orElse("")
                .codePoints()
                .map(c -> Character.isISOControl(c) || Character.getType(c) == Character.FORMAT ? ' ' : c)
                .toArray();
        int caret = Math.min(position.column() - 1, line.length);
        int from = line.length > WIDEST_EXCERPT ? Math.max(0, caret - WIDEST_EXCERPT / 2) : 0;
        return file + ":" + position.line() + ":" + position.column() + ": " + heading()
                + "\n  " + new String(line, from, Math.min(WIDEST_EXCERPT, line.length - from))
                + "\n  " + " ".repeat(caret - from) + "^" + (remedy.isEmpty() ? "" : "\n  " + remedy);
    }
}
