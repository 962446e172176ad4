package org.episcope.runtime.internal.model;

/** A parameter's prior, as the other parameters make it now: a law around a centre, cut off by a range. */
public record Prior(Law law, double centre, double scale, double low, double high) {
    /** The laws, as the language spells them. */
    public enum Law {
        NORMAL,
        LOGNORMAL,
        BETA,
        UNIFORM
    }
}
