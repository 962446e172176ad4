package org.episcope.generator.syntax;

import java.util.stream.Stream;
import org.episcope.generator.diagnostics.Position;

/** A word, number or symbol. */
record Token(Type type, String text, Position position) {
    enum Type {
        NAME,
        /** A label in quotation marks. */
        LABEL,
        NUMBER,
        DATE,
        SYMBOL,
        END_OF_LINE,
        END_OF_FILE,
        INVALID
    }

    boolean is(String word) {
        return text.equals(word);
    }

    /**
     * Returns the token's words for the model's fingerprint. A date is split as if it were a subtraction, which keeps
     * fingerprints the same in every release.
     */
    Stream<String> words() {
        return type == Type.DATE ? Stream.of(text.split("(?<=-)|(?=-)", -1)) : Stream.of(text);
    }

    String describe() {
        return switch (type) {
            case END_OF_LINE -> "the end of the line";
            case END_OF_FILE -> "the end of the file";
            default -> "`" + text + "`";
        };
    }
}
