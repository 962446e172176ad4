package org.episcope.runtime.internal.observer;

import java.util.function.DoubleSupplier;

/**
 * The capability of a filter to turn into outbreaks that are drawn from its present distribution. Each later update, which
 * must have no values, then moves them at random as the model can move. The caller restores the filter afterwards.
 */
public interface SamplePaths {
    /** Draws the starts with some standard normal numbers, which also drive what follows, and returns how many paths there are. */
    int begin(DoubleSupplier normals);

    /** Returns a state, tracked parameter or derived value of one path. */
    double estimate(int path, int index);

    /** Returns the true value of an output in the last row of one path. */
    double output(int path, int output);

    /** Returns a report of that value, with its noise. */
    double report(int path, int output);

    void end();
}
