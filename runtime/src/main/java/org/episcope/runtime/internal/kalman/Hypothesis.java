package org.episcope.runtime.internal.kalman;

/** An explanation of one reported value. */
enum Hypothesis {
    /** The value is the model's output with its stated noise. */
    ORDINARY(0),

    /** The value is a mistake, a holiday or a backlog, and says nothing about the epidemic. */
    BAD_REPORT(1),

    /** The number of infected has changed suddenly, as by an importation or a gathering. */
    SIZE_CHANGE(2),

    /** A tracked parameter has changed suddenly, as by a lockdown or a new testing policy. */
    PARAMETER_CHANGE(3);

    static final int COUNT = 4;

    /** Its position in the mixture's arrays, and so in a snapshot. */
    final int slot;

    Hypothesis(int slot) {
        this.slot = slot;
    }
}
