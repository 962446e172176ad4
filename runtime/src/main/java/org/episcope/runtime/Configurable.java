package org.episcope.runtime;

import java.time.LocalDate;
import java.util.List;
import java.util.Map;

/**
 * What models and observers share: parameters, starting values and inputs. A method that refuses its argument throws
 * {@link IllegalArgumentException} and changes nothing.
 */
public interface Configurable {
    /** Returns the names that this class knows. */
    Description description();

    /** Returns the value of a parameter; for a tracked one, the mean of its prior. */
    double get(String parameter);

    /**
     * Sets a parameter. Parameters that are defined in terms of it are recomputed, unless they were set explicitly. For
     * a tracked parameter this sets the initial estimate, which applies from the next start and does not change a
     * running estimate.
     */
    default void set(String parameter, double value) {
        set(Map.of(parameter, value));
    }

    /** Sets several parameters, and checks their ranges only when all are in place. */
    void set(Map<String, Double> parameters);

    /** Returns a state's starting value. */
    double initial(String state);

    /** Replaces a state's starting value, from the next start on. */
    void setInitial(String state, double value);

    /** Returns the lower end of a state's or parameter's declared range. */
    double minimum(String name);

    /** Returns the upper end of a state's or parameter's declared range. */
    double maximum(String name);

    /**
     * Sets the value that an input has at the end of the next time step. The input is interpolated linearly to that
     * value, and keeps it until it is set again, even after a restart. Before its first value is set, an input follows
     * its expression in the model; the first value then applies to the whole step.
     *
     * <p>A {@link InputKind#HELD held} input has the value throughout the next step and afterwards. For a
     * {@link InputKind#COUNTED counted} input, the value is the total amount in the next step only.
     */
    void setInput(int input, double value);

    /** Same as {@link #setInput(int, double)}, for the input with the given name. */
    default void setInput(String input, double value) {
        setInput(Names.find("input", description().inputs(), input), value);
    }

    /**
     * Sets an input from a time series, replacing any values given before. The times must increase, may lie in the past
     * or the future, and need not be those of the rows. The solver stops at each of them. With empty arrays, the input
     * follows its expression in the model again.
     *
     * <p>An interpolated input is constant before its first time and after its last. A held input takes each value from
     * that value's time on. A counted input needs one more time than values, and each value is the amount between two
     * consecutive times. Held and counted inputs follow their expression wherever no value applies, and where a value
     * is NaN.
     */
    default void setInput(String input, double[] times, double[] values) {
        throw Names.notGenerated(this);
    }

    /** Sets the date of the row at time 0, for a model that declares no dates itself. */
    default void setOrigin(LocalDate date) {
        throw Names.notGenerated(this);
    }

    /** Returns the time of a date's row, which is the end of that day. */
    default double timeOf(LocalDate row) {
        throw Names.notGenerated(this);
    }

    /** Returns the dates of the rows at some times. */
    default List<LocalDate> datesOf(double[] times) {
        throw Names.notGenerated(this);
    }

    /** Sets a parameter to the start of a day, which is what a date means in a model. */
    default void set(String parameter, LocalDate date) {
        throw Names.notGenerated(this);
    }

    /** Returns the day whose start is nearest to a parameter's value. */
    default LocalDate getDate(String parameter) {
        throw Names.notGenerated(this);
    }
}
