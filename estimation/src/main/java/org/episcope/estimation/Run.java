package org.episcope.estimation;

import java.util.List;
import java.util.stream.IntStream;
import org.episcope.estimation.table.Text;
import org.episcope.runtime.Description;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.Observer;
import org.jspecify.annotations.Nullable;

/** One pass of an observer over a series. */
final class Run {
    /** A forecast count of an observer that is not a filter is summed over this many parts of its period. */
    private static final int PARTS = 64;

    private final Estimator options;
    private final Observer observer;
    private final Series series;
    private final Description description;
    private final Readout readout;
    private final Estimates estimates;
    private final Cautions cautions;
    private final @Nullable Smoother smoother;

    Run(Estimator options, Observer observer, Series series) {
        this.options = options;
        this.observer = observer;
        this.series = series;
        description = observer.description();
        if (options.smooths && !(observer instanceof KalmanFilter)) {
            throw new IllegalArgumentException("smoothing needs an observer of kind `ekf`, and `"
                    + description.observer() + "` is of kind `" + description.kind() + "`");
        }
        readout = Readout.of(description, options.forecast > 0);
        estimates = new Estimates(
                readout,
                series.clock,
                description.parameters().stream()
                        .limit(Report.MOST_PARAMETERS)
                        .mapToDouble(observer::get)
                        .toArray());
        estimates.isSmoothed = options.smooths;
        estimates.warnings.addAll(series.warnings());
        cautions = new Cautions(observer, estimates);
        smoother = options.smooths ? new Smoother((KalmanFilter) observer) : null;
    }

    /** Applies the steps from one on, and keeps the rows that come after a time. */
    Estimates over(int firstStep, double after) {
        for (int k = firstStep; k < series.steps.size() && estimates.failure == null; k++) {
            Step step = series.steps.get(k);
            try {
                double before = observer.time();
                apply(step, step.isRow() && step.at() > after);
                cautions.watch(series.steps.get(Math.max(0, k - 1)), step, step.time() - before);
            } catch (EstimationException | IllegalArgumentException failure) {
                stop(step, failure);
            }
        }
        if (smoother != null) smoother.finish();
        cautions.judge();
        if (estimates.failure == null && options.forecast > 0) forecast();
        cautions.blankUndefined();
        return estimates;
    }

    private void stop(Step step, RuntimeException failure) {
        estimates.failure = "stopped at " + (series.clock.isDated() ? "" : "time ") + series.clock.label(step.at())
                + ": " + failure.getMessage();
    }

    private void apply(Step step, boolean isKept) {
        int index = estimates.rows.size();
        if (smoother == null) {
            step.apply(observer);
        } else {
            smoother.apply(step, () -> readout.estimates(observer, estimates.rows.get(index)));
        }
        if (isKept) keep(step);
    }

    private double[] keep(Step step) {
        double[] row = readout.row(observer, step.values());
        estimates.steps.add(step);
        estimates.rows.add(row);
        return row;
    }

    private void forecast() {
        Step last = series.steps.get(series.steps.size() - 1);
        List<String> held = IntStream.range(0, last.inputs().length)
                .filter(i -> !Double.isNaN(last.inputs()[i]))
                .mapToObj(description.inputs()::get)
                .toList();
        if (!held.isEmpty())
            estimates.warnings.add("the forecast holds " + Text.quote(held) + " at the value of the last row");
        byte[] end = observer.snapshot();
        for (int k = 1; k <= options.forecast && estimates.failure == null; k++) {
            Step step = Step.blank(series.clock.period().shift(last.at(), k), series.clock, last.values().length);
            try {
                if (observer instanceof KalmanFilter) {
                    step.apply(observer);
                    keep(step);
                } else {
                    forecastOutputs(step);
                }
                estimates.forecastRows++;
            } catch (EstimationException | IllegalArgumentException failure) {
                stop(step, failure);
            }
        }
        observer.restore(end);
    }

    private void forecastOutputs(Step step) {
        double from = observer.time();
        double part = (step.time() - from) / PARTS;
        double[] ends = Inspection.reported(observer);
        double[] sums = new double[ends.length];
        for (int k = 1; k <= PARTS; k++) {
            double[] before = ends;
            observer.update(k == PARTS ? step.time() : from + k * part, step.values());
            ends = Inspection.reported(observer);
            for (int e = 0; e < ends.length; e++) {
                sums[e] += part
                        * (!readout.isGuaranteed()
                                ? (before[e] + ends[e]) / 2
                                : e % 2 == 0 ? Math.min(before[e], ends[e]) : Math.max(before[e], ends[e]));
            }
        }
        double[] row = keep(step);
        for (int j = 0; j < step.values().length; j++) {
            double least = description.isCount(j) ? Math.max(0, sums[2 * j]) : ends[2 * j];
            double most = description.isCount(j) ? Math.max(0, sums[2 * j + 1]) : ends[2 * j + 1];
            System.arraycopy(
                    new double[] {Double.isFinite(most - least) ? least / 2 + most / 2 : Double.NaN, least, most},
                    0,
                    row,
                    readout.output(j) + 1,
                    readout.predictions());
        }
    }
}
