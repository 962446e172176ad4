package org.episcope.benchmarks;

import java.util.concurrent.TimeUnit;
import java.util.stream.DoubleStream;
import org.episcope.runtime.Observer;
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

/** Measures how the time for a weekly update of the age-structured filter grows with the number of states. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 4, time = 1)
@SuppressWarnings("NullAway.Init")
public class GrowthBenchmark {
    @Param({"4", "8", "16", "32", "64", "128"})
    public String name;

    private Observer filter;
    private double[] row;

    @Setup
    public void start() {
        filter = Texts.compile(Texts.ages(Integer.parseInt(name) / 4)).get();
        row = DoubleStream.generate(() -> 12)
                .limit(filter.description().outputs().size())
                .toArray();
    }

    @Benchmark
    public double states() {
        if (filter.time() >= 364) filter.start(0);
        filter.update(filter.time() + 7, row);
        return filter.estimate(0);
    }
}
