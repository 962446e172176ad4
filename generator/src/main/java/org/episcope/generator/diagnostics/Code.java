package org.episcope.generator.diagnostics;

import java.util.Locale;

/** The kinds of diagnostic. Each has an entry in {@code docs/diagnostics.md}. */
public enum Code {
    BAD_CHARACTER,
    SYNTAX,
    MODEL_LINE,
    TOO_LARGE,
    UNKNOWN_NAME,
    DUPLICATE,
    CYCLE,
    SUBSCRIPT,
    LIST_SHAPE,
    ARGUMENTS,
    WRONG_KIND,
    DEPENDENCY,
    NOT_FINITE,
    OUT_OF_RANGE,
    DYNAMICS,
    NOISE,
    SETTING,
    NO_OUTPUT,
    UNOBSERVABLE,
    NOT_CORRECTED,
    WRONG_CLASS,
    POLES,
    REBUILD,
    UNBOUNDED,
    SWITCH,
    TOTAL,
    UNUSED_SD,
    DEFAULT_SD,
    NOT_LINEAR,
    PRIOR,
    STAGES,
    COUNTED_RATE,
    NOT_ESTIMATED;

    /** Returns the code as messages print it. */
    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
