package org.episcope.runtime;

/**
 * An {@code interval} observer. Its lower and upper values are guaranteed bounds, under the assumptions in the manual,
 * and each estimate is the midpoint of its bounds. A bound is infinite while nothing limits it. When the data
 * contradict the assumptions, an update throws {@link EstimationException}.
 */
public interface IntervalObserver extends BoundedObserver {
    /**
     * Sets the bounds on a state's initial value, from the next start on. By default the bounds are the state's
     * declared range. Setting a single starting value makes both bounds equal to that value.
     */
    void setInitial(String state, double lower, double upper);
}
