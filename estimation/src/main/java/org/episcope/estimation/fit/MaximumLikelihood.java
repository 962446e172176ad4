package org.episcope.estimation.fit;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.Fit;

/**
 * Maximizes a filter's likelihood from several reproducible starting points, and restarts from the best result until it
 * no longer improves.
 */
final class MaximumLikelihood {
    private static final int SCREENED_PER_UNKNOWN = 25;
    private static final int MORE_STARTS = 3;
    private static final int MOST_RESTARTS = 8;

    /** The number of grid points along a finite range at which the search looks for a better local optimum. */
    private static final int PLACES = 12;

    final Point point;

    private final NegativeLogLikelihood likelihood;
    private final ConfidenceIntervals intervals;

    /** Fits the unknowns within their ranges. */
    MaximumLikelihood(NegativeLogLikelihood likelihood) {
        this.likelihood = likelihood;
        List<Integer> all =
                IntStream.range(0, likelihood.unknowns.size()).boxed().toList();
        Point best =
                starts(likelihood).parallelStream()
                        .map(start -> likelihood.minimize(start, all, 0.7, 1e-3))
                        .toList()
                        .stream()
                        .min(Comparator.comparingDouble(Point::value))
                        .orElseThrow();
        if (best.value() >= Point.IMPOSSIBLE)
            throw new DataException(
                    "no values of the unknowns give a likelihood; in the last trial, " + likelihood.lastFailure());
        for (int round = 0; round < MOST_RESTARTS; round++) {
            Point other = otherValley(best, all);
            if (other.value() > best.value() - 0.5) break;
            best = other;
        }
        double gain = Double.POSITIVE_INFINITY;
        for (int round = 0; round < MOST_RESTARTS && gain > 1e-4; round++) {
            Point next = likelihood.minimize(best, all, round == 0 ? 0.2 : 0.02, 1e-8);
            gain = best.value() - next.value();
            best = next;
        }
        point = best;
        intervals = new ConfidenceIntervals(likelihood, best);
    }

    List<Fit.Value> values() {
        return IntStream.range(0, point.z().length)
                .mapToObj(i -> {
                    Unknown unknown = likelihood.unknowns.get(i);
                    return new Fit.Value(
                            unknown.name(), unknown.value(point.z()[i]), intervals.lower[i], intervals.upper[i]);
                })
                .toList();
    }

    List<String> warnings() {
        return intervals.warnings;
    }

    /**
     * Looks for a better local optimum than {@code best}. The likelihood of a phase or a date often has several, each
     * with different best values of the other unknowns. So each bounded unknown is scanned over its range, with the
     * others held first at the best point and then at the initial estimate. The most promising local optima of those
     * scans, away from the present one, start new searches.
     */
    private Point otherValley(Point best, List<Integer> all) {
        double[] initial =
                likelihood.unknowns.stream().mapToDouble(Unknown::start).toArray();
        List<Point> starts = new ArrayList<>();
        for (int i : all) {
            Unknown unknown = likelihood.unknowns.get(i);
            if (!unknown.isBounded()) continue;
            double place = 1 / (1 + Math.exp(-best.z()[i]));
            for (double[] from : List.of(best.z(), initial)) {
                List<Point> along = IntStream.range(0, PLACES)
                        .parallel()
                        .mapToObj(k -> {
                            double[] z = from.clone();
                            z[i] = Math.log((k + 0.5) / (PLACES - k - 0.5));
                            return likelihood.atOrAbandon(best, z);
                        })
                        .toList();
                IntStream.range(0, PLACES)
                        .filter(k -> Math.abs((k + 0.5) / PLACES - place) > 1.0 / 6
                                && along.get(k).value()
                                        <= Math.min(
                                                along.get(Math.max(0, k - 1)).value(),
                                                along.get(Math.min(PLACES - 1, k + 1))
                                                        .value()))
                        .mapToObj(along::get)
                        .min(Comparator.comparingDouble(Point::value))
                        .ifPresent(starts::add);
            }
        }
        return starts.stream()
                .sorted(Comparator.comparingDouble(Point::value))
                .limit(2L * MORE_STARTS)
                .toList()
                .parallelStream()
                .map(start -> likelihood.minimize(start, all, 0.4, 1e-2))
                .min(Comparator.comparingDouble(Point::value))
                .orElse(best);
    }

    /** Returns the initial estimate, and the best of many points around it and across the finite ranges. */
    private static List<Point> starts(NegativeLogLikelihood likelihood) {
        Random random = new Random(1);
        List<double[]> scattered = IntStream.range(0, SCREENED_PER_UNKNOWN * likelihood.unknowns.size())
                .mapToObj(k -> likelihood.unknowns.stream()
                        .mapToDouble(unknown -> (k % 3 == 0 && unknown.isBounded() ? -1 : unknown.start())
                                + (k % 3 == 1 ? 0.7 : 2) * random.nextGaussian())
                        .toArray())
                .toList();
        Point initial = likelihood.at(
                likelihood.unknowns.stream().mapToDouble(Unknown::start).toArray());
        Stream<Point> promising =
                scattered.parallelStream().map(z -> likelihood.atOrAbandon(initial, z)).toList().stream()
                        .sorted(Comparator.comparingDouble(Point::value))
                        .limit(MORE_STARTS);
        return Stream.concat(Stream.of(initial), promising).toList();
    }
}
