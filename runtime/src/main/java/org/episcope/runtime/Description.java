package org.episcope.runtime;

import java.time.LocalDate;
import java.util.List;
import java.util.Optional;

/**
 * The names in a generated model or observer, in the order that its arrays use. An array element is named like
 * {@code S[child]}.
 */
public interface Description {
    /** Returns the name on the {@code model} line. */
    String model();

    /** Returns the observer's name, or the empty string for a model class. */
    String observer();

    /** Returns the observer's kind as the language spells it, or the empty string for a model class. */
    String kind();

    /** Returns {@code day}, {@code week}, {@code month} or {@code year}. */
    String timeUnit();

    /** Returns the date of the row at time 0, if the model has dates. Any other model takes it from its data. */
    default Optional<LocalDate> origin() {
        return Optional.empty();
    }

    /** Returns whether a parameter's value is a date. */
    default boolean isDate(String parameter) {
        return false;
    }

    /**
     * Returns whether the data table may omit an output. An optional output improves the estimate when it is present,
     * and is forecast only on request.
     */
    default boolean isOptional(String output) {
        return false;
    }

    /** Returns what a parameter's {@code from} clause takes from a table, such as {@code first(cases)}. */
    default Optional<String> fromData(String parameter) {
        return Optional.empty();
    }

    /** Returns how an input behaves between the times at which its values are given. */
    default InputKind inputKind(int input) {
        return InputKind.LINE;
    }

    /**
     * Returns the description in which stages and delays are expanded into ordinary states and flows. The arrays of a
     * {@link Model} are in the order of the expanded description. A model without stages or delays returns this object.
     */
    default Description expanded() {
        return this;
    }

    /** Returns the compartments. */
    List<String> states();

    /** Returns the model's parameters, then the observer's own. */
    List<String> parameters();

    /** Returns the inputs, which are known functions of time. */
    List<String> inputs();

    /** Returns every output of a model class, or those that an observer's update takes. */
    List<String> outputs();

    /** Returns whether an output is summed over its reporting period. */
    boolean isCount(int output);

    /** Returns the {@code derived} values. */
    List<String> derived();

    /** Returns what an observer reports: states, then tracked parameters, then derived values. */
    List<String> estimates();

    /** Returns the continuous outputs that an observer reconstructs from counts, as in {@code measure y from cases}. */
    List<String> rebuilt();

    /** Returns the flows between the compartments, and then the jumps, as flows whose rate is 0. */
    List<Flow> flows();

    /**
     * A movement between compartments.
     *
     * @param name empty if the model gives it none
     * @param source position in {@link Description#states()}, or -1 for an inflow
     * @param target position in {@link Description#states()}, or -1 for an outflow
     */
    record Flow(String name, int source, int target) {}
}
