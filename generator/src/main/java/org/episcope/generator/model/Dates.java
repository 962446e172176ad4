package org.episcope.generator.model;

import java.time.LocalDate;
import java.util.Optional;
import java.util.Set;
import org.episcope.generator.graph.Expr;
import org.episcope.runtime.internal.model.TimeLayout;

/**
 * The calendar information of a model.
 *
 * @param origin the date of the row at time 0, if the model has dates
 * @param parameters the parameters whose values are dates
 * @param weekdays the expressions that result from calls of {@code weekday(t)}
 */
public record Dates(Optional<LocalDate> origin, Set<Expr> parameters, Set<Expr> weekdays) {
    /** Returns the time at which a day starts, given the origin and the model's unit of time. */
    public static double startOf(LocalDate date, LocalDate origin, String unit) {
        return (date.toEpochDay() - 1.0 - origin.toEpochDay()) / TimeLayout.days(unit);
    }
}
