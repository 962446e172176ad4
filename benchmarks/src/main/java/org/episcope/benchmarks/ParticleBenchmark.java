package org.episcope.benchmarks;

import java.util.concurrent.TimeUnit;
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

/** The likelihood of a whole series, by the generated particle filter and by the plain one. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(value = 1, jvmArgsAppend = "-XX:ActiveProcessorCount=1")
@Warmup(iterations = 3, time = 700, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 7, time = 300, timeUnit = TimeUnit.MILLISECONDS)
@SuppressWarnings("NullAway.Init")
public class ParticleBenchmark {
    /** An outbreak, and the number of particles. */
    @Param({"school/500", "school/5000", "school/50000", "consett/500", "consett/5000", "large/500", "large/5000"})
    public String name;

    private ParticleCase outbreak;
    private ParticleFilter generated;
    private PlainParticleFilter plain;
    private int seed;

    @Setup
    public void start() {
        outbreak = ParticleCase.named(name.substring(0, name.indexOf('/')));
        int particles = Integer.parseInt(name.substring(name.indexOf('/') + 1));
        generated = outbreak.generated(particles);
        plain = new PlainParticleFilter(outbreak, particles);
    }

    @Benchmark
    public double plain() {
        return plain.logLikelihood(++seed);
    }

    @Benchmark
    public double oneCore() {
        return outbreak.run(generated, ++seed);
    }

    @Benchmark
    @Fork(value = 1, jvmArgsAppend = "-XX:ActiveProcessorCount=2")
    public double twoCores() {
        return outbreak.run(generated, ++seed);
    }
}
