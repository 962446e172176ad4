package org.episcope.runtime;

/** An observer that says how far the truth may lie from each estimate. */
public interface BoundedObserver extends Observer {
    /** Returns the lower end for a position of {@link Description#estimates()}. */
    double lower(int index);

    /** Returns the upper end for a position of {@link Description#estimates()}. */
    double upper(int index);

    /** Is {@link #lower(int)} by name. */
    default double lower(String name) {
        return lower(indexOf(name));
    }

    /** Is {@link #upper(int)} by name. */
    default double upper(String name) {
        return upper(indexOf(name));
    }
}
