package org.episcope.runtime;

/** The distribution of a reported value around the output's true value m. */
public enum Noise {
    /** The model declares no noise. */
    NONE,
    /** m plus a normal error with the given standard deviation. */
    NORMAL,
    /** m times the exponential of a normal error with the given standard deviation. */
    LOGNORMAL,
    /** Poisson with mean m. */
    POISSON,
    /** Negative binomial with mean m and variance m + m²/k. */
    NEGBIN,
    /** Binomial with mean m and the given number of trials. */
    BINOMIAL,
    /** Binomial with the given number of trials and a beta-distributed success probability, so that the mean is m. */
    BETABINOMIAL
}
