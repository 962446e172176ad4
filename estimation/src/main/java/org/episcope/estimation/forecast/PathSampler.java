package org.episcope.estimation.forecast;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.episcope.estimation.run.Mixture;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.internal.observer.Capabilities;
import org.episcope.runtime.internal.observer.SamplePaths;

/**
 * Draws whole courses from a filter's joint distribution, and moves each as the random model does. A path's number decides
 * its random numbers, so scenarios share them, and so do targets that are drawn apart because their periods differ.
 */
final class PathSampler {
    private final BayesianFilter filter;
    private final byte[] origin;
    private final long seed;

    /** The stream in use. The reports have their own, so that their number does not change the course. */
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
                // Filters of different series have the same seed, so their particles are taken in an order of each
                // series' own.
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
