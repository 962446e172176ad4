package org.episcope.estimation.fit;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.episcope.estimation.series.Step;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.internal.observer.Capabilities;
import org.episcope.runtime.internal.observer.PopulationLimits;

/**
 * Detects a series whose counts are so small that a filter with continuous states has a biased likelihood. Such a
 * filter cannot represent the extinction of the infection, so it explains the zeros that follow by underestimating the
 * transmission rate.
 */
final class SmallCounts {
    /** A series whose counts never exceed this has small counts. */
    private static final double SMALL = 20;

    /** In an outbreak with at least this many cases, the zeros at the end have little influence on the fit. */
    private static final double LARGE_OUTBREAK = 500;

    private static final int FEWEST_ZEROS = 4;

    private SmallCounts() {}

    /**
     * Returns a warning if the filter has continuous states, and the series has only small counts or is a small
     * outbreak that fades out.
     */
    static Optional<String> warning(BayesianFilter filter, List<Step> steps) {
        return Capabilities.of(filter, PopulationLimits.class).flatMap(limits -> {
            List<double[]> counts = IntStream.range(
                            0, filter.description().outputs().size())
                    .filter(j -> limits.countsPeople(j) || filter.description().isCount(j))
                    .mapToObj(j -> steps.stream()
                            .mapToDouble(step -> step.values()[j])
                            .filter(value -> !Double.isNaN(value))
                            .toArray())
                    .filter(values -> values.length > 0)
                    .toList();
            if (counts.isEmpty()
                    || counts.stream().flatMapToDouble(Arrays::stream).anyMatch(value -> value % 1 != 0))
                return Optional.empty();
            boolean fadesOut = counts.stream().allMatch(SmallCounts::fadesOut);
            if (!fadesOut && counts.stream().flatMapToDouble(Arrays::stream).anyMatch(value -> value > SMALL))
                return Optional.empty();
            return Optional.of(
                    "the fit is based on "
                            + (fadesOut ? "a small outbreak that fades out" : "counts that never pass twenty")
                            + ", where a Kalman filter's likelihood is biased, often to too low a rate of transmission. Fit with an observer of kind `particle`");
        });
    }

    private static boolean fadesOut(double[] counts) {
        int zeros = 0;
        while (zeros < counts.length && counts[counts.length - 1 - zeros] == 0) zeros++;
        return zeros >= Math.max(FEWEST_ZEROS, counts.length / 4)
                && Arrays.stream(counts).sum() < LARGE_OUTBREAK;
    }
}
