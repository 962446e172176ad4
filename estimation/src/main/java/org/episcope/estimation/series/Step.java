package org.episcope.estimation.series;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.episcope.estimation.time.TimeAxis;
import org.episcope.runtime.Configurable;
import org.episcope.runtime.Observer;

/**
 * One update of an observer.
 *
 * @param at the value of the time column
 * @param isRow whether it is a row of the result, and not a replicate or the end of a period that the data skip
 * @param values NaN for one that is missing or censored
 * @param censored by its output, the range of each censored value, or of the final count that an incomplete one stands for
 * @param inputs NaN for one that is not given
 * @param open the counts whose period goes on past this step
 * @param passed the rows without a report since the step before. They are printed, but must leave no trace in an observer
 */
@SuppressWarnings("ArrayRecordComponent") // They are handed to the observer as they are.
public record Step(
        double at,
        double time,
        boolean isRow,
        double[] values,
        double[] inputs,
        List<Integer> open,
        List<Step> passed,
        Map<Integer, Range> censored) {
    /** Takes a step without censored values. */
    public Step(
            double at,
            double time,
            boolean isRow,
            double[] values,
            double[] inputs,
            List<Integer> open,
            List<Step> passed) {
        this(at, time, isRow, values, inputs, open, passed, Map.of());
    }

    /** Returns this step with a range that an observer is to take in place of a value that is still incomplete. */
    public Step corrected(int output, Range expected) {
        Map<Integer, Range> ranges = new TreeMap<>(censored);
        ranges.put(output, expected);
        return new Step(at, time, isRow, values, inputs, open, passed, ranges);
    }

    /** Returns the least that each output was reported to be, or the most. */
    public double[] ends(boolean isUpper) {
        double[] ends = values.clone();
        censored.forEach((output, range) -> ends[output] = isUpper ? range.high() : range.low());
        return ends;
    }

    /** Returns a step without data, at which the inputs stay as they are. */
    public static Step blank(double at, TimeAxis axis, int outputs) {
        double[] nothing = new double[outputs];
        Arrays.fill(nothing, Double.NaN);
        return new Step(at, axis.time(at), true, nothing, new double[0], List.of(), List.of());
    }

    public boolean isComplete() {
        for (double value : values) {
            if (Double.isNaN(value)) return false;
        }
        return true;
    }

    void setInputs(Configurable observer) {
        for (int i = 0; i < inputs.length; i++) {
            if (!Double.isNaN(inputs[i])) observer.setInput(i, inputs[i]);
        }
    }

    /** Gives an observer all of this step but its time and values. */
    public void prepare(Observer observer) {
        setInputs(observer);
        for (int output : open) observer.keepCounting(output);
    }

    public void apply(Observer observer) {
        prepare(observer);
        if (censored.isEmpty()) observer.update(time, values);
        else observer.update(time, ends(false), ends(true));
    }
}
