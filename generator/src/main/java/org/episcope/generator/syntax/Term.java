package org.episcope.generator.syntax;

import java.time.LocalDate;
import java.util.List;
import org.episcope.generator.diagnostics.Position;

/** An expression as it was written. */
public sealed interface Term {
    /** Returns where it starts, or for an operation where its operator stands. */
    Position position();

    /** A number. */
    record Literal(Position position, double value) implements Term {}

    /** A date, such as {@code 2020-03-23}. */
    record Date(Position position, LocalDate value) implements Term {}

    /** A name, with its subscripts if it has any. */
    record Reference(Position position, String name, List<Term> subscripts) implements Term {}

    /** A function applied to arguments. */
    record Call(Position position, String name, List<Term> arguments) implements Term {}

    /** A leading minus. */
    record Negation(Position position, Term operand) implements Term {}

    /** Arithmetic, a comparison, {@code and}, {@code or}, or the {@code :} between a step's time and value. */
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
