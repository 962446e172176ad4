package org.episcope.estimation.fit;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.Fit;
import org.episcope.estimation.series.PreparedSeries;
import org.episcope.runtime.BayesianFilter;

/** Maximizes a filter's likelihood from several seeded starts, and restarts from the best until it gains no more. */
public final class MaximumLikelihood {
    private static final int MOST_UNKNOWNS = 30;
    private static final int SCREENED_PER_UNKNOWN = 25;
    private static final int MORE_STARTS = 3;
    private static final int MOST_RESTARTS = 8;

    private MaximumLikelihood() {}

    /** Fits the unknowns within their ranges. Each trial takes a new filter from the supplier. */
    public static Fit fit(FitOptions options, Supplier<? extends BayesianFilter> filters, PreparedSeries series) {
        List<String> names = options.unknowns();
        if (names.isEmpty() || names.size() > MOST_UNKNOWNS || Set.copyOf(names).size() < names.size()) {
            throw new IllegalArgumentException(
                    "a fit takes from 1 to " + MOST_UNKNOWNS + " unknowns, each of them once");
        }
        if (names.stream().anyMatch(series.parameters()::containsKey))
            throw new IllegalArgumentException("an unknown cannot also be read from a column");
        if (series.steps().stream()
                .allMatch(step -> Arrays.stream(step.values()).allMatch(Double::isNaN)))
            throw new DataException("the series has no value to fit");
        BayesianFilter first = filters.get();
        series.requireSuits(first.description());
        if (!series.parameters().isEmpty()) first.set(series.parameters());
        NegativeLogLikelihood likelihood = new NegativeLogLikelihood(
                filters,
                series,
                names.stream().map(name -> Unknown.of(first, name, series)).toList(),
                options.progress());
        List<Integer> all = IntStream.range(0, names.size()).boxed().toList();
        NegativeLogLikelihood.Point best =
                starts(likelihood).parallelStream()
                        .map(start -> likelihood.minimize(start, all, 0.7, 1e-3))
                        .toList()
                        .stream()
                        .min(Comparator.comparingDouble(NegativeLogLikelihood.Point::value))
                        .orElseThrow();
        if (best.value() >= NegativeLogLikelihood.IMPOSSIBLE)
            throw new DataException(
                    "no values of the unknowns give a likelihood; in the last trial, " + likelihood.lastFailure());
        double gain = Double.POSITIVE_INFINITY;
        for (int round = 0; round < MOST_RESTARTS && gain > 1e-4; round++) {
            NegativeLogLikelihood.Point next = likelihood.minimize(best, all, round == 0 ? 0.2 : 0.02, 1e-8);
            gain = best.value() - next.value();
            best = next;
        }
        ConfidenceIntervals intervals = new ConfidenceIntervals(likelihood, best);
        double[] z = best.z();
        List<Fit.Value> values = all.stream()
                        .map(i -> new Fit.Value(
                                names.get(i),
                                likelihood.unknowns.get(i).value(z[i]),
                                intervals.lower[i],
                                intervals.upper[i]))
.toList();
List<String> warnings = Stream.concat(intervals.warnings.stream(), likelihood.warningsAt(z).stream()).toList();
return new Fit(values, -best.value(), warnings, FittedDates.of(values, first.description()));
    }

    /** Returns the first guess, and the best of many points around it and across the finite ranges. */
    private static List<NegativeLogLikelihood.Point> starts(NegativeLogLikelihood likelihood) {
        Random random = new Random(1);
        List<double[]> scattered = IntStream.range(0, SCREENED_PER_UNKNOWN * likelihood.unknowns.size())
                .mapToObj(k -> likelihood.unknowns.stream()
                        .mapToDouble(unknown -> (k % 3 == 0 && unknown.isBounded() ? -1 : unknown.start())
                                + (k % 3 == 1 ? 0.7 : 2) * random.nextGaussian())
                        .toArray())
                .toList();
        Stream<NegativeLogLikelihood.Point> promising = scattered.parallelStream().map(likelihood::at).toList().stream()
                .sorted(Comparator.comparingDouble(NegativeLogLikelihood.Point::value))
                .limit(MORE_STARTS);
        return Stream.concat(
                        Stream.of(likelihood.at(likelihood.unknowns.stream()
                                .mapToDouble(Unknown::start)
                                .toArray())),
                        promising)
                .toList();
    }
}
