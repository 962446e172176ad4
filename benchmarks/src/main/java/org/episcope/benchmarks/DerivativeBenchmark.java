package org.episcope.benchmarks;

import java.util.concurrent.TimeUnit;
import org.episcope.runtime.internal.kalman.KalmanProbe;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Times one evaluation of the mean and covariance equations of {@code EndemicUsual}, without the integrator. This gives
 * a lower bound on the cost of that filter's update.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(2)
@Warmup(iterations = 4, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 5, time = 500, timeUnit = TimeUnit.MILLISECONDS)
public class DerivativeBenchmark {
    private final KalmanProbe probe;
    private final double[] moments;
    private final double[] rates;

    /** Updates the filter with a missing value, so that its moments are typical of a prediction between two rows. */
    public DerivativeBenchmark() {
        EndemicUsual filter = new EndemicUsual();
        filter.update(7, Double.NaN);
        probe = new KalmanProbe(filter);
        moments = probe.moments();
        rates = new double[moments.length];
    }

    @Benchmark
    public double[] derivative() {
        return probe.momentRates(7, moments, rates);
    }
}
