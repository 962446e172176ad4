package org.episcope.estimation;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.runtime.KalmanFilter;

/** Fits parameters and starting values by the likelihood of a filter. The same call always gives the same result. */
public final class Fitter {
    private static final int MOST_UNKNOWNS = 30;
    private static final int SCREENED_PER_UNKNOWN = 25;
    private static final int MORE_STARTS = 3;
    private static final int MOST_RESTARTS = 8;

    private final Supplier<? extends KalmanFilter> filters;
    private final IntConsumer progress;

    /** Takes a maker of filters, each configured with the known values and the first guesses of the unknown ones. */
    public Fitter(Supplier<? extends KalmanFilter> filters) {
        this(filters, runs -> {});
    }

    /** Also takes a listener for the number of runs so far. Both are called from several threads. */
    public Fitter(Supplier<? extends KalmanFilter> filters, IntConsumer progress) {
        this.filters = filters;
        this.progress = progress;
    }

    /**
     * Fits some parameters and states' starting values, within their ranges.
     *
     * @throws DataException if the series has no values, or no trial gives them a likelihood
     */
    public Fit fit(Series series, List<String> names) {
        if (names.isEmpty() || names.size() > MOST_UNKNOWNS || Set.copyOf(names).size() < names.size()) {
            throw new IllegalArgumentException(
                    "a fit takes from 1 to " + MOST_UNKNOWNS + " unknowns, each of them once");
        }
        if (names.stream().anyMatch(series.parameters()::containsKey))
            throw new IllegalArgumentException("an unknown cannot also be read from a column");
        if (series.steps.stream().allMatch(step -> Arrays.stream(step.values()).allMatch(Double::isNaN)))
            throw new DataException("the series has no value to fit");
        KalmanFilter first = filters.get();
        series.requireSuits(first.description());
        if (!series.parameters().isEmpty()) first.set(series.parameters());
        Surface surface = new Surface(
                filters,
                series,
                names.stream().map(name -> Unknown.of(first, name)).toList(),
                progress);
        List<Integer> all = IntStream.range(0, names.size()).boxed().toList();
        Surface.Point best =
                starts(surface).parallelStream().map(start -> surface.descend(start, all, 0.7, 1e-3)).toList().stream()
                        .min(Comparator.comparingDouble(Surface.Point::height))
                        .orElseThrow();
        if (best.height() >= Surface.IMPOSSIBLE)
            throw new DataException(
                    "no values of the unknowns give a likelihood; in the last trial, " + surface.lastFailure());
        double gain = Double.POSITIVE_INFINITY;
        for (int round = 0; round < MOST_RESTARTS && gain > 1e-4; round++) {
            Surface.Point next = surface.descend(best, all, round == 0 ? 0.2 : 0.02, 1e-8);
            gain = best.height() - next.height();
            best = next;
        }
        Curvature curvature = new Curvature(surface, best);
        double[] z = best.z();
        return new Fit(
                all.stream()
                        .map(i -> new Fit.Value(
                                names.get(i),
                                surface.unknowns.get(i).value(z[i]),
                                curvature.lower[i],
                                curvature.upper[i]))
                        .toList(),
                -best.height(),
                List.copyOf(curvature.warnings));
    }

    /** Returns the first guess, and the best of many points around it and across the finite ranges. */
    private static List<Surface.Point> starts(Surface surface) {
        Random random = new Random(1);
        List<double[]> scattered = IntStream.range(0, SCREENED_PER_UNKNOWN * surface.unknowns.size())
                .mapToObj(k -> surface.unknowns.stream()
                        .mapToDouble(unknown -> (k % 3 == 0 && unknown.isBounded() ? -1 : unknown.start())
                                + (k % 3 == 1 ? 0.7 : 2) * random.nextGaussian())
                        .toArray())
                .toList();
        Stream<Surface.Point> promising = scattered.parallelStream().map(surface::at).toList().stream()
                .sorted(Comparator.comparingDouble(Surface.Point::height))
                .limit(MORE_STARTS);
        return Stream.concat(
                        Stream.of(surface.at(surface.unknowns.stream()
                                .mapToDouble(Unknown::start)
                                .toArray())),
                        promising)
                .toList();
    }
}
