package org.episcope.runtime.internal.model;

import java.util.List;

/**
 * A model's unit of time and its use of dates.
 *
 * @param origin the ISO date of the row at time 0, or empty if the model has no dates
 * @param dateParameters the parameters whose values are dates
 * @param byWeekday the outputs that depend on the weekday of their row
 * @param factorOutputs for each time-varying factor on a count, the position j of its output, or the bitwise complement
 *     ~j if it is a day-of-week factor
 */
public record TimeLayout(
        String unit, String origin, List<String> dateParameters, List<String> byWeekday, List<Integer> factorOutputs) {
    /**
     * A tiny offset in time. In a model with dates, a row describes the moment just before any switch at the row's
     * time, so conditions outside a solver step are evaluated this much earlier. It is far larger than the rounding
     * error of a time, and far less than a second.
     */
    public static final double MOMENT = 1e-9;

    /** Returns the length of a unit of time in days. Months and years have their mean lengths. */
    public static double days(String unit) {
        return switch (unit) {
            case "week" -> 7;
            case "month" -> 30.4375;
            case "year" -> 365.25;
            default -> 1;
        };
    }
}
