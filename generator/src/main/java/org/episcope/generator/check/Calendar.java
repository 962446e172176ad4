package org.episcope.generator.check;

import java.time.LocalDate;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.model.Dates;
import org.episcope.generator.syntax.Statement;
import org.episcope.generator.syntax.Term;
import org.episcope.runtime.internal.model.TimeLayout;

/** Holds a model's unit of time and its origin, and converts between dates, weekdays and the model's time. */
final class Calendar {
    private static final int DEFAULT_YEAR = 2000;

    final String unit;
    final Optional<LocalDate> origin;

    /**
     * The expressions that calls of {@code weekday} have produced. They may be used as subscripts although they change
     * with time.
     */
    final Set<Expr> weekdays = new HashSet<>();

    Calendar(List<Statement> statements, Diagnostics diagnostics) {
        List<Statement> lines = statements.stream()
                .filter(statement -> statement.body() instanceof Statement.TimeUnit)
                .toList();
        if (lines.size() > 1) {
            diagnostics.error(
                    Code.DUPLICATE,
                    lines.get(1).position(),
                    "the unit of time is already given, on line "
                            + lines.get(0).position().line());
        }
        Optional<Statement.TimeUnit> line = lines.stream().findFirst().map(first -> (Statement.TimeUnit) first.body());
        unit = line.map(Statement.TimeUnit::unit).orElse("day");
        origin = line.map(Statement.TimeUnit::origin)
                .or(() -> statements.stream()
                        .flatMap(statement -> statement.dates().stream())
                        .min(Comparator.naturalOrder())
                        .map(earliest -> earliest.withDayOfYear(1)))
                .or(() -> Optional.of(LocalDate.of(DEFAULT_YEAR, 1, 1)).filter(unused -> usesWeekday(statements)));
    }

    /**
     * Returns whether the model calls the built-in {@code weekday}. It searches the tokens, because the origin must be
     * known before any expression is translated.
     */
    private static boolean usesWeekday(List<Statement> statements) {
        Predicate<List<String>> occurs = words ->
                statements.stream().anyMatch(statement -> Collections.indexOfSubList(statement.words(), words) >= 0);
        return occurs.test(List.of("weekday", "(")) && !occurs.test(List.of("let", "weekday", "("));
    }

    /** Returns the time at which a day starts. */
    double startOf(LocalDate date) {
        return Dates.startOf(date, origin.orElse(date), unit);
    }

    /** Returns 1 for a time within a Monday, up to 7. Time 0 is the end of the origin's day. */
    Expr weekday(Expr time) {
        Expr days = time.times(TimeLayout.days(unit));
        // Converting a date from months or years back to days has a rounding error, so a small margin is added before
        // the floor.
        Expr day = (time.uses(Role.TIME) ? days : days.plus(1e-7)).apply(Op.FLOOR);
        int first =
                origin.orElse(LocalDate.of(DEFAULT_YEAR, 1, 1)).getDayOfWeek().getValue();
        Expr weekday = day.plus(first).mod(time.graph().constant(7)).plus(1);
        weekdays.add(weekday);
        return time.graph().label(weekday, "weekday");
    }

    boolean isWeekday(Expr value) {
        return weekdays.contains(value);
    }

    /**
     * Returns whether a term is a date: a date literal, a name for one, a date plus or minus a duration, or a choice
     * among dates.
     */
    static boolean isDate(Term term, Scope scope) {
        Predicate<Term> isDate = part -> isDate(part, scope);
        if (term instanceof Term.Items list) return list.items().stream().anyMatch(isDate);
        if (term instanceof Term.Operation operation) {
            return switch (operation.operator()) {
                case "+" -> isDate.test(operation.left()) != isDate.test(operation.right());
                case "-" -> isDate.test(operation.left()) && !isDate.test(operation.right());
                default -> false;
            };
        }
        if (term instanceof Term.Call call)
            return Set.of("min", "max", "if").contains(call.name())
                    && call.arguments().stream().anyMatch(isDate);
        if (term instanceof Term.Reference reference) return scope.isDate(reference.name());
        return term instanceof Term.Date;
    }
}
