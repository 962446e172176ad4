package org.episcope.generator.syntax;

import java.util.List;
import org.episcope.generator.diagnostics.Position;

/** An expression as it was written. */
public sealed interface Term {
    /** Returns where it starts, or for an operation where its operator stands. */
    Position position();

    /** A number. */
    record Literal(Position position, double value) implements Term {}

    /** A name, with its subscripts if it has any. */
    record Reference(Position position, String name, List<Term> subscripts) implements Term {}

    /** A function applied to arguments. */
    record Call(Position position, String name, List<Term> arguments) implements Term {}

    /** A leading minus. */
    record Negation(Position position, Term operand) implements Term {}

    /** Arithmetic, or a comparison among a call's arguments. */
    record Operation(Position position, String operator, Term left, Term right) implements Term {}

    /** Values in square brackets. */
    record Items(Position position, List<Term> items) implements Term {}

    /** {@code sum(body for ...)}. */
    record Sum(Position position, Term body, List<Loop> loops) implements Term {}

    /** {@code from..to}. */
    record Span(Position position, Term from, Term to) implements Term {}

    /** {@code for variable in range}, where the range is a span or the name of an index. */
    record Loop(String variable, Term range) {}
}
