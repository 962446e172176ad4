package org.episcope.runtime.internal.observer;

import java.util.function.DoubleSupplier;

/**
 * The capability of a filter to simulate sample paths that start from its current distribution. After {@link #begin},
 * each update advances the paths by the stochastic model, and all its values must be missing. The caller must restore
 * the filter afterwards.
 */
public interface SamplePaths {
    /**
     * Draws the paths' initial states, and returns the number of paths. The standard normal draws in {@code normals}
     * are the source of all randomness, now and in later updates.
     */
    int begin(DoubleSupplier normals);

    /** Returns a state, tracked parameter or derived value of one path. */
    double estimate(int path, int index);

    /** Returns the true value of an output in the last row of one path. */
    double output(int path, int output);

    /** Returns a report of that value, with its noise. */
    double report(int path, int output);

    void end();
}
