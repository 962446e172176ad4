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
 * @param isRow whether the step is printed as a row of the result. It is false for an extra replicate, and for the end
 *     of a period that the data skip
 * @param values the value of each output; NaN if it is missing or censored
 * @param inputs the value of each input; NaN if it is not given
 * @param open the counted outputs whose period continues past this step
 * @param passed the rows without a report since the previous step. They are printed, but must not change the observer's
 *     state
 * @param censored by output index, the range of each censored value, or the expected range of the final count where a
 *     report is incomplete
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

    /**
     * Returns a copy in which the observer gets the {@code expected} range of the final count instead of an output's
     * incomplete value.
     */
    public Step corrected(int output, Range expected) {
        Map<Integer, Range> ranges = new TreeMap<>(censored);
        ranges.put(output, expected);
        return new Step(at, time, isRow, values, inputs, open, passed, ranges);
    }

    /**
     * Returns the lower or the upper limit of each output's value. Both limits equal the value unless it is censored.
     */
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

    /** Sets the observer's inputs and tells it which counts continue past this step, without updating it. */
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
