package org.episcope.maven;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugin.logging.SystemStreamLog;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Warmup;

/** Times the Maven plugin on the whole catalogue when no model has changed, in a fresh JVM. */
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(5)
@Warmup(iterations = 0)
@Measurement(iterations = 1)
public class UnchangedBuildBenchmark {
    @Benchmark
    public void unchangedBuild() throws IOException, MojoFailureException {
        new ModelFolder(
                        Path.of("models/src/main/epi"),
                        Path.of("models/target/generated-sources/episcope"),
                        new SystemStreamLog())
                .update((text, packageName) -> {
                    throw new IllegalStateException(text.file() + " has changed since the build");
                });
    }
}
