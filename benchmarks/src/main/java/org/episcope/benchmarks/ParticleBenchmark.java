package org.episcope.benchmarks;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.IntToDoubleFunction;
import org.episcope.runtime.ParticleFilter;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Times the log-likelihood of a whole series, computed by the generated particle filter and by a plain implementation.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(value = 1, jvmArgsAppend = "-XX:ActiveProcessorCount=1")
@Warmup(iterations = 3, time = 700, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 7, time = 300, timeUnit = TimeUnit.MILLISECONDS)
@SuppressWarnings("NullAway.Init")
public class ParticleBenchmark {
    /** An outbreak, and the number of particles. */
    @Param({
        "school/500",
        "school/5000",
        "school/50000",
        "consett/500",
        "consett/5000",
        "large/500",
        "large/5000",
        "noisy/5000",
        "measles/5000"
    })
    public String name;

    /** The two filters, each as a function from a random seed to a log-likelihood. */
    private IntToDoubleFunction generated;

    private IntToDoubleFunction plain;
    private int seed;

    /** Returns the plain filter of an outbreak, and then the generated one. */
    static List<IntToDoubleFunction> filters(String outbreak, int particles) {
        if (outbreak.equals("measles")) {
            PlainMeaslesFilter measles = new PlainMeaslesFilter(particles);
            ParticleFilter filter = new CityMeaslesParticles();
            return List.of(measles::logLikelihood, seed -> measles.ofGenerated(filter, seed));
        }
        ParticleCase model = ParticleCase.named(outbreak);
        ParticleFilter filter = model.generated(particles);
        return List.of(new PlainParticleFilter(model, particles)::logLikelihood, seed -> model.run(filter, seed));
    }

    @Setup
    public void start() {
        int slash = name.indexOf('/');
        List<IntToDoubleFunction> both = filters(name.substring(0, slash), Integer.parseInt(name.substring(slash + 1)));
        plain = both.get(0);
        generated = both.get(1);
    }

    @Benchmark
    public double plain() {
        return plain.applyAsDouble(++seed);
    }

    @Benchmark
    public double oneCore() {
        return generated.applyAsDouble(++seed);
    }

    @Benchmark
    @Fork(value = 1, jvmArgsAppend = "-XX:ActiveProcessorCount=2")
    public double twoCores() {
        return generated.applyAsDouble(++seed);
    }
}
