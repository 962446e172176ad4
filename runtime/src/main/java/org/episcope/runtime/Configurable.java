package org.episcope.runtime;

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
     */
    void setInput(int input, double value);
}
