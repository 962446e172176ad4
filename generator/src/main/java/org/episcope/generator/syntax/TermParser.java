package org.episcope.generator.syntax;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.diagnostics.Limits;
import org.episcope.generator.diagnostics.Position;

/** Parses expressions by recursive descent. */
final class TermParser {
    private static final Set<String> COMPARISONS = Set.of("<", "<=", ">", ">=", "==", "!=");

    private final Tokens tokens;
    private final Diagnostics diagnostics;
    private int depth;

    TermParser(Tokens tokens, Diagnostics diagnostics) {
        this.tokens = tokens;
        this.diagnostics = diagnostics;
    }

    Term expression() {
        return chain("+", "-", () -> chain("*", "/", this::signed));
    }

    private Term chain(String one, String other, Supplier<Term> operand) {
        Term left = operand.get();
        while (tokens.peek().is(one) || tokens.peek().is(other)) {
            Token operator = tokens.take();
            left = new Term.Operation(operator.position(), operator.text(), left, operand.get());
        }
        return left;
    }

    private Term signed() {
        Position position = tokens.peek().position();
        if (++depth > Limits.NESTING) {
            throw diagnostics.tooLarge(position, "an expression may be nested " + Limits.NESTING + " deep at most");
        }
        try {
            if (tokens.accept("-")) return new Term.Negation(position, signed());
            if (tokens.accept("+")) return signed();
            Term base = primary();
            return tokens.peek().is("^") ? new Term.Operation(tokens.take().position(), "^", base, signed()) : base;
        } finally {
            depth--;
        }
    }

    private Term primary() {
        Token token = tokens.peek();
        if (token.type() == Token.Type.NUMBER)
            return new Term.Literal(
                    token.position(), Double.parseDouble(tokens.take().text()));
        if (token.type() == Token.Type.DATE) return new Term.Date(token.position(), tokens.date());
        if (tokens.accept("(")) {
            Term inner = condition();
            tokens.expect(")");
            return inner;
        }
        if (tokens.accept("[")) return new Term.Items(token.position(), listUntil("]"));
        if (token.is("t") || token.is("pi") || token.is("true") || token.is("false")) {
            return new Term.Reference(tokens.take().position(), token.text(), List.of());
        }
        if (token.type() == Token.Type.LABEL) return label();
        if (!tokens.atName()) throw tokens.expected("a value", token.is("*") ? "a power is written `^`" : "");
        return tokens.peek(1).is("(") ? call() : reference();
    }

    /** Reads a label of an index, with or without quotation marks. */
    Term.Reference label() {
        if (tokens.peek().type() != Token.Type.LABEL) return reference();
        Token quoted = tokens.take();
        return new Term.Reference(
                quoted.position(), quoted.text().substring(1, quoted.text().length() - 1), List.of());
    }

    Term.Reference reference() {
        Token name = tokens.name();
        if (tokens.peek().is("[") && tokens.peek(1).is("]"))
            throw tokens.fail(tokens.peek().position(), "the subscript is missing", "");
        return new Term.Reference(name.position(), name.text(), tokens.accept("[") ? listUntil("]") : List.of());
    }

    private List<Term> listUntil(String closing) {
        List<Term> items = new ArrayList<>();
        while (!tokens.accept(closing)) {
            items.add(expression());
            if (!tokens.peek().is(closing) && !tokens.accept(","))
                throw tokens.expected("`,` or `" + closing + "`", "");
        }
        return items;
    }

    private Term call() {
        Token name = tokens.take();
        tokens.expect("(");
        List<Term> arguments = new ArrayList<>();
        if (!tokens.peek().is(")")) {
            do {
                arguments.add(argument());
            } while (tokens.accept(","));
        }
        List<Term.Loop> loops = name.is("sum") && arguments.size() == 1 ? loops() : List.of();
        tokens.expect(")");
        return loops.isEmpty()
                ? new Term.Call(name.position(), name.text(), arguments)
                : new Term.Sum(name.position(), arguments.get(0), loops);
    }

    private Term argument() {
        Term first = condition();
        return tokens.peek().is(":") ? new Term.Operation(tokens.take().position(), ":", first, expression()) : first;
    }

    /** Reads a condition, or a plain value. */
    private Term condition() {
        return chain("or", "or", () -> chain("and", "and", this::negation));
    }

    private Term negation() {
        List<Position> negations = new ArrayList<>();
        while (atNot() && negations.size() < Limits.NESTING)
            negations.add(tokens.take().position());
        Term operand = comparison();
        for (Position position : negations) operand = new Term.Call(position, "not", List.of(operand));
        return operand;
    }

    /**
     * Returns whether the next token is the operator {@code not}, which requires that a value follows it. If the model
     * defines a function named {@code not}, then {@code not(} starts a call of that function.
     */
    private boolean atNot() {
        if (!tokens.peek().is("not")) return false;
        Token next = tokens.peek(1);
        return switch (next.type()) {
            case NUMBER, DATE -> true;
            case NAME -> !next.is("for");
            default -> next.is("(") && !tokens.contains("let", "not", "(");
        };
    }

    private Term comparison() {
        Term left = expression();
        if (!COMPARISONS.contains(tokens.peek().text())) return left;
        Token operator = tokens.take();
        return new Term.Operation(operator.position(), operator.text(), left, expression());
    }

    List<Term.Loop> loops() {
        List<Term.Loop> loops = new ArrayList<>();
        while (tokens.accept("for")) {
            String variable = tokens.name().text();
            tokens.expect("in");
            loops.add(new Term.Loop(variable, spanOrExpression()));
            if (loops.size() > Limits.NESTING) {
                throw diagnostics.tooLarge(
                        tokens.peek().position(), "`for` may be nested " + Limits.NESTING + " deep at most");
            }
        }
        return loops;
    }

    Term spanOrExpression() {
        Term from = expression();
        return tokens.accept("..") ? new Term.Span(from.position(), from, expression()) : from;
    }
}
