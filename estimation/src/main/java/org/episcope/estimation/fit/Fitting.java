package org.episcope.estimation.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.Fit;
import org.episcope.estimation.run.Run;
import org.episcope.estimation.run.RunOptions;
import org.episcope.estimation.run.RunStart;
import org.episcope.estimation.text.Text;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.internal.model.Declarations;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.RealMatrix;
import org.jspecify.annotations.Nullable;

/**
 * Fits unknowns that one or more series have in common. If any unknown has a prior, the fit samples the posterior;
 * otherwise it maximises the likelihood.
 */
public final class Fitting {
    private static final int MOST_UNKNOWNS = 30;

    /** How many draws a fit keeps. */
    static final int DRAWS = 2000;

    private Fitting() {}

    /** Returns the unknowns of some series, which by default are the parameters that have a prior and were not set. */
    static List<Unknown> unknowns(FitOptions options, List<Problem> problems) {
        Problem first = problems.get(0);
        first.requireNewFilters();
        BayesianFilter filter = first.filter();
        List<String> names = options.unknowns().isEmpty() ? new Declarations(filter).unestimated() : options.unknowns();
        if (names.isEmpty())
            throw new IllegalArgumentException(
                    "there is nothing to fit: name the unknowns with --unknown, or give parameters a prior such as `~ lognormal(0.5)`");
        if (names.size() > MOST_UNKNOWNS || Set.copyOf(names).size() < names.size())
            throw new IllegalArgumentException(
                    "a fit takes from 1 to " + MOST_UNKNOWNS + " unknowns, each of them once");
        for (Problem problem : problems) {
            if (names.stream().anyMatch(problem.series().parameters()::containsKey))
                throw new IllegalArgumentException("an unknown cannot also be read from a column");
        }
        if (problems.stream()
                .flatMap(problem -> problem.series().steps().stream())
                .allMatch(step -> Arrays.stream(step.ends(false)).allMatch(Double::isNaN)))
            throw new DataException("the series has no value to fit");
        for (String name : options.derived()) {
            if (!filter.description().derived().contains(name))
                throw new IllegalArgumentException(
                        "--also takes a derived value, and the model has no `" + name + "`; it has "
                                + (filter.description().derived().isEmpty()
                                        ? "none"
                                        : Text.quote(filter.description().derived()))
                                + ". To add one, write a line such as `derived R0 = beta / gamma` in the model");
        }
        return names.stream()
                .map(name -> Unknown.of(filter, name, first.series()))
                .toList();
    }

    static boolean hasPriors(List<Unknown> unknowns, Problem problem) {
        Set<String> withPrior = new Declarations(problem.filter()).priors().keySet();
        return unknowns.stream().map(Unknown::name).anyMatch(withPrior::contains);
    }

    /** Returns one fit for all the series. */
    public static Fit fit(FitOptions options, List<Problem> problems) {
        return fit(options, problems, 1);
    }

    static Fit fit(FitOptions options, List<Problem> problems, double effort) {
        List<Unknown> unknowns = unknowns(options, problems);
        Problem first = problems.get(0);
        boolean isBayesian = hasPriors(unknowns, first);
        double[] priorShares = DoubleStream.generate(() -> 1)
                .limit(isBayesian ? unknowns.size() : 0)
                .toArray();
        NegativeLogLikelihood objective =
                new NegativeLogLikelihood(problems, unknowns, priorShares, options.progress());
        if (!isBayesian && objective.isNoisy()) {
            NoisySearch search = new NoisySearch(objective);
            List<Fit.Value> values = new ArrayList<>(search.values());
            values.addAll(
                    derived(options, objective, first, around(search.best.z(), search.covariance), search.best.z()));
            return finish(values, -search.best.value(), search.warnings(), List.of(), problems);
        }
        if (!isBayesian) {
            MaximumLikelihood best = new MaximumLikelihood(objective);
            List<Fit.Value> values = new ArrayList<>(best.values());
            if (!options.derived().isEmpty()) {
                RealMatrix covariance = Curvature.covariance(
                        new Curvature(objective, best.point, Curvature.firstSteps(unknowns.size())).hessian);
                values.addAll(derived(options, objective, first, around(best.point.z(), covariance), best.point.z()));
            }
            return finish(values, -best.point.value(), best.warnings(), List.of(), problems);
        }
        Posterior posterior = Posterior.of(objective, problems, effort);
        List<Fit.Value> values = new ArrayList<>();
        for (int i = 0; i < unknowns.size(); i++) {
            int at = i;
            values.add(value(
                    unknowns.get(i).name(),
                    posterior.points.summary(posterior.points.points().stream()
                            .mapToDouble(z -> unknowns.get(at).value(z[at]))
                            .toArray())));
        }
        values.addAll(derived(options, objective, first, posterior.points, null));
        List<String> warnings = new ArrayList<>(posterior.warnings);
        warnOfMissingPriors(unknowns, first, warnings);
        return finish(
                values,
                objective.logLikelihood(posterior.mode.z()),
                warnings,
                draws(objective, posterior.points),
                effort < 1 ? problems.subList(0, 1) : problems);
    }

