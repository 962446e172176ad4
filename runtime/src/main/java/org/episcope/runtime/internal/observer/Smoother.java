package org.episcope.runtime.internal.observer;

/** Wraps an observer's updates, and then gives the smoothed estimate at each row, which is conditional on all rows. */
public interface Smoother {
    /** The capability of an observer that can smooth. */
    interface Factory {
        /** Returns a smoother that begins at the observer's present estimate. */
        Smoother newSmoother();
    }

    /** Updates the observer with the lower and upper limit of each value, and records what the backward pass needs. */
    void update(double time, double[] lower, double[] upper);

    /**
     * Registers a callback, which {@link #finish} runs while the observer holds the smoothed estimate for this time.
     */
    void mark(Runnable reader);

    /** Runs the backward pass over all updates, and then restores the observer's latest filtered state. */
    void finish();
}
