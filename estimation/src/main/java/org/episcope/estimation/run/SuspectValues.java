package org.episcope.estimation.run;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.episcope.estimation.Suspect;
import org.episcope.estimation.series.Range;
import org.episcope.estimation.text.Decimals;
import org.episcope.estimation.text.Text;
import org.episcope.runtime.Description;
import org.episcope.runtime.internal.observer.Surprises;
import org.episcope.runtime.internal.observer.Surprises.Surprise;

/**
 * Reports the values that a filter treated as outliers, and whether the later rows show them to be bad reports or real
 * changes.
 */
final class SuspectValues {
    /**
     * A value at the end of a series counts as too low if it is this far below its prediction, in units of the distance
     * from the prediction to the lower limit of its 95% interval.
     */
    private static final double LOW = 0.5;

    /** An explanation is stated as the filter's conclusion when its probability is above this. */
    private static final double SETTLED = 0.9;

    private final Surprises surprises;
    private final Description description;
    private final RunResult result;

    /** The index of the result's row at each time. */
    private final Map<Double, Integer> rows = new HashMap<>();

    SuspectValues(Surprises surprises, Description description, RunResult result) {
        this.surprises = surprises;
        this.description = description;
        this.result = result;
    }

    void addToResult() {
        List<Surprise> all = surprises.finish();
        if (all.isEmpty()) return;
        for (int row = 0; row < result.steps().size(); row++)
            rows.put(result.steps().get(row).time(), row);
        for (int j = 0; j < description.outputs().size(); j++) {
            int output = j;
            List<Surprise> own = all.stream()
                    .filter(value -> value.output() == output && rows.containsKey(value.time()))
                    .toList();
            warnOfSuspects(output, own);
            warnOfIncompleteEnd(output, own);
        }
    }

    private int row(Surprise value) {
        return rows.getOrDefault(value.time(), -1);
    }

    private void warnOfSuspects(int output, List<Surprise> values) {
        String name = description.outputs().get(output);
        List<String> suspects = new ArrayList<>();
        List<String> changes = new ArrayList<>();
        for (Surprise value : values) {
            if (!(value.badReport() + value.realChange() > Surprises.SUSPECT)) continue;
            boolean isReal = value.realChange() > SETTLED;
            result.addSuspect(new Suspect(row(value), name, Math.max(0, 1 - value.badReport()), isReal));
            (isReal ? changes : suspects).add(describe(value));
        }
        if (!suspects.isEmpty()) {
            result.warn(
                    "`" + name + "` is suspect in " + Text.count(suspects.size(), "row") + ": "
                            + Text.list(suspects, 12)
                            + ". Each probability takes the later rows into account, and the intervals allow for both a bad report and a real change. If a value is due to a holiday, a backlog or a typing error, correct it or leave the cell empty");
        }
        if (!changes.isEmpty()) {
            result.warn(
                    "`" + name + "` changes suddenly at " + Text.list(changes, 12)
                            + ". The later rows confirm this, so it is taken as a real change in the number infected or in a tracked parameter. If reporting changed, or a measure began, put that in the model");
        }
    }

    private String describe(Surprise value) {
        double[] cells = result.rows().get(row(value));
        int column = result.columns().output(value.output());
        long percent = Math.round(100 * value.badReport());
        return (result.axis().isDated() ? "" : "time ") + result.label(row(value)) + " ("
                + result.steps()
                        .get(row(value))
                        .censored()
                        .getOrDefault(value.output(), new Range(cells[column], cells[column]))
                + ", expected " + Decimals.text(Decimals.round(cells[column + 1], 3))
                + "; a bad report with probability " + (percent > 99 ? "over 99" : percent < 1 ? "under 1" : percent)
                + "%)";
    }

    /**
     * Warns if the last counts look incomplete. Delayed reporting leaves a final run of values that are all below their
     * predictions, and whose probabilities of being outliers add up to more than the threshold for a suspect value.
     */
    private void warnOfIncompleteEnd(int output, List<Surprise> values) {
        if (!description.isCount(output)) return;
        int column = result.columns().output(output);
        int first = result.rows().size();
        int count = 0;
        for (int row = first - 1; row >= 0; row--) {
            double[] cells = result.rows().get(row);
            if (Double.isNaN(cells[column])) continue;
            if (!(cells[column] < cells[column + 1] - LOW * (cells[column + 1] - cells[column + 2]))) break;
            first = row;
            count++;
        }
        int from = first;
        double expectedSurprises = values.stream()
                .filter(value -> row(value) >= from)
                .mapToDouble(value -> value.badReport() + value.realChange())
                .sum();
        if (count < 2 || !(expectedSurprises > Surprises.SUSPECT)) return;
        result.warn(
                "the last " + count + " values of `" + description.outputs().get(output) + "`, from "
                        + (result.axis().isDated() ? "" : "time ") + result.label(first)
                        + ", are all far too low, and may be incomplete. If reports still arrive for them, leave them out with --last, or give the model a `delay`");
    }
}
