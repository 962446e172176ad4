package org.episcope.estimation.run;

/**
 * The point in a series at which a run starts or resumes.
 *
 * @param firstStep the first step that the observer has not yet taken
 * @param after the rows up to this value of the time column are left out of the result
 */
public record RunStart(int firstStep, double after) {
    /** Takes every step, and keeps every row. */
    public static final RunStart BEGINNING = new RunStart(0, Double.NEGATIVE_INFINITY);
}
