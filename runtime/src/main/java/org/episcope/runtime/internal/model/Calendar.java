package org.episcope.runtime.internal.model;

import java.time.LocalDate;
import java.util.regex.Pattern;
import org.episcope.runtime.Description;

/** Turns dates into a model's time, and back. The time of a date's row is the end of that day. */
public final class Calendar {
    /** The epoch day (days since 1 January 1970) of the row at time 0, or NaN if it is not yet known. */
    public final double[] origin;

    private final double daysPerUnit;
    private final boolean isDeclared;

    Calendar(Description description) {
        daysPerUnit = TimeLayout.days(description.timeUnit());
        isDeclared = description.origin().isPresent();
        origin = new double[] {
            description.origin().map(date -> (double) date.toEpochDay()).orElse(Double.NaN)
        };
    }

    /** Returns whether the date of time 0 is known, so that dates can be converted. */
    public boolean hasOrigin() {
        return !Double.isNaN(origin[0]);
    }

    void setOrigin(LocalDate date) {
        if (isDeclared && date.toEpochDay() != origin[0])
            throw new IllegalArgumentException("the model counts its time from " + dateOfRow(0) + ", not " + date);
        origin[0] = (double) date.toEpochDay();
    }

    private double origin() {
        if (!hasOrigin()) {
            throw new IllegalArgumentException("the model has no dates, and nothing has said when time 0 is; start the "
                    + "observer with a date, or give the model a line such as `time day from 2020-01-01`");
        }
        return origin[0];
    }

    /** Returns the time at which a day ends. */
    public double endOf(LocalDate date) {
        return (date.toEpochDay() - origin()) / daysPerUnit;
    }

    double startOf(LocalDate date) {
        return (date.toEpochDay() - 1 - origin()) / daysPerUnit;
    }

    /** Returns the day that contains a time. A time at midnight belongs to the day that has just ended. */
    public LocalDate dateOfRow(double time) {
        return LocalDate.ofEpochDay((long) (origin() + Math.ceil(time * daysPerUnit - 1e-6)));
    }

    /** Returns the day whose start is nearest to a time. */
    LocalDate nearestDate(double time) {
        return LocalDate.ofEpochDay((long) origin() + Math.round(time * daysPerUnit) + 1);
    }

    /** Returns a message with each time, written as {@code t = 12}, replaced by its date. */
    public String withDates(String message) {
        return Pattern.compile("\\bt = (-?\\d+(\\.\\d+)?([eE][-+]?\\d+)?)")
                .matcher(message)
                .replaceAll(time -> dateOfRow(Double.parseDouble(time.group(1))).toString());
    }
}
