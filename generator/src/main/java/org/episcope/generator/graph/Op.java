package org.episcope.generator.graph;

import java.util.Locale;

/** What a node computes. */
public enum Op {
    CONSTANT,
    VARIABLE,
    ADD,
    SUBTRACT,
    MULTIPLY,
    DIVIDE,
    NEGATE,
    POWER,
    /**
     * A power that arises from differentiation. It is taken as 0 at a base of 0, where the true derivative may be
     * infinite.
     */
    SLOPE_POWER,
    EXP,
    LOG,
    SIN,
    COS,
    TANH,
    ABS,
    FLOOR,
    MIN,
    MAX,
    /** {@code a < b ? x : y}. */
    IF_LESS,
    /** {@code a <= b ? x : y}. */
    IF_AT_MOST;

    /** Applies the operation. {@link StrictMath} makes folded constants the same on every machine. */
    public double apply(double... a) {
        return switch (this) {
            case ADD -> a[0] + a[1];
            case SUBTRACT -> a[0] - a[1];
            case MULTIPLY -> a[0] * a[1];
            case DIVIDE -> a[0] / a[1];
            case NEGATE -> -a[0];
            case POWER -> StrictMath.pow(a[0], a[1]);
            case SLOPE_POWER -> a[0] == 0 && a[1] != 0 ? 0 : StrictMath.pow(a[0], a[1]);
            case EXP -> StrictMath.exp(a[0]);
            case LOG -> StrictMath.log(a[0]);
            case SIN -> StrictMath.sin(a[0]);
            case COS -> StrictMath.cos(a[0]);
            case TANH -> StrictMath.tanh(a[0]);
            case ABS -> Math.abs(a[0]);
            case FLOOR -> Math.floor(a[0]);
            case MIN -> Math.min(a[0], a[1]);
            case MAX -> Math.max(a[0], a[1]);
            case IF_LESS -> a[0] < a[1] ? a[2] : a[3];
            case IF_AT_MOST -> a[0] <= a[1] ? a[2] : a[3];
            case CONSTANT, VARIABLE -> throw new IllegalStateException(this + " has no arguments");
        };
    }

    /** Returns whether this chooses between its last two arguments by comparing the first two. */
    public boolean isChoice() {
        return this == IF_LESS || this == IF_AT_MOST;
    }

    /** Returns the name of the function, in the model language and in {@link Math} alike. */
    public String function() {
        return name().toLowerCase(Locale.ROOT);
    }
}
