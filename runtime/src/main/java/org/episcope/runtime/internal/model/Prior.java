package org.episcope.runtime.internal.model;

/**
 * A parameter's prior, evaluated at the current values of the other parameters: a distribution with the given centre
 * and scale, truncated to the range from {@code low} to {@code high}.
 */
public record Prior(Family family, double centre, double scale, double low, double high) {
    /** The distributions, as the language spells them. */
    public enum Family {
        NORMAL,
        LOGNORMAL,
        BETA,
        UNIFORM
    }
}
