package org.episcope.generator.graph;

/** What a variable stands for. */
public enum Role {
    TIME,
    PARAMETER,
    INPUT,
    UNCERTAIN,
    STATE,
    /** The amount that a flow has moved during the reporting period. */
    COUNT,
    /** The measured value of an output. */
    MEASURED,
    /** The lower bound of a state or an uncertain signal. */
    LOWER,
    /** The upper bound of a state or an uncertain signal. */
    UPPER,
    /** A number that the runtime supplies and keeps constant during a time step, such as the slope of an input. */
    SIGNAL,
    /** A variable that an observer or an algorithm adds. */
    AUXILIARY,
    /** Stands in for an expression whose error is already reported. */
    ERROR;

    @SuppressWarnings("EnumOrdinal") // The bits are private to this package, and never stored.
    int bit() {
        return 1 << ordinal();
    }
}
