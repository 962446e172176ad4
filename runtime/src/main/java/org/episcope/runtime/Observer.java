package org.episcope.runtime;

import java.time.LocalDate;
import java.util.Map;

/**
 * Estimates hidden states from reports, one row at a time. Updating and reading allocate nothing. An update that
 * throws leaves the observer as it was.
 */
public interface Observer extends Configurable {
    /**
     * Discards all rows and resets the observer to its initial estimate at the given time. Without this call, the
     * initial estimate applies at time 0 if the observer reads a count, and otherwise at the time of the first update.
     */
    void start(double time);

    /** Starts at the end of a day. If no origin is known, time counts from 1 January of that year. */
    default void start(LocalDate date) {
        start(timeOf(date));
    }

    /** Returns the date of an observer's estimates. A generated class also offers this as its method {@code date()}. */
    static LocalDate dateOf(Observer observer) {
        return observer.datesOf(new double[] {observer.time()}).get(0);
    }

    /** Returns the time of the estimates. */
    double time();

    /**
     * Advances to the time of a row and corrects the estimate with its values. A count covers the time since the
     * previous update.
     *
     * @param values one for each of {@link Description#outputs()}; NaN where a value is missing
     * @throws IllegalArgumentException if time goes back, a value is infinite or a negative count, or the first row is
     *     over a million units of time after the start
     * @throws EstimationException if the observer cannot go on with these data
     */
    void update(double time, double[] values);

    /**
     * Updates with a row in which some values are censored, that is, known only to lie between two inclusive limits. A
     * limit may be infinite, and the two limits are equal for an exact value. A Kalman or particle filter uses the
     * probability of the range, and an interval observer uses the range itself. Other observers treat a censored value
     * as missing.
     *
     * @param lower the lower limit of each output's reported value; NaN where the value is missing
     */
    default void update(double time, double[] lower, double[] upper) {
        throw Names.notGenerated(this);
    }

    /**
     * Updates with the row of a date. If the model declares no dates and the observer reads a count, the observer must
     * have been started with a date.
     */
    default void update(LocalDate date, double[] values) {
        update(timeOf(date), values);
    }

    /** Updates with values keyed by output name; an omitted output is missing. This method allocates memory. */
    default void update(double time, Map<String, Double> values) {
        update(time, Names.row(description(), values));
    }

    /** Updates with the row of a date, with values keyed by output name. */
    default void update(LocalDate date, Map<String, Double> values) {
        update(date, Names.row(description(), values));
    }

    /**
     * Keeps a count's reporting period open through the next update, in which its value must be NaN. The following
     * count then covers both periods, as happens when a cumulative series with a gap is differenced.
     */
    void keepCounting(int output);

    /** Same as {@link #keepCounting(int)}, for the output with the given name. */
    default void keepCounting(String output) {
        keepCounting(Names.output(description(), output));
    }

    /** Returns the value at a position of {@link Description#estimates()}. */
    double estimate(int index);

    /** Returns a state, tracked parameter or derived value. */
    default double estimate(String name) {
        return estimate(indexOf(name));
    }

    /** Returns the value at a position of {@link Description#rebuilt()}, or NaN if its count was missing. */
    double rebuilt(int index);

    /** Returns the position of a name in {@link Description#estimates()}. */
    int indexOf(String name);

    /** Returns whether the last update used the model alone, because the data were missing or uninformative. */
    boolean isCoasting();

    /** Sets the relative error allowed in each step of the integration, from 1e-13 to 1e-3. */
    void setAccuracy(double relativeError);

    /** Returns the observer's complete state, parameters included, from which it can resume with identical results. */
    byte[] snapshot();

    /**
     * Goes back to a snapshot.
     *
     * @throws IllegalArgumentException if it is damaged, or from another model or observer
     */
    void restore(byte[] snapshot);
}
