package org.episcope.generator.analysis;

import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Dates;

/**
 * The settings of an analysis. The name of an array stands for each of its elements.
 *
 * @param fitted values of parameters and initial states from a fit; {@code parameters} and {@code initial} override
 *     them
 * @param unknown the parameters that are treated as unknown in the identifiability analysis
 * @param time the time at which time-dependent rates are evaluated
 */
public record Question(
        Map<String, Value> fitted,
        Map<String, Value> parameters,
        Map<String, Value> initial,
        List<String> unknown,
        Value time) {

    /** A number or a date. Converting a date to a number needs the model's origin and unit of time. */
    public interface Value {
        static Value of(double number) {
            return model -> number;
        }

        /** Returns the start of a day. */
        static Value of(LocalDate date) {
            return model -> Dates.startOf(
                    date,
                    model.dates()
                            .origin()
                            .orElseThrow(
                                    () -> new IllegalArgumentException(
                                            "the model has no dates, so " + date
                                                    + " cannot be converted to a time; give it a line such as `time day from 2020-01-01`")),
                    model.timeUnit());
        }

        double in(CheckedModel model);
    }
}
