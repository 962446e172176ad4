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

/** The negative log-likelihood or log-posterior over the unknowns' scales, and its minimization. Several threads may use it. */
final class NegativeLogLikelihood implements Objective {
    /**
     * A trial is given up when it has taken this many times the solver's steps of its rival. Its rates are then absurdly
     * fast. The rival is the best point so far, so a search can still move towards fast rates if the data ask for them.
     */
    private static final int MOST_STEPS_OF_RIVAL = 50;

    /** The likelihood must be smooth enough for second differences. */
    private static final double ACCURACY = 1e-8;

    /** A posterior needs its density to a hundredth only. */
    private static final double POSTERIOR_ACCURACY = 1e-4;

    /** The deviation, on its scale, of an unknown that has neither a prior nor a finite range. */
    private static final double VAGUE = 4;

    final List<Unknown> unknowns;

    private final AtomicInteger runs = new AtomicInteger();
    private final List<Problem> problems;
    private final double[] priorShares;
    private final IntConsumer progress;
    private final boolean reusesFilters;
    private volatile String lastFailure = "the data have probability zero under the model";

    /** Filters of a single series that are free for another run, since making one costs as much as ten rows do. */
    private final Queue<BayesianFilter> idle = new ConcurrentLinkedQueue<>();

    /**
     * Adds up the likelihoods of some series.
     *
     * @param priorShares how much of each unknown's prior to add too, which makes it a posterior; empty for none
     */
    NegativeLogLikelihood(List<Problem> problems, List<Unknown> unknowns, double[] priorShares, IntConsumer progress) {
        this.problems = problems;
        this.unknowns = unknowns;
        this.priorShares = priorShares;
        this.progress = progress;
        // An input keeps its last value through a new start, and so would a starting value that makes up a total.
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

    /** Returns the unknowns in their own units. */
    Map<String, Double> values(double[] z) {
        Map<String, Double> values = new LinkedHashMap<>();
        for (int i = 0; i < z.length; i++)
            values.put(unknowns.get(i).name(), unknowns.get(i).value(z[i]));
        return values;
    }

    /** Returns the value alone, without any prior. */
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
    public Point rivalOf(Point known, double[] z) {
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
        // In order, so that the sum is the same on any number of cores.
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
            // A stream for each point and series keeps the errors independent, and the same from run to run.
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

    /** An unknown without a prior is even over a finite range, and otherwise nearly so on its scale. */
    private double logPrior(BayesianFilter filter, double[] z) {
        Map<String, Prior> priors = new Declarations(filter).priors();
        double sum = 0;
        for (int i = 0; i < z.length; i++) {
            Unknown unknown = unknowns.get(i);
            Prior prior = priors.get(unknown.name());
            double log = prior != null
                    ? PriorDensity.log(prior, unknown.value(z[i])) + unknown.logSlope(z[i])
                    : unknown.isBounded() ? unknown.logSlope(z[i]) : -Math.pow((z[i] - unknown.start()) / VAGUE, 2) / 2;
            sum += priorShares[i] * log;
        }
        return Double.isNaN(sum) ? -Point.IMPOSSIBLE : sum;
    }

    /** Minimizes over some unknowns by Nelder and Mead's simplex, which needs no derivative and tolerates impossible points. */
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
            Point point = rivalOf(best[0], z);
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
            // The best point so far stands; the caller restarts from it, and judges whether it is an optimum.
        }
        return best[0];
    }
}
