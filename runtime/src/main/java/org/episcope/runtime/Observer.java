package org.episcope.runtime;

/**
 * Estimates hidden states from reports, one row at a time. Updating and reading allocate nothing. An update that
 * throws leaves the observer as it was.
 */
public interface Observer extends Configurable {
    /**
     * Forgets all rows and puts the first guess at the given time. Without this call the first guess holds at time 0
     * if a count is read, and otherwise at the first update.
     */
    void start(double time);

    /** Returns the time of the estimates. */
    double time();

    /**
     * Moves to the time of a row and takes in its values. A count covers the time since the previous update.
     *
     * @param values one for each of {@link Description#outputs()}; NaN where a value is missing
     * @throws IllegalArgumentException if time goes back, or a value is infinite or a negative count
     * @throws EstimationException if the observer cannot go on with these data
     */
    void update(double time, double[] values);

    /**
     * Leaves a count's period open at the next update, whose value for it must be NaN. The count that follows then
     * spans both periods, as the difference of a running total does across a gap.
     */
    void keepCounting(int output);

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

    /** Returns whether the last update ran on the model alone, because the data were missing or could show nothing. */
    boolean isCoasting();

    /** Sets the relative error allowed in each step of the integration, from 1e-13 to 1e-3. */
    void setAccuracy(double relativeError);

    /** Returns all that is needed to go on from here bit for bit, parameters included. */
    byte[] snapshot();

    /**
     * Goes back to a snapshot.
     *
     * @throws IllegalArgumentException if it is damaged, or from another model or observer
     */
    void restore(byte[] snapshot);
}
