package org.episcope.runtime.internal.model;

import java.util.List;

/**
 * How a model tells the time.
 *
 * @param origin the ISO date of the row at time 0, or empty if the model has no dates
 * @param dateParameters the parameters whose values are dates
 * @param byWeekday the outputs that depend on the weekday of their row
 * @param factorOutputs for each factor on a count that changes with time, the position of its output
 */
public record TimeLayout(
        String unit, String origin, List<String> dateParameters, List<String> byWeekday, List<Integer> factorOutputs) {
    /**
     * In a model with dates, a row shows the moment before any switch at its time. So outside a step, conditions are taken
     * this much earlier: far more than the rounding of a time, and far less than a second.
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
