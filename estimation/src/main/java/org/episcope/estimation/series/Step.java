package org.episcope.estimation.series;

import java.util.Arrays;
import java.util.List;
import org.episcope.estimation.time.TimeAxis;
import org.episcope.runtime.Configurable;
import org.episcope.runtime.Observer;

/**
 * One update of an observer.
 *
 * @param at the value of the time column
 * @param isRow whether it is a row of the result, and not the end of a period that the data skip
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
        List<Step> passed) {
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
        observer.update(time, values);
    }
}
