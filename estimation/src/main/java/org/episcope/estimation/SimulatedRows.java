package org.episcope.estimation;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.episcope.estimation.run.NoiseSampler;
import org.episcope.runtime.Description;
import org.episcope.runtime.Model;
import org.episcope.runtime.ParticleFilter;
import org.episcope.runtime.Simulation;
import org.episcope.runtime.internal.observer.Capabilities;
import org.episcope.runtime.internal.observer.Quantiles;
import org.jspecify.annotations.Nullable;

/** One run of a model, a row at a time. */
interface SimulatedRows {
    /** Moves to a time, and returns the states, the derived values and the outputs. */
    double[] at(double time);

    /**
     * Returns a run that solves the deterministic equations. If a seed is given, reporting noise is added to the
     * outputs.
     */
    static SimulatedRows solving(Model model, double start, @Nullable Long seed) {
        Simulation simulation = model.simulate(start);
        Description names = model.description();
        NoiseSampler reports = seed == null ? null : new NoiseSampler(seed);
        return time -> {
            simulation.advance(time);
            return DoubleStream.concat(
                            DoubleStream.concat(
                                    IntStream.range(0, names.states().size()).mapToDouble(simulation::state),
                                    IntStream.range(0, names.derived().size()).mapToDouble(simulation::derived)),
                            IntStream.range(0, names.outputs().size())
                                    .mapToDouble(
                                            j -> reports == null ? simulation.output(j) : reports.draw(simulation, j)))
                    .toArray();
        };
    }

    /**
     * Returns a run of the stochastic model, which is implemented as a particle filter with one particle and no data.
     * Any quantile of that filter is therefore the particle's value.
     */
    static SimulatedRows following(ParticleFilter particle, double start, SplittableRandom seeds) {
        Description names = particle.description();
        particle.setStream(seeds.nextLong());
        particle.start(start);
        Quantiles values = Capabilities.of(particle, Quantiles.class).orElseThrow();
        double[] none = new double[names.outputs().size()];
        Arrays.fill(none, Double.NaN);
        return time -> {
            particle.update(time, none);
            return DoubleStream.concat(
                            IntStream.range(0, names.estimates().size()).mapToDouble(i -> values.ofEstimate(i, 0)),
                            IntStream.range(0, none.length).mapToDouble(j -> values.ofOutput(j, 0)))
                    .toArray();
        };
    }
}
