package org.episcope.runtime.internal.observer;

/** The reporting period that each count is in. */
public final class CountPeriods {
    /** When each output's present period began. */
    final double[] start;

    /** Holds 1 for each count whose period stays open at the next update. */
    final double[] staysOpen;

    CountPeriods(int outputs) {
        start = new double[outputs];
        staysOpen = new double[outputs];
    }

    /** Returns whether a count's period goes on past the row that is being taken in. */
    public boolean staysOpen(int output) {
        return staysOpen[output] != 0;
    }

    /** Returns when an output's present period began. */
    public double start(int output) {
        return start[output];
    }

    /** Ends at a row each period that was not left open. */
    void close(double time) {
        for (int j = 0; j < start.length; j++) {
            if (staysOpen[j] == 0) start[j] = time;
            staysOpen[j] = 0;
        }
    }
}
