package org.episcope.runtime.internal.observer;

/** An observer's current time, its phase (new, started or running), and the error tolerance of its solver. */
public final class Clock {
    private static final int TIME = 0;
    private static final int PHASE = 1;
    private static final int COASTING = 2;
    private static final int ACCURACY = 3;

    private static final double NEW = 0;
    private static final double STARTED = 1;
    private static final double RUNNING = 2;

    /** The form that a snapshot holds. */
    final double[] values = new double[4];

    Clock(double accuracy) {
        values[ACCURACY] = accuracy;
    }

    /** Returns the time of the estimates. */
    public double time() {
        return values[TIME];
    }

    /** Returns the relative error allowed in a step. */
    public double accuracy() {
        return values[ACCURACY];
    }

    void setAccuracy(double relativeError) {
        values[ACCURACY] = relativeError;
    }

    /** Returns whether there has been neither a start nor a row. */
    boolean isNew() {
        return values[PHASE] == NEW;
    }

    /** Returns whether there has been a row since the start. */
    public boolean isRunning() {
        return values[PHASE] == RUNNING;
    }

    boolean isCoasting() {
        return values[COASTING] != 0;
    }

    void markStarted() {
        values[PHASE] = STARTED;
    }

    void reset(double time) {
        values[TIME] = time;
        values[COASTING] = 0;
    }

    /** Records that a row has been processed. From then on, changing a parameter does not restart the observer. */
    public void markRow(double time, boolean coasting) {
        values[TIME] = time;
        values[PHASE] = RUNNING;
        values[COASTING] = coasting ? 1 : 0;
    }
}
