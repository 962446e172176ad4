package org.episcope.testing;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.episcope.runtime.Description;
import org.episcope.runtime.Noise;
import org.episcope.runtime.ParticleFilter;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.numerics.Reports;
import org.episcope.runtime.internal.particle.ParticleProbe;
import org.episcope.runtime.internal.simulation.ModelProbe;
import org.hipparchus.distribution.discrete.BinomialDistribution;
import org.hipparchus.random.RandomDataGenerator;

/** A filter's particles after each of some rows without data. Each is then a path of the model, apart from all others. */
final class ParticlePaths {
    final int particles;

    private final double[][] rows;
    private final List<Noise> noises;
    private final Description names;
    private final int firstOutput;

    /** Row 0 is the start. */
    ParticlePaths(ParticleFilter filter, double spacing, int lastRow) {
        names = filter.description();
        noises = ModelProbe.layout(filter).noises();
        firstOutput = filter.description().estimates().size()
                - filter.description().derived().size()
                + ParticleProbe.layout(filter).counterOutputs().size();
        filter.start(0);
        // A filter that follows one of these paths must not have it among its particles.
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

    /** Returns what is reported of one path, with one value in ten missing, and all at the start. */
    double[] reports(int row, int particle, RandomDataGenerator random) {
        double[] reports = IntStream.range(0, noises.size())
                .mapToDouble(j -> report(
                        noises.get(j),
                        value(row, firstOutput + j, particle),
                        value(row, firstOutput + noises.size() + j, particle),
                        random))
                .toArray();
        Arrays.setAll(
                reports,
                j -> row == 0 || random.nextInt(10) == 0 || (names.isCount(j) && reports[j] < 0)
                        ? Double.NaN
                        : reports[j]);
        return reports;
    }

    private static double report(Noise noise, double value, double argument, RandomDataGenerator random) {
        if (noise == Noise.NORMAL) return value + argument * random.nextGaussian();
        if (noise == Noise.LOGNORMAL)
            return value > 0 ? value * Math.exp(argument * random.nextGaussian()) : Double.NaN;
        if (Reports.hasTrials(noise)) {
            return argument < 1 || value > argument
                    ? Double.NaN
                    : new BinomialDistribution((int) argument, value / argument)
                            .inverseCumulativeProbability(random.nextDouble());
        }
        double mean = noise == Noise.NEGBIN ? value * random.nextGamma(argument, 1 / argument) : value;
        return mean > 1e9 ? Double.NaN : mean > 0 ? random.nextPoisson(mean) : 0;
    }
}
