package org.episcope.estimation.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import org.episcope.estimation.run.EstimatedParameter;
import org.episcope.estimation.run.Interrupts;
import org.episcope.estimation.series.Percentiles;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.internal.model.Declarations;
import org.episcope.runtime.internal.model.Prior;

/**
 * The parameter sets over which a run's results are mixed. Each set combines a draw that the user supplied with a
 * posterior draw of the parameters that are estimated.
 *
 * @param members the distinct parameter sets; a single empty one if no parameter is uncertain
 * @param shares the number of draws that each member represents
 * @param centre the median of each parameter
 * @param isOrdered whether the members are ordered so that the first few are representative of all
 */
public record Ensemble(
        List<Map<String, Double>> members,
        List<Integer> shares,
        Map<String, Double> centre,
        List<EstimatedParameter> estimated,
        List<String> warnings,
        boolean isOrdered) {
    /**
     * The computing budget, in the unit of {@link Problem#cost}. At least {@link #FEWEST} draws are used, whatever they
     * cost.
     */
    private static final double WORK = 1.6e6;

    private static final int FEWEST = 60;

    /** The ensemble of a single run, which leaves the parameters as they are. */
    public static final Ensemble SINGLE =
            new Ensemble(List.of(Map.of()), List.of(1), Map.of(), List.of(), List.of(), false);

    /**
     * Samples the posterior of the parameters that have a prior and were not set, and combines the draws with the
     * {@code given} ones.
     *
     * @param effort the fraction of the usual computing budget to spend
     */
    public static Ensemble of(Problem problem, List<Map<String, Double>> given, double effort, IntConsumer progress) {
        BayesianFilter filter = problem.filter();
        Map<String, Double> known = medians(given);
        Problem.apply(known, filter);
        Declarations declarations = new Declarations(filter);
        List<String> unestimated = declarations.unestimated();
        if (unestimated.isEmpty() && given.isEmpty()) return SINGLE;
        problem.requireNewFilters();
        List<Map<String, Double>> drawn = List.of();
        List<String> warnings = List.of();
        if (!unestimated.isEmpty()) {
            Problem rest = new Problem(
                    () -> {
                        BayesianFilter next = problem.filter();
                        Problem.apply(known, next);
                        return next;
                    },
                    problem.series());
            List<Unknown> unknowns = unestimated.stream()
                    .map(name -> Unknown.of(filter, name, problem.series()))
                    .toList();
            NegativeLogLikelihood objective = new NegativeLogLikelihood(
                    List.of(rest),
                    unknowns,
                    unknowns.stream().mapToDouble(unknown -> 1).toArray(),
                    Interrupts.watching(progress));
            Posterior posterior = Posterior.of(objective, List.of(rest), effort);
            drawn = Fitting.draws(objective, posterior.points);
            warnings = posterior.warnings;
        }
        List<Map<String, Double>> all = new ArrayList<>();
        for (int k = 0; k < Math.max(given.size(), drawn.size()); k++) {
            Map<String, Double> both = new LinkedHashMap<>(given.isEmpty() ? Map.of() : given.get(k % given.size()));
            if (!drawn.isEmpty()) both.putAll(drawn.get(k % drawn.size()));
            all.add(both);
        }
        int count =
                (int) Math.min(all.size(), effort * Math.max(FEWEST, Math.min(Fitting.DRAWS, WORK / problem.cost())));
        Map<Map<String, Double>, Integer> shares = new LinkedHashMap<>();
        boolean isOrdered = given.isEmpty();
        for (int k = 0; k < count; k++)
            shares.merge(all.get(isOrdered ? k : (int) ((long) k * all.size() / count)), 1, Integer::sum);
        Map<String, Prior> priors = declarations.priors();
        List<EstimatedParameter> estimated = all.get(0).keySet().stream()
                .map(name -> new EstimatedParameter(name, priors.get(name), column(all, name)))
                .toList();
        return new Ensemble(
                List.copyOf(shares.keySet()),
                List.copyOf(shares.values()),
                centreOf(estimated),
                estimated,
                warnings,
                isOrdered);
    }

    /** Returns the ensemble with no more than so many members. */
    public Ensemble thinned(int most) {
        int size = Math.min(most, members.size());
        return new Ensemble(members.subList(0, size), shares.subList(0, size), centre, estimated, warnings, isOrdered);
    }

    public boolean isSingle() {
        return estimated.isEmpty();
    }

    private static double[] column(List<Map<String, Double>> draws, String name) {
        double[] values = new double[draws.size()];
        for (int k = 0; k < values.length; k++) {
            Double value = draws.get(k).get(name);
            if (value == null) throw new IllegalArgumentException("each draw needs a value for `" + name + "`");
            values[k] = value;
        }
        Arrays.sort(values);
        return values;
    }

    private static Map<String, Double> centreOf(List<EstimatedParameter> estimated) {
        Map<String, Double> medians = new LinkedHashMap<>();
        estimated.forEach(one -> medians.put(one.name(), Percentiles.median(one.draws())));
        return medians;
    }

    /** Returns each parameter's median over the draws. */
    public static Map<String, Double> medians(List<Map<String, Double>> draws) {
        Map<String, Double> medians = new LinkedHashMap<>();
        if (!draws.isEmpty())
            draws.get(0).keySet().forEach(name -> medians.put(name, Percentiles.median(column(draws, name))));
        return medians;
    }
}
