package org.episcope.estimation.forecast;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.episcope.estimation.run.ResultColumns;
import org.episcope.estimation.run.RunResult;
import org.episcope.estimation.series.PreparedSeries;
import org.episcope.estimation.series.Step;
import org.episcope.estimation.text.Text;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.Description;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.InputKind;
import org.episcope.runtime.Observer;
import org.episcope.runtime.internal.observer.Capabilities;
import org.episcope.runtime.internal.observer.OutputEstimates;
import org.episcope.runtime.internal.observer.RowBounds;

/** Adds forecast rows to a run, by advancing its observer beyond the last row without data. */
public final class ForecastRows {
    /**
     * For an observer that is not a filter, a forecast count is integrated over this many subintervals of its period.
     */
    private static final int PARTS = 64;

    private final Observer observer;
    private final RunResult result;
    private final Description description;
    private final ResultColumns columns;

    /** Takes the result of a run, and its observer as the run left it. */
    public ForecastRows(Observer observer, RunResult result) {
        this.observer = observer;
        this.result = result;
        description = observer.description();
        columns = result.columns();
    }

    /** Adds some periods to the result, unless its run failed, and leaves the observer as it was. */
    public void extend(PreparedSeries series, int periods) {
        if (periods == 0 || result.failure().isPresent()) return;
        Step last = series.steps().get(series.steps().size() - 1);
        List<String> held = IntStream.range(0, last.inputs().length)
                .filter(i -> !Double.isNaN(last.inputs()[i]))
                .mapToObj(description.inputs()::get)
                .toList();
        if (!held.isEmpty()) result.warn("the forecast holds " + Text.quote(held) + " at the value of the last row");
        Horizon.warnings(series, description, output -> series.axis().period()).forEach(result::warn);
        Optional<RowBounds> rowBounds = Capabilities.of(observer, RowBounds.class);
        double horizon = series.axis().time(series.axis().period().shift(last.at(), periods));
        series.timetables().forEach((input, timetable) -> {
            if (timetable.reaches(horizon, (horizon - last.time()) / periods)) return;
            result.warn(
                    timetable.kind() == InputKind.COUNTED
                            ? "the forecast goes beyond the last amount given for `" + input
                                    + "`, and uses the default from the model after that; --inputs can give later ones"
                            : "the forecast holds `" + input + "` at its last value; --inputs can give later ones");
        });
        byte[] end = observer.snapshot();
        for (int k = 1; k <= periods && result.failure().isEmpty(); k++) {
            Step step = Step.blank(series.axis().period().shift(last.at(), k), series.axis(), last.values().length);
            try {
                if (observer instanceof BayesianFilter) {
                    step.apply(observer);
                    result.addForecastRow(step, observer);
                } else if (rowBounds.isPresent()) {
                    step.apply(observer);
                    double[] lower = new double[step.values().length];
                    double[] upper = new double[lower.length];
                    rowBounds.get().fill(lower, upper);
                    addRow(step, lower, upper);
                } else {
                    forecastOutputs(step);
                }
            } catch (EstimationException | IllegalArgumentException failure) {
                result.stop(step, failure);
            }
        }
        observer.restore(end);
    }

    private void forecastOutputs(Step step) {
        double from = observer.time();
        double part = (step.time() - from) / PARTS;
        int outputs = step.values().length;
        OutputEstimates estimates =
                Capabilities.of(observer, OutputEstimates.class).orElseThrow();
        double[] lower = new double[outputs];
        double[] upper = new double[outputs];
        double[] lowerSums = new double[outputs];
        double[] upperSums = new double[outputs];
        estimates.fill(lower, upper);
        for (int k = 1; k <= PARTS; k++) {
            double[] lowerBefore = lower.clone();
            double[] upperBefore = upper.clone();
            observer.update(k == PARTS ? step.time() : from + k * part, step.values());
            estimates.fill(lower, upper);
            for (int j = 0; j < outputs; j++) {
                boolean outwards = columns.isGuaranteed();
                lowerSums[j] +=
                        part * (outwards ? Math.min(lowerBefore[j], lower[j]) : (lowerBefore[j] + lower[j]) / 2);
                upperSums[j] +=
                        part * (outwards ? Math.max(upperBefore[j], upper[j]) : (upperBefore[j] + upper[j]) / 2);
            }
        }
        for (int j = 0; j < outputs; j++) {
            if (!description.isCount(j)) continue;
            lower[j] = Math.max(0, lowerSums[j]);
            upper[j] = Math.max(0, upperSums[j]);
        }
        addRow(step, lower, upper);
    }

    private void addRow(Step step, double[] lower, double[] upper) {
        double[] row = result.addForecastRow(step, observer);
        for (int j = 0; j < lower.length; j++) {
            double least = lower[j];
            double most = upper[j];
            System.arraycopy(
                    new double[] {Double.isFinite(most - least) ? least / 2 + most / 2 : Double.NaN, least, most},
                    0,
                    row,
                    columns.output(j) + 1,
                    columns.predictions());
        }
    }
}
