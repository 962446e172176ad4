package org.episcope.runtime.internal.kalman;

import org.episcope.runtime.Noise;
import org.episcope.runtime.internal.numerics.BetaBinomial;
import org.episcope.runtime.internal.numerics.Censoring;
import org.episcope.runtime.internal.numerics.Reports;

/** One reported value, with the distribution of its noise. The filter has one of these, and fills it for each value. */
final class Reading {
    int output;
    double time;

    /** The time since the row before, or the length of a count's period. */
    double period;

    /** The reported value. For a censored value it is the midpoint of the range, or its only finite limit. */
    double value;

    /** The ends of that range; NaN for an exact value. */
    double low = Double.NaN;

    double high = Double.NaN;

    Noise noise = Noise.NORMAL;

    /** The argument of the noise: a standard deviation, a dispersion or a number of trials. */
    double argument;

    /** The second argument of a beta-binomial noise. */
    double precision;

    static boolean isDiscrete(Noise noise) {
        return noise == Noise.POISSON || noise == Noise.NEGBIN || Reports.hasTrials(noise);
    }

    /** Returns a count's overdispersion, (variance − mean) / mean², which is 1/k for a negative binomial. */
    static double dispersion(Noise noise, double argument) {
        return noise == Noise.NEGBIN ? 1 / argument : noise == Noise.BINOMIAL ? -1 / argument : 0;
    }

    boolean isCensored() {
        return !Double.isNaN(low);
    }

    /** Returns the maximum of {@link #logLikelihood} over the output's true value. */
    double bestLogLikelihood() {
        return isCensored()
                ? Censoring.bestLogProbability(noise, low, high, argument, precision)
                : logLikelihood(value);
    }

    /**
     * Returns the log-likelihood of a censored value, or of one under beta-binomial noise, given the output's true
     * value.
     */
    double logLikelihood(double output) {
        return isCensored()
                ? Censoring.logProbability(noise, low, high, output, argument, precision)
                : BetaBinomial.logProbability(value, argument, output, precision);
    }

    /** Returns a value whose logarithm can be taken. Half a case is the usual stand-in for a count of 0. */
    double positiveValue() {
        return value == 0 ? 0.5 : value;
    }

    /**
     * Returns the smallest change in the output that a report can detect: one case, or the noise's standard deviation.
     */
    double resolution() {
        return noise == Noise.NORMAL ? argument : noise == Noise.LOGNORMAL ? positiveValue() * argument : 1;
    }
}
