package org.episcope.generator.program;

/** A place in one of the arrays that a kernel sees. */
public record Slot(Store store, int index) {
    /** The arrays; the time counts as one of length 1. */
    public enum Store {
        TIME,
        ARGUMENTS,
        PARAMETERS,
        SIGNALS,
        WORKSPACE,
        RESULTS
    }
}
