package org.episcope.testing;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.episcope.runtime.Description;
import org.episcope.runtime.Noise;
import org.episcope.runtime.ParticleFilter;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.numerics.Reports;
import org.episcope.runtime.internal.observer.ObserverProbe;
import org.episcope.runtime.internal.particle.ParticleProbe;
import org.episcope.runtime.internal.simulation.ModelProbe;
import org.hipparchus.distribution.discrete.BinomialDistribution;
import org.hipparchus.random.RandomDataGenerator;

/**
 * Records a filter's particles over some rows without data. No resampling then occurs, so each particle is an
 * independent sample path of the stochastic model.
 */
final class ParticlePaths {
    final int particles;

    private final double[][] rows;
    private final List<Noise> noises;
    private final double[] precisions;
    private final Description names;
    private final int firstOutput;

    /** Simulates the paths from row 0, which is the initial state, to {@code lastRow}. */
    ParticlePaths(ParticleFilter filter, double spacing, int lastRow) {
        names = filter.description();
        noises = ModelProbe.layout(filter).noises();
        precisions = IntStream.range(0, noises.size())
                .mapToDouble(j -> ObserverProbe.noisePrecision(filter, j))
                .toArray();
        firstOutput = filter.description().estimates().size()
                - filter.description().derived().size()
                + ParticleProbe.layout(filter).counterOutputs().size();
        filter.start(0);
        // Use another random stream, so that a filter tested on one of these paths does not have that same path among
        // its particles.
        filter.setStream(1);
        rows = new double[lastRow + 1][];
        for (int row = 0; row <= lastRow; row++) {
            filter.update(row * spacing, Maths.missing(noises.size()));
            rows[row] = ParticleProbe.columns(filter);
        }
        filter.setStream(0);
        particles = rows[0].length / (firstOutput + 2 * noises.size() + 2);
    }

    double value(int row, int column, int particle) {
        return rows[row][column * particles + particle];
    }

    /** Draws the reported values of one path at a row. One value in ten is missing, and all are missing at row 0. */
    double[] reports(int row, int particle, RandomDataGenerator random) {
        double[] reports = IntStream.range(0, noises.size())
                .mapToDouble(j -> report(
                        noises.get(j),
                        value(row, firstOutput + j, particle),
                        value(row, firstOutput + noises.size() + j, particle),
                        precisions[j],
                        random))
                .toArray();
        Arrays.setAll(
                reports,
                j -> row == 0 || random.nextInt(10) == 0 || (names.isCount(j) && reports[j] < 0)
                        ? Double.NaN
                        : reports[j]);
        return reports;
    }

    private static double report(
            Noise noise, double value, double argument, double precision, RandomDataGenerator random) {
        if (noise == Noise.NORMAL) return value + argument * random.nextGaussian();
        if (noise == Noise.LOGNORMAL)
            return value > 0 ? value * Math.exp(argument * random.nextGaussian()) : Double.NaN;
        if (Reports.hasTrials(noise)) {
            if (argument < 1 || value > argument) return Double.NaN;
            double chance = value / argument;
            if (noise == Noise.BETABINOMIAL && chance > 0 && chance < 1)
                chance = random.nextBeta(precision * chance, precision * (1 - chance));
            return new BinomialDistribution((int) argument, chance).inverseCumulativeProbability(random.nextDouble());
        }
        double unit = Reports.unit(noise, precision);
        double mean = noise == Noise.NEGBIN ? value / unit * random.nextGamma(argument, 1 / argument) : value;
        return mean > 1e9 ? Double.NaN : mean > 0 ? unit * random.nextPoisson(mean) : 0;
    }
}