    static void warnOfMissingPriors(List<Unknown> unknowns, Problem problem, List<String> warnings) {
        Set<String> withPrior = new Declarations(problem.filter()).priors().keySet();
        List<String> without = unknowns.stream()
                .map(Unknown::name)
                .filter(name -> !withPrior.contains(name))
                .toList();
        if (!without.isEmpty())
            warnings.add(
                    "no prior is given for " + Text.quote(without)
                            + ", so a vague one is used: uniform over a finite range, and otherwise very wide around the initial estimate");
    }

    static List<Map<String, Double>> draws(NegativeLogLikelihood objective, WeightedPoints points) {
        return Herding.ordered(points.resample(DRAWS, new Random(2)), points).stream()
                .map(objective::values)
                .map(Collections::unmodifiableMap)
                .toList();
    }

    /** Returns equally weighted draws from the normal approximation of a likelihood or a posterior. */
    static WeightedPoints around(double[] centre, RealMatrix covariance) {
        return WeightedPoints.of(
                new Proposal(new ArrayRealVector(centre), covariance).draws(DRAWS, false, new Random(3)),
                new double[DRAWS]);
    }

    private static Fit.Value value(String name, double[] summary) {
        return new Fit.Value(name, summary[0], summary[1], summary[2]);
    }

    /**
     * Returns the derived quantities at the start time, with 95% intervals over {@code points}. Each estimate is the
     * value at {@code best} if that is given, and the median otherwise.
     */
    static List<Fit.Value> derived(
            FitOptions options,
            NegativeLogLikelihood objective,
            Problem problem,
            WeightedPoints points,
            double @Nullable [] best) {
        if (options.derived().isEmpty()) return List.of();
        Function<double[], double[]> atStart = z -> {
            try {
                return options.derived().stream()
                        .mapToDouble(problem.begun(objective.values(z))::estimate)
                        .toArray();
            } catch (IllegalArgumentException refused) {
                return options.derived().stream()
                        .mapToDouble(name -> Double.NaN)
                        .toArray();
            }
        };
        List<double[]> all = points.points().parallelStream().map(atStart).toList();
        return IntStream.range(0, options.derived().size())
                .mapToObj(d -> {
                    double[] summary = points.summary(
                            all.stream().mapToDouble(row -> row[d]).toArray());
                    if (best != null) summary[0] = atStart.apply(best)[d];
                    return value(options.derived().get(d), summary);
                })
                .toList();
    }

    /**
     * Assembles the fit, and adds the warnings from running the filter with the fitted values. If there are several
     * series, each kind of warning is given only once.
     */
    static Fit finish(
            List<Fit.Value> values,
            double logLikelihood,
            List<String> warnings,
            List<Map<String, Double>> draws,
            List<Problem> problems) {
        Map<String, Double> fitted = values.stream().collect(Collectors.toMap(Fit.Value::name, Fit.Value::estimate));
        List<List<String>> ofRuns = problems.parallelStream()
                .map(problem -> warningsOfRun(problem, fitted))
                .toList();
        List<String> all = new ArrayList<>(warnings);
        if (problems.size() == 1) {
            all.addAll(ofRuns.get(0));
        } else {
            Map<String, List<String>> byKind = ofRuns.stream()
                    .flatMap(List::stream)
                    .collect(Collectors.groupingBy(
                            warning -> warning.split("[0-9]", 2)[0], LinkedHashMap::new, Collectors.toList()));
            byKind.values()
                    .forEach(kind -> all.add("in " + kind.size() + " of " + problems.size()
                            + " series, as in this one: " + kind.get(0)));
        }
        return new Fit(
                List.copyOf(values),
                logLikelihood,
                List.copyOf(all),
                FittedDates.of(values, problems.get(0).filter().description()),
                draws);
    }

    private static List<String> warningsOfRun(Problem problem, Map<String, Double> values) {
        try {
            BayesianFilter filter = problem.begun(values);
            return Stream.concat(
                            SmallCounts.warning(filter, problem.series().steps()).stream(),
                            new Run(new RunOptions(false, 0), filter, problem.series())
                                    .from(RunStart.BEGINNING).warnings().stream())
                    .filter(warning -> !problem.series().warnings().contains(warning))
                    .toList();
        } catch (IllegalArgumentException refused) {
            return List.of(
                    "the filter fails at the marginal medians, which need not be a likely combination, so use the posterior draws: "
                            + refused.getMessage());
        }
    }
}
