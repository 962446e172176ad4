package org.episcope.runtime.internal.numerics;

import org.episcope.runtime.Noise;

/** Functions of the reporting noise that the Kalman and particle filters share. */
public final class Reports {
    private Reports() {}

    /** Returns whether a noise's argument is a number of trials. */
    public static boolean hasTrials(Noise noise) {
        return noise == Noise.BINOMIAL || noise == Noise.BETABINOMIAL;
    }

    /**
     * Returns a noise's argument. A number of trials that is nearly whole is rounded, since it may be the integral of a
     * rate and carry the solver's error.
     */
    public static double argument(Noise noise, double computed) {
        double whole = Math.rint(computed);
        return hasTrials(noise) && Math.abs(computed - whole) <= 1e-6 * Math.max(1, whole) ? whole : computed;
    }

    /** Returns what one case adds to a report, given the second argument of the noise, which is 0 if there is none. */
    public static double unit(Noise noise, double second) {
        return noise == Noise.NEGBIN && second > 0 ? second : 1;
    }

    /** Returns a value as a number of cases, without the rounding error of the division. */
    public static double cases(double value, double unit) {
        double cases = value / unit;
        return unit != 1 && Math.abs(cases - Math.rint(cases)) < 1e-9 * Math.abs(cases) ? Math.rint(cases) : cases;
    }

    /** Returns the variance of a report, given the output's true value. */
    public static double variance(Noise noise, double value, double argument, double precision) {
        return switch (noise) {
            case NONE -> 0;
            case NORMAL -> argument * argument;
            case LOGNORMAL -> argument * argument * value * value;
            case POISSON -> value;
            case NEGBIN -> value * unit(noise, precision) + value * value / argument;
            case BINOMIAL -> value - value * value / Math.max(argument, 1);
            case BETABINOMIAL ->
                variance(Noise.BINOMIAL, value, argument, 0) * (argument + precision) / (1 + precision);
        };
    }
}
