package org.episcope.estimation.run;

import java.util.function.Consumer;
import org.episcope.estimation.series.PreparedSeries;
import org.episcope.estimation.series.Step;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.BoundedObserver;
import org.episcope.runtime.Description;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.Observer;
import org.episcope.runtime.ParticleFilter;
import org.episcope.runtime.internal.observer.Capabilities;
import org.episcope.runtime.internal.observer.ErrorDecay;
import org.episcope.runtime.internal.observer.Smoother;
import org.jspecify.annotations.Nullable;

/** One pass of an observer over a series. */
public final class Run {
    private final Observer observer;
    private final PreparedSeries series;
    private final RunResult result;

    private final @Nullable Smoother smoother;
    private @Nullable InitialErrorDecay memory;

    /**
     * Creates a run. The observer must already have been started, or restored to the state at which the run resumes.
     */
    public Run(RunOptions options, Observer observer, PreparedSeries series) {
        this.observer = observer;
        this.series = series;
        result = new RunResult(options, observer, series);

        smoother = options.smooths() ? smoothing(observer).newSmoother() : null;
    }

    /** Returns an observer's factory of smoothers, and throws if the observer cannot smooth. */
    public static Smoother.Factory smoothing(Observer observer) {
        Description description = observer.description();
        return Capabilities.of(observer, Smoother.Factory.class)
                .orElseThrow(() -> new IllegalArgumentException("smoothing needs a filter, such as an `ekf`, and `"
                        + description.observer() + "` is of kind `" + description.kind() + "`"));
    }

    /** Applies the steps up to the last, or to the first that fails. */
    public RunResult from(RunStart start) {
        return from(start, rows -> {});
    }

    /**
     * Applies the steps as {@link #from(RunStart)} does, and lets {@code revision} modify the rows before they are
     * checked.
     */
    public RunResult from(RunStart start, Consumer<RunResult> revision) {
        if (start.firstStep() == 0)
            memory = Capabilities.of(observer, ErrorDecay.Factory.class)
                    .map(decay -> new InitialErrorDecay(decay.follow(), result))
                    .orElse(null);
        RunWarnings warnings = new RunWarnings(observer, result);
        applySteps(start, warnings);
        revision.accept(result);
        if (!(observer instanceof BoundedObserver)
                && series.steps().stream().anyMatch(step -> !step.censored().isEmpty()))
            result.warn(
                    "an observer of kind `" + observer.description().kind()
                            + "` cannot use a censored value, so each is taken as missing; a filter or an interval observer uses them");
        TimingWarnings.add(observer, series, result);
        warnings.addToResult();
        if (observer instanceof BayesianFilter filter && result.failure().isEmpty())
            result.logLikelihood(filter.logLikelihood());

        if (memory != null) memory.addToResult();
        return result;
    }

    /**
     * Computes only the rows, for a caller that does not need checks or warnings. A particle filter is still checked,
     * because its rows depend on the check for particle collapse.
     */
    public RunResult rowsFrom(RunStart start) {
        if (observer instanceof ParticleFilter) return from(start);
        applySteps(start, null);
        return result;
    }

    private void applySteps(RunStart start, @Nullable RunWarnings warnings) {
        for (int k = start.firstStep();
                k < series.steps().size() && result.failure().isEmpty();
                k++) {
            Interrupts.check(Thread.currentThread());
            Step step = series.steps().get(k);
            try {
                for (Step row : step.passed()) {
                    if (row.at() > start.after()) pass(row);
                }
                double before =
                        k == 0 ? series.start() : series.steps().get(k - 1).time();
                apply(step);
                if (step.isRow() && step.at() > start.after()) result.addRow(step, observer);
                if (warnings != null)
                    warnings.recordStep(series.steps().get(Math.max(0, k - 1)), step, step.time() - before);
            } catch (EstimationException | IllegalArgumentException failure) {
                result.stop(step, failure);
            }
        }
        if (smoother != null) smoother.finish();
    }

    /** Adds the estimates for a row that has no report, and leaves the observer as if that row were not there. */
    private void pass(Step row) {
        if (row.time() < series.start()) {
            result.addRowBeforeStart(row);
            return;
        }
        // Without smoothing, the observer is restored afterwards. A smoother must keep every time that it gives
        // estimates for, and the extra stop changes a filter's results only by rounding error.
        byte[] before = smoother == null ? observer.snapshot() : null;
        apply(row);
        result.addRow(row, observer);
        if (before != null) observer.restore(before);
    }

    private void apply(Step step) {
        if (memory != null) {
            step.prepare(observer);
            memory.update(step);
        } else if (smoother == null) {
            step.apply(observer);
        } else {
            step.prepare(observer);
            smoother.update(step.time(), step.ends(false), step.ends(true));
            int index = result.rows().size();
            if (step.isRow())
                smoother.mark(
                        () -> result.columns().estimates(observer, result.rows().get(index)));
        }
    }
}
