package org.episcope.benchmarks;

import java.util.concurrent.TimeUnit;
import org.episcope.runtime.Observer;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Times the compilation of a model's text into a loaded observer, in a fresh JVM with a heap of 1 GB. */
@State(Scope.Thread)
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(value = 3, jvmArgsAppend = "-Xmx1g")
@Warmup(iterations = 0)
@Measurement(iterations = 1)
@SuppressWarnings("NullAway.Init")
public class GenerationBenchmark {
    @Param({"stages/2", "stages/12", "ages/16", "ages/50"})
    public String name;

    @Benchmark
    public Observer generate() {
        int size = Integer.parseInt(name.substring(name.indexOf('/') + 1));
        return Texts.compile(name.startsWith("stages") ? Texts.stages(size) : Texts.ages(size))
                .get();
    }
}
