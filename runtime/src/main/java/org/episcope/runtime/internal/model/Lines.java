package org.episcope.runtime.internal.model;

/**
 * The linear segments that signals follow during one time step. The signals are the inputs, then the outputs that are
 * read, and then (in a model class) the uncertain signals. The static methods give offsets into {@link #values}, and
 * the generator uses them too.
 */
public final class Lines {
    /** Holds the time at which the step began. */
    public static final int START_TIME = 0;

    public final double[] values;

    Lines(int signals) {
        values = new double[given(signals)];
    }

    /** Returns the offset that holds 1 while a signal has a line, and 0 otherwise. */
    public static int given(int signal) {
        return 1 + 3 * signal;
    }

    /** Returns the offset of a line's value at the start of the step. */
    public static int start(int signal) {
        return given(signal) + 1;
    }

    /** Returns the offset of a line's slope. */
    public static int slope(int signal) {
        return given(signal) + 2;
    }

    /** Sets a signal to the line between two values, or marks it as not given if either is NaN. */
    public void draw(int signal, double from, double to, double duration) {
        boolean given = !Double.isNaN(from + to);
        values[given(signal)] = given ? 1 : 0;
        values[start(signal)] = !given ? 0 : duration > 0 ? from : to;
        values[slope(signal)] = given && duration > 0 ? (to - from) / duration : 0;
    }

    /** Sets a signal to the line with a slope through a point. */
    void drawThrough(int signal, double time, double value, double slope) {
        values[given(signal)] = 1;
        values[start(signal)] = value + slope * (values[START_TIME] - time);
        values[slope(signal)] = slope;
    }

    /** Holds a signal constant at a value, or marks it as not given if the value is NaN. */
    public void hold(int signal, double value) {
        draw(signal, value, value, 0);
    }

    /** Returns whether a signal has a line. */
    public boolean isGiven(int signal) {
        return values[given(signal)] > 0;
    }
}
