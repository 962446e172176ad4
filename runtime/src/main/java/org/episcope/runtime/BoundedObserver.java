package org.episcope.runtime;

/** An observer that gives an interval around each estimate: either a credible interval or guaranteed bounds. */
public interface BoundedObserver extends Observer {
    /** Returns the lower limit of the interval, for an index into {@link Description#estimates()}. */
    double lower(int index);

    /** Returns the upper limit of the interval, for an index into {@link Description#estimates()}. */
    double upper(int index);

    /** Same as {@link #lower(int)}, for the estimate with the given name. */
    default double lower(String name) {
        return lower(indexOf(name));
    }

    /** Same as {@link #upper(int)}, for the estimate with the given name. */
    default double upper(String name) {
        return upper(indexOf(name));
    }
}
