package org.episcope.estimation.fit;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.episcope.estimation.series.Step;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.ParticleFilter;
import org.episcope.runtime.internal.model.Declarations;
import org.episcope.runtime.internal.model.Prior;
import org.episcope.runtime.internal.numerics.StepBudget;
import org.episcope.runtime.internal.observer.Capabilities;
import org.hipparchus.exception.MathRuntimeException;
import org.hipparchus.optim.InitialGuess;
import org.hipparchus.optim.MaxEval;
import org.hipparchus.optim.SimpleValueChecker;
import org.hipparchus.optim.nonlinear.scalar.GoalType;
import org.hipparchus.optim.nonlinear.scalar.ObjectiveFunction;
import org.hipparchus.optim.nonlinear.scalar.noderiv.NelderMeadSimplex;
import org.hipparchus.optim.nonlinear.scalar.noderiv.SimplexOptimizer;

/**
 * The negative log-likelihood or log-posterior as a function of the unknowns on their unconstrained scales, with a
 * method to minimize it. Several threads may use it at once.
 */
final class NegativeLogLikelihood implements Objective {
    /**
     * An evaluation is abandoned once the ODE solver has taken this many times the steps that a reference point needed,
     * because the model's rates are then implausibly fast. The reference is the best point so far, so a search can
     * still move gradually towards fast rates if the data support them.
     */
    private static final int MOST_STEPS_OF_RIVAL = 50;

    /**
     * The solver's tolerance for maximum likelihood, which must be tight enough for second-order finite differences.
     */
    private static final double ACCURACY = 1e-8;

    /** The solver's tolerance for a posterior, whose density needs to be accurate only to about 1%. */
    private static final double POSTERIOR_ACCURACY = 1e-4;

    /**
     * The standard deviation, on the unconstrained scale, of the default prior for an unknown that has neither a prior
     * nor a finite range.
     */
    private static final double VAGUE = 4;

    final List<Unknown> unknowns;

    private final AtomicInteger runs = new AtomicInteger();
    private final List<Problem> problems;
    private final double[] priorShares;
    private final IntConsumer progress;
    private final boolean reusesFilters;
    private volatile String lastFailure = "the data have probability zero under the model";

    /**
     * A pool of filters that can be reused when there is a single series. Creating a filter costs as much as filtering
     * ten rows.
     */
    private final Queue<BayesianFilter> idle = new ConcurrentLinkedQueue<>();

    /**
     * Creates the objective, which sums the negative log-likelihoods of the series.
     *
     * @param priorShares the weight with which each unknown's log-prior is added, which makes the objective a
     *     posterior; empty for the likelihood alone
     */
    NegativeLogLikelihood(List<Problem> problems, List<Unknown> unknowns, double[] priorShares, IntConsumer progress) {
        this.problems = problems;
        this.unknowns = unknowns;
        this.priorShares = priorShares;
        this.progress = progress;
        // Restarting a filter does not reset its inputs, or an initial value that was computed to complete a population
        // total. So filters are reused only if there are no inputs and no unknown is a state.
        reusesFilters = problems.size() == 1
                && priorShares.length > 0
                && Arrays.stream(priorShares).allMatch(share -> share == 1)
                && unknowns.stream().noneMatch(Unknown::isState)
                && problems.get(0).filter().description().inputs().isEmpty();
    }

    @Override
    public boolean isNoisy() {
        return problems.get(0).filter() instanceof ParticleFilter;
    }

    /** Returns the time of the latest row of any series. */
    double lastTime() {
        return problems.stream()
                .map(problem -> problem.series().steps())
                .mapToDouble(steps -> steps.get(steps.size() - 1).time())
                .max()
                .orElseThrow();
    }

    int seriesCount() {
        return problems.size();
    }

    String lastFailure() {
        return lastFailure;
    }

    /** Converts a point from the unconstrained scales to the unknowns' own units. */
    Map<String, Double> values(double[] z) {
        Map<String, Double> values = new LinkedHashMap<>();
        for (int i = 0; i < z.length; i++)
            values.put(unknowns.get(i).name(), unknowns.get(i).value(z[i]));
        return values;
    }

    /** Returns the log-likelihood at a point, without any prior. */
    double logLikelihood(double[] z) {
        return -new NegativeLogLikelihood(problems, unknowns, new double[0], runs -> {})
                .at(z)
                .value();
    }

    @Override
    public int size() {
        return unknowns.size();
    }

    @Override
    public Point at(double[] z) {
        return within(Long.MAX_VALUE, z);
    }

