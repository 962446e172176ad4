package org.episcope.estimation.run;

import org.episcope.runtime.Noise;
import org.episcope.runtime.Simulation;
import org.hipparchus.distribution.discrete.BinomialDistribution;
import org.hipparchus.random.RandomDataGenerator;

/**
 * Draws reported values of an output from its noise distribution. A given seed produces the same draws on every
 * platform.
 */
public final class NoiseSampler {
    /**
     * A Poisson count with at least this mean is drawn from its normal approximation, which also avoids overflowing an
     * int.
     */
    private static final double LARGE_MEAN = 1e7;

    private final RandomDataGenerator random;

    /** Starts from a seed. */
    public NoiseSampler(long seed) {
        random = new RandomDataGenerator(seed);
    }

    /**
     * Draws a report of an output's current value. Returns NaN if that value or the parameter of its noise is invalid.
     */
    public double draw(Simulation simulation, int output) {
        Noise noise = simulation.noise(output);
        double value = simulation.output(output);
        double argument = simulation.noiseArgument(output);
        if (!Double.isFinite(value + argument) || argument < 0 || (noise == Noise.NEGBIN && argument == 0))
            return Double.NaN;
        return switch (noise) {
            case NONE -> value;
            case NORMAL -> value + argument * random.nextGaussian();
            case LOGNORMAL -> value * Math.exp(argument * random.nextGaussian());
            case POISSON -> poisson(value);
            case NEGBIN -> {
                double unit = simulation.noisePrecision(output) > 0 ? simulation.noisePrecision(output) : 1;
                yield unit * poisson(value / unit * random.nextGamma(argument, 1 / argument));
            }
            case BINOMIAL -> binomial(Math.rint(argument), value);
            case BETABINOMIAL -> {
                double k = simulation.noisePrecision(output);
                double chance = value / argument;
                double drawn =
                        chance > 0 && chance < 1 ? random.nextBeta(k * chance, k * (1 - chance)) * argument : value;
                yield binomial(Math.rint(argument), drawn);
            }
        };
    }

    private double binomial(double trials, double mean) {
        double chance = trials == 0 ? 0 : Math.max(0, Math.min(1, mean / trials));
        if (chance == 0 || chance == 1) return chance * trials;
        if (trials > Integer.MAX_VALUE)
            return Math.max(0, Math.rint(mean + Math.sqrt(mean * (1 - chance)) * random.nextGaussian()));
        return new BinomialDistribution((int) trials, chance).inverseCumulativeProbability(random.nextDouble());
    }

    private double poisson(double mean) {
        if (mean >= LARGE_MEAN) return Math.rint(mean + Math.sqrt(mean) * random.nextGaussian());
        return mean > 0 ? random.nextPoisson(mean) : 0;
    }
}
