package org.episcope.runtime.internal.observer;

/**
 * The capability of a filter to change its tracked parameters during a run. An index counts tracked parameters only.
 */
public interface TrackedValues {
    /** Multiplies a tracked parameter and its standard deviation by a factor, keeping the value within its range. */
    void scale(int tracked, double factor);

    /** Sets a tracked parameter to a value with zero variance. It can drift again afterwards. */
    void fix(int tracked, double value);
}
