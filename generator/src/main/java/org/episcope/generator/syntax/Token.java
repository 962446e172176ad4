package org.episcope.generator.syntax;

import org.episcope.generator.diagnostics.Position;

/** A word, number or symbol. {@code spaced} says that white space came before it. */
record Token(Type type, String text, Position position, boolean spaced) {
    enum Type {
        NAME,
        NUMBER,
        SYMBOL,
        END_OF_LINE,
        END_OF_FILE,
        INVALID
    }

    boolean is(String word) {
        return text.equals(word);
    }

    String describe() {
        return switch (type) {
            case END_OF_LINE -> "the end of the line";
            case END_OF_FILE -> "the end of the file";
            default -> "`" + text + "`";
        };
    }
}
