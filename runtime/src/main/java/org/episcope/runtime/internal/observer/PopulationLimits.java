package org.episcope.runtime.internal.observer;

/** The capability of an observer that knows the size of its model's population, and so the limits on its counts. */
public interface PopulationLimits {
    /** Returns the largest cumulative count that the initial population can produce, or infinity. */
    double mostCounted(int output);

    /** Returns the current rate at which {@link #mostCounted} rises, through births and loss of immunity. */
    double renewalRate(int output);

    /** Returns the part of an output's last prediction that no counted flow gave, such as a constant background. */
    double background(int output);

    /** Returns the variance of a report whose true value is given, under the output's noise as it is now. */
    double noiseVariance(int output, double value);

    /** Returns whether an output's noise is a discrete distribution in units of one person. */
    boolean countsPeople(int output);

    /**
     * Returns whether a compartment's initial estimate has the default standard deviation, which is half its value, and
     * the compartment belongs to no declared total.
     */
    boolean hasDefaultDeviation(int compartment);
}
