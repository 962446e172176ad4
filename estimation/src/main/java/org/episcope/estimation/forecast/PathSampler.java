package org.episcope.estimation.forecast;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.episcope.estimation.run.Mixture;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.internal.observer.Capabilities;
import org.episcope.runtime.internal.observer.SamplePaths;

/**
 * Draws sample paths. Each path starts from a draw of the filter's joint distribution and then follows the stochastic
 * model. A path's index determines its random numbers, so scenarios use common random numbers. So do targets that are
 * sampled separately because their reporting periods differ.
 */
final class PathSampler {
    private final BayesianFilter filter;
    private final byte[] origin;
    private final long seed;

    /**
     * The random number stream in use. Reporting noise has a separate stream, so that the number of reports drawn does
     * not affect the path of the states.
     */
    private SplittableRandom stream = new SplittableRandom(0);

    PathSampler(BayesianFilter filter, byte[] origin, long seed) {
        this.filter = filter;
        this.origin = origin;
        this.seed = seed;
    }

    /** Returns the value of each target, on each of the numbered paths, at each time. */
    double[][][] draw(List<String> targets, double[] times, int[] numbers) {
        double[][][] paths = new double[targets.size()][numbers.length][times.length];
        SamplePaths sampler = Capabilities.of(filter, SamplePaths.class).orElseThrow();
        List<String> outputs = filter.description().outputs();
        for (int done = 0; done < numbers.length; ) {
            SplittableRandom course = new SplittableRandom(seed + numbers[done]).split();
            SplittableRandom reports = course.split();
            filter.restore(origin);
            stream = course;
            try {
                int available = sampler.begin(() -> Mixture.deviations(stream.nextDouble(Double.MIN_NORMAL, 1)));
                int taken = Math.min(available, numbers.length - done);
                // The filters of different series have the same seed, so each series picks its particles in its own
                // random order to keep the series' paths independent.
                int[] chosen =
                        reports.ints(0, available).distinct().limit(taken).toArray();
                for (int k = 0; k < times.length; k++) {
                    stream = course;
                    filter.update(times[k], Map.of());
                    stream = reports;
                    for (int p = 0; p < taken; p++) {
                        int path = chosen[p];
                        for (int t = 0; t < targets.size(); t++) {
                            int output = outputs.indexOf(targets.get(t));
                            paths[t][done + p][k] = output < 0
                                    ? sampler.estimate(path, filter.indexOf(targets.get(t)))
                                    : sampler.report(path, output);
                        }
                    }
                }
                done += taken;
            } finally {
                sampler.end();
            }
        }
        return paths;
    }
}
