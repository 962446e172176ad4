package org.episcope.generator.syntax;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.diagnostics.Position;

/** The parsers' cursor over the tokens. It also reports syntax errors, which abandon the current statement. */
final class Tokens {
    private static final Set<String> RESERVED = Set.of("t", "pi", "in", "at", "for", "sd", "from", "true", "false");

    private final List<Token> tokens;
    private final Diagnostics diagnostics;
    private final Map<List<String>, Boolean> found = new HashMap<>();
    private int next;

    /** Abandons the present statement, whose error is already reported. */
    static final class Skip extends RuntimeException {
        private static final long serialVersionUID = 1L;

        private Skip() {
            super(null, null, false, false);
        }
    }

    Tokens(List<Token> tokens, Diagnostics diagnostics) {
        this.tokens = tokens;
        this.diagnostics = diagnostics;
    }

    Token peek() {
        return peek(0);
    }

    Token peek(int ahead) {
        return tokens.get(Math.min(next + ahead, tokens.size() - 1));
    }

    Token take() {
        Token token = peek();
        next = Math.min(next + 1, tokens.size() - 1);
        return token;
    }

    boolean accept(String word) {
        boolean found = peek().is(word);
        if (found) take();
        return found;
    }

    void expect(String word) {
        if (!accept(word)) throw expected("`" + word + "`", "");
    }

    boolean atName() {
        return peek().type() == Token.Type.NAME && !RESERVED.contains(peek().text());
    }

    Token name() {
        if (!atName()) {
            throw expected(
                    "a name",
                    peek().type() == Token.Type.NAME ? "`" + peek().text() + "` is reserved; choose another name" : "");
        }
        return take();
    }

    LocalDate date() {
        if (peek().type() != Token.Type.DATE) throw expected("a date such as `2020-01-01`", "");
        Token token = take();
        try {
            return LocalDate.parse(token.text());
        } catch (DateTimeException impossible) {
            throw fail(
                    token.position(),
                    "there is no date `" + token.text() + "`",
                    "a date is year-month-day; for a subtraction, put spaces around `-`");
        }
    }

    boolean atLineEnd() {
        return peek().type() == Token.Type.END_OF_LINE || atFileEnd();
    }

    boolean atFileEnd() {
        return peek().type() == Token.Type.END_OF_FILE;
    }

    Skip expected(String what, String remedy) {
        if (peek().type() == Token.Type.INVALID) return new Skip();
        return fail(peek().position(), "expected " + what + ", found " + peek().describe(), remedy);
    }

    Skip fail(Position position, String message, String remedy) {
        diagnostics.error(Code.SYNTAX, position, message, remedy);
        return new Skip();
    }

    int mark() {
        return next;
    }

    List<Token> since(int mark) {
        return tokens.subList(mark, next);
    }

    /** Returns whether the given words occur as consecutive tokens anywhere in the model. */
    boolean contains(String... words) {
        return found.computeIfAbsent(
                List.of(words),
                wanted -> Collections.indexOfSubList(
                                tokens.stream().map(Token::text).toList(), wanted)
                        >= 0);
    }
}
