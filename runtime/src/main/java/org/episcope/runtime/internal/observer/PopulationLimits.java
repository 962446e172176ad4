package org.episcope.runtime.internal.observer;

/** The capability of an observer that knows how many people its model has, and what its counts can therefore come to. */
public interface PopulationLimits {
    /** Returns the most that a count can add up to from those who are there at the start, or infinity. */
    double mostCounted(int output);

    /** Returns how fast that limit rises now, by births and by those who become susceptible again. */
    double renewalRate(int output);

    /** Returns the part of an output's last prediction that no counted flow gave, such as a constant background. */
    double background(int output);

    /** Returns the variance of a report whose true value is given, under the output's noise as it is now. */
    double noiseVariance(int output, double value);

    /** Returns whether an output's noise is that of whole people. */
    boolean countsPeople(int output);

    /** Returns whether a compartment's initial estimate has the default standard deviation of half its value, which no total limits. */
    boolean hasDefaultDeviation(int compartment);
}