    @Override
    public Point atOrAbandon(Point known, double[] z) {
        return within(
                known.isPossible() && known.steps() > 0 ? MOST_STEPS_OF_RIVAL * known.steps() : Long.MAX_VALUE, z);
    }

    private Point within(long mostSteps, double[] z) {
        Map<String, Double> values = values(z);
        List<Point> parts = problems.size() == 1
                ? List.of(ofSeries(0, values, z, mostSteps))
                : IntStream.range(0, problems.size())
                        .parallel()
                        .mapToObj(k -> ofSeries(k, values, z, mostSteps))
                        .toList();
        double sum = 0;
        long steps = 0;
        // Add the terms in a fixed order, so that the sum is the same on any number of cores.
        for (Point part : parts) {
            sum += part.value();
            steps = Math.max(steps, part.steps());
        }
        return new Point(z.clone(), sum < Point.IMPOSSIBLE ? sum : Point.IMPOSSIBLE, steps);
    }

    private Point ofSeries(int index, Map<String, Double> values, double[] z, long mostSteps) {
        progress.accept(runs.incrementAndGet());
        Problem problem = problems.get(index);
        try {
            BayesianFilter free = idle.poll();
            BayesianFilter filter = free == null ? problem.begun(values) : problem.begunAgain(free, values);
            // Seeding by point and series makes the Monte Carlo errors independent of each other, and reproducible.
            if (filter instanceof ParticleFilter random)
                random.setStream(((long) Arrays.hashCode(z) << 32) + index + problem.fingerprint());
            filter.setAccuracy(priorShares.length > 0 ? POSTERIOR_ACCURACY : ACCURACY);
            StepBudget budget = Capabilities.of(filter, StepBudget.class).orElseGet(StepBudget::new);
            budget.allow(mostSteps);
            double prior = index == 0 && priorShares.length > 0 ? logPrior(filter, z) : 0;
            for (Step step : problem.series().steps()) step.apply(filter);
            Point point = new Point(z, -filter.logLikelihood() - prior, budget.taken());
            if (reusesFilters) idle.add(filter);
            return point;
        } catch (EstimationException | IllegalArgumentException failure) {
            lastFailure = String.valueOf(failure.getMessage());
            return new Point(z, Point.IMPOSSIBLE);
        }
    }

    /**
     * Returns the weighted log-prior on the unconstrained scales, including the Jacobian. An unknown without a prior
     * gets a uniform one if its range is finite, and otherwise a wide normal one on its unconstrained scale.
     */
    private double logPrior(BayesianFilter filter, double[] z) {
        Map<String, Prior> priors = new Declarations(filter).priors();
        double sum = 0;
        for (int i = 0; i < z.length; i++) {
            Unknown unknown = unknowns.get(i);
            Prior prior = priors.get(unknown.name());
            double log = prior != null
                    ? PriorDensity.log(prior, unknown.value(z[i])) + unknown.logJacobian(z[i])
                    : unknown.isBounded()
                            ? unknown.logJacobian(z[i])
                            : -Math.pow((z[i] - unknown.start()) / VAGUE, 2) / 2;
            sum += priorShares[i] * log;
        }
        return Double.isNaN(sum) ? -Point.IMPOSSIBLE : sum;
    }

    /**
     * Minimizes over the {@code free} unknowns by the Nelder-Mead simplex method, which needs no derivatives and
     * tolerates points at which the filter fails.
     */
    Point minimize(Point from, List<Integer> free, double step, double tolerance) {
        if (free.isEmpty()) return from;
        Point[] best = {from};
        ObjectiveFunction objective = new ObjectiveFunction(moved -> {
            double[] z = from.z().clone();
            for (int k = 0; k < moved.length; k++) {
                Unknown unknown = unknowns.get(free.get(k));
                z[free.get(k)] = unknown.hasEnd(-1) || unknown.hasEnd(1)
                        ? Math.max(-Unknown.FAR, Math.min(Unknown.FAR, moved[k]))
                        : moved[k];
            }
            Point point = atOrAbandon(best[0], z);
            if (point.value() < best[0].value()) best[0] = point;
            return point.value();
        });
        try {
            Objects.requireNonNull(new SimplexOptimizer(new SimpleValueChecker(1e-14, tolerance))
                    .optimize(
                            new MaxEval(150 * free.size() * (1 + free.size() / 3)),
                            objective,
                            GoalType.MINIMIZE,
                            new InitialGuess(
                                    free.stream().mapToDouble(i -> from.z()[i]).toArray()),
                            new NelderMeadSimplex(free.size(), step)));
        } catch (MathRuntimeException outOfEvaluations) {
            // Keep the best point so far. The caller restarts from it, and decides whether it is an optimum.
        }
        return best[0];
    }
}
