package org.episcope.estimation.fit;

import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.episcope.estimation.Fit;
import org.episcope.runtime.Description;
import org.episcope.runtime.internal.model.TimeLayout;

/** Converts the estimates and intervals of date parameters from model time to calendar dates. */
final class FittedDates {
    /**
     * A time more than this many days from the origin is treated as an unbounded end of an interval, and not as a date.
     */
    private static final double FURTHEST = 365_000;

    private FittedDates() {}

    static Map<String, Fit.Dates> of(List<Fit.Value> values, Description description) {
        Map<String, Fit.Dates> dates = new HashMap<>();
        double days = TimeLayout.days(description.timeUnit());
        for (Fit.Value value : values) {
            if (!description.isDate(value.name()) || !(Math.abs(value.estimate() * days) < FURTHEST)) continue;
            LocalDate origin = description.origin().orElseThrow();
            dates.put(
                    value.name(),
                    new Fit.Dates(
                            startingAt(origin, Math.rint(value.estimate() * days)),
                            startingAt(origin, Math.floor(value.lower() * days + 1e-6)),
                            startingAt(origin, Math.ceil(value.upper() * days - 1e-6))));
        }
        return Map.copyOf(dates);
    }

    /**
     * Returns the date that begins some days after time 0. Time 0 is the end of the origin's day, so the day after the
     * origin begins then.
     */
    private static LocalDate startingAt(LocalDate origin, double days) {
        return Math.abs(days) < FURTHEST ? origin.plusDays((long) days + 1) : days < 0 ? LocalDate.MIN : LocalDate.MAX;
    }
}
