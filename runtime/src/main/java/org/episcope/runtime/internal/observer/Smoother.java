package org.episcope.runtime.internal.observer;

/** Takes rows in an observer's place, and then gives each of them the estimate that all rows support. */
public interface Smoother {
    /** The capability of an observer that can smooth. */
    interface Factory {
        /** Returns a smoother that begins at the observer's present estimate. */
        Smoother newSmoother();
    }

    /** Updates the observer with the two ends of each value, and records what the way back needs. */
    void update(double time, double[] lower, double[] upper);

    /** Has {@link #finish} call a reader while the observer holds the smoothed estimate for the present time. */
    void mark(Runnable reader);

    /** Runs back over all updates, and leaves the observer as it was. */
    void finish();
}
