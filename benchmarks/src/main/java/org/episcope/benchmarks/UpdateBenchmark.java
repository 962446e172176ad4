package org.episcope.benchmarks;

import java.util.concurrent.TimeUnit;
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

/** One update of each contender. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(2)
@Warmup(iterations = 4, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 5, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@SuppressWarnings("NullAway.Init")
public class UpdateBenchmark {
    @Param({
        "seir/generated",
        "seir/hand",
        "seir/ejml",
        "seir/hipparchus",
        "ages/generated",
        "ages/ejml",
        "ages/hipparchus",
        "highGain/generated",
        "highGain/hand",
        "placed/generated",
        "placed/hand",
        "interval/generated",
        "interval/hand",
        "usual/generated",
        "usual/hipparchus",
        "stiff/generated",
        "stiff/explicit"
    })
    public String name;

    private Contender contender;

    @Setup
    public void start() {
        contender = Races.of(name);
    }

    @Benchmark
    public double update() {
        return contender.next();
    }
}
