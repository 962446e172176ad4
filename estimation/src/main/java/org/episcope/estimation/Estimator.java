package org.episcope.estimation;

import java.util.ArrayList;
import java.util.List;
import org.episcope.estimation.table.Text;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.Observer;

/** Runs an observer over a series. */
public final class Estimator {
    /** Starts with the defaults. */
    public Estimator() {}

    /**
     * Starts the observer afresh and gives it every row. If it cannot go on, the result says why and keeps the rows so far.
     *
     * @throws IllegalArgumentException if the series' parameters, or the starting values, are outside their ranges
     */
    public Estimates run(Observer observer, Series series) {
        series.begin(observer);
        Estimates estimates = new Estimates(observer.description(), series.clock);
        estimates.warnings.addAll(series.warnings());
        List<String> blind = new ArrayList<>();
Step previous = series.steps.get(0);
for (Step step : series.steps) {
            try {
                step.apply(observer);
            } catch (EstimationException | IllegalArgumentException failure) {
                estimates.failure = "at " + (series.clock.isDated() ? "" : "time ") + series.clock.label(step.at())
                        + ": " + failure.getMessage();
                break;
            }
            if (step.isRow()) {
if (observer.isCoasting() && isComplete(previous) && isComplete(step)) blind.add(series.clock.label(step.at()));
                estimates.steps.add(step);
                estimates.rows.add(
                        Readout.row(observer, step.values(), estimates.columns().size()));
            }
        previous = step;
}
if (!blind.isEmpty()) {
  estimates.warnings.add("in " + Text.count(blind.size(), "row") + " (" + Text.list(blind, 5)
      + ") nobody is infected, so the data cannot show the state, and the observer coasts on the model");
}
blankUndefined(estimates);
        return estimates;
    }

    private static boolean isComplete(Step step) {
  for (double value : step.values()) {
    if (Double.isNaN(value)) return false;
  }
  return true;
}

/** A derived value such as I / N has no value where N is 0. Its cells are left empty, with a warning. */
    private static void blankUndefined(Estimates estimates) {
        List<String> names = estimates.description.estimates();
        int stride = Readout.hasBounds(estimates.description) ? 3 : 1;
        boolean mayBeUnbounded = estimates.description.kind().equals("interval");
        for (int i = 0; i < names.size(); i++) {
            int count = 0;
            for (double[] row : estimates.rows) {
                boolean undefined = false;
                for (int c = stride * i; c < stride * (i + 1); c++) {
                    if (Double.isFinite(row[c]) || (mayBeUnbounded && c % 3 != 0)) continue;
                    row[c] = Double.NaN;
                    undefined = true;
                }
                count += undefined ? 1 : 0;
            }
            if (count > 0) {
                estimates.warnings.add("`" + names.get(i)
                        + (mayBeUnbounded ? "` has no finite bound in " : "` or its band is undefined in ")
                        + Text.count(count, "row")
                        + (mayBeUnbounded
                                ? "; give each state a finite range, or a first box with --initial X=lo..hi"
                                : ", whose cells are left empty"));
            }
        }
    }
}
