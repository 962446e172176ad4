package org.episcope.estimation.fit;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.episcope.estimation.run.Run;
import org.episcope.estimation.run.RunOptions;
import org.episcope.estimation.run.RunStart;
import org.episcope.estimation.series.PreparedSeries;
import org.episcope.estimation.series.Step;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.EstimationException;
import org.hipparchus.exception.MathRuntimeException;
import org.hipparchus.optim.InitialGuess;
import org.hipparchus.optim.MaxEval;
import org.hipparchus.optim.SimpleValueChecker;
import org.hipparchus.optim.nonlinear.scalar.GoalType;
import org.hipparchus.optim.nonlinear.scalar.ObjectiveFunction;
import org.hipparchus.optim.nonlinear.scalar.noderiv.NelderMeadSimplex;
import org.hipparchus.optim.nonlinear.scalar.noderiv.SimplexOptimizer;

/** The negative log-likelihood over the unknowns' scales, and its minimization. Several threads may use it. */
final class NegativeLogLikelihood {
    /** The value where the filter refuses the values or diverges. */
    static final double IMPOSSIBLE = 1e100;

    /** The likelihood must be smooth enough for second differences. */
    private static final double ACCURACY = 1e-8;

    final List<Unknown> unknowns;

    private final AtomicInteger runs = new AtomicInteger();
    private final Supplier<? extends BayesianFilter> filters;
    private final PreparedSeries series;
    private final IntConsumer progress;
    private volatile String lastFailure = "the data have no probability under the model";

    /** The unknowns on their scales, and the negative log-likelihood there. */
    @SuppressWarnings("ArrayRecordComponent")
    record Point(double[] z, double value) {}

    NegativeLogLikelihood(
            Supplier<? extends BayesianFilter> filters,
            PreparedSeries series,
            List<Unknown> unknowns,
            IntConsumer progress) {
        this.filters = filters;
        this.series = series;
        this.unknowns = unknowns;
        this.progress = progress;
    }

    String lastFailure() {
        return lastFailure;
    }

    private void begin(BayesianFilter filter, double[] z) {
 Map<String, Double> parameters = new HashMap<>(series.parameters());
 for (int i = 0; i < z.length; i++) {
 if (!unknowns.get(i).isState())
 parameters.put(unknowns.get(i).name(), unknowns.get(i).value(z[i]));
 }
 filter.set(parameters);
 for (int i = 0; i < z.length; i++) {
 if (unknowns.get(i).isState())
 filter.setInitial(unknowns.get(i).name(), unknowns.get(i).value(z[i]));
 }
 filter.setAccuracy(ACCURACY);
 series.begin(filter);
 }

 /** Returns what a run with some values would warn of, beyond what the series itself does. */
 List<String> warningsAt(double[] z) {
 BayesianFilter filter = filters.get();
 begin(filter, z);
 return new Run(new RunOptions(false, 0), filter, series).from(RunStart.BEGINNING).warnings().stream().filter(warning -> !series.warnings().contains(warning)).toList();
 }

 Point at(double[] z) {
 progress.accept(runs.incrementAndGet());
 BayesianFilter filter = filters.get();
 try {
 begin(filter, z);
            for (Step step : series.steps()) step.apply(filter);
        } catch (EstimationException | IllegalArgumentException failure) {
            lastFailure = String.valueOf(failure.getMessage());
            return new Point(z.clone(), IMPOSSIBLE);
        }
        return new Point(z.clone(), filter.logLikelihood() > -IMPOSSIBLE ? -filter.logLikelihood() : IMPOSSIBLE);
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
            Point point = at(z);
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
