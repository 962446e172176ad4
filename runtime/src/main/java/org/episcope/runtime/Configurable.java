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
     * Sets a parameter. Those defined from it follow, unless they were set themselves. For a tracked one this is the first
     * guess, which holds from the next start on and leaves a running estimate alone.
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
     * Gives an input's value at the end of the next step in time. The input moves there in a straight line, and stays
     * there until it is set again, even across a new start. Until its first value an input follows its expression in the
     * model, and that first value holds over the whole step.
     *
     * <p>A {@link InputKind#HELD held} input has the value over the whole of the next step, and from then on. For a
     * {@link InputKind#COUNTED counted} one it is the amount in the next step alone.
     */
    void setInput(int input, double value);

    /** Is {@link #setInput(int, double)} by name. */
    default void setInput(String input, double value) {
        setInput(Names.find("input", description().inputs(), input), value);
    }

    /**
     * Gives an input's values at rising times of its own, past and future, in place of any given before. Every step stops
     * at those times. With no values, the input goes back to its expression.
     *
     * <p>A line is level before its first time and after its last. A held input takes each value from its time on. For a
     * counted one there is one time more than there are values, and each value is the amount between two times. Those
     * two kinds follow their expression outside the values, and where a value is NaN.
     */
    default void setInput(String input, double[] times, double[] values) {
        throw Names.notGenerated(this);
    }

    /** Says which date's row has time 0, for a model that has no dates of its own. */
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
