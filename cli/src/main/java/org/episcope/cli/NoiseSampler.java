package org.episcope.cli;

import org.episcope.runtime.Noise;
import org.hipparchus.random.RandomDataGenerator;

/** Draws what would be reported of an output, under its noise law. One seed gives the same draws everywhere. */
final class NoiseSampler {
    /** From this mean on a Poisson count is drawn as a normal one, which also keeps it clear of the range of an int. */
    private static final double LARGE_MEAN = 1e7;

    private final RandomDataGenerator random;

    /** Starts from a seed. */
    NoiseSampler(long seed) {
        random = new RandomDataGenerator(seed);
    }

    /** Returns a report of a true value, given the argument of its noise; NaN if they admit none. */
    double draw(Noise noise, double value, double argument) {
        if (!Double.isFinite(value + argument) || argument < 0 || (noise == Noise.NEGBIN && argument == 0))
            return Double.NaN;
        return switch (noise) {
            case NONE -> value;
            case NORMAL -> value + argument * random.nextGaussian();
            case LOGNORMAL -> value * Math.exp(argument * random.nextGaussian());
            case POISSON -> poisson(value);
            case NEGBIN -> poisson(value * random.nextGamma(argument, 1 / argument));
        };
    }

    private double poisson(double mean) {
        if (mean >= LARGE_MEAN) return Math.rint(mean + Math.sqrt(mean) * random.nextGaussian());
        return mean > 0 ? random.nextPoisson(mean) : 0;
    }
}
