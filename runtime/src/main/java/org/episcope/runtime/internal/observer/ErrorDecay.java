package org.episcope.runtime.internal.observer;

/** Wraps an observer's updates, and tracks how much of the initial estimate's error remains. */
public interface ErrorDecay {
    /** The capability of an observer whose error obeys a linear equation. */
    interface Factory {
        /** Starts tracking. The observer must have been started, and must not have been updated since. */
        ErrorDecay follow();
    }

    /** Updates the observer. */
    void update(double time, double[] values);

    /** Returns an upper bound on the ratio of the current error to the initial error, in the Euclidean norm. */
    double remaining();
}
