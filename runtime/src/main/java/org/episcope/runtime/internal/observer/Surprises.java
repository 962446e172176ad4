package org.episcope.runtime.internal.observer;

import java.util.List;

/** Monitors a filter over some rows, and then gives the probability of each explanation of the outlying values. */
public interface Surprises {
    /** A value is called suspect when the probability that it is not ordinary is above this. */
    double SUSPECT = 0.9;

    /** The capability of a filter that allows for bad reports and sudden real changes. */
    interface Factory {
        /** Begins with the next row. */
        Surprises follow();
    }

    /**
     * The probabilities of the explanations of one value, given all rows that were followed. The rest is the
     * probability that the value was ordinary.
     */
    record Surprise(double time, int output, double badReport, double sizeChange, double parameterChange) {
        /** Returns the probability of a sudden real change of either kind. */
        public double realChange() {
            return sizeChange + parameterChange;
        }
    }

    /** Stops following, and returns the values that were surprising when they were seen, in their order. */
    List<Surprise> finish();
}
