package org.episcope.generator.model;

/** A line {@code name = value} in an observer's block. */
public record Setting(String name, Rule rule, boolean isRequired) {
    /** The fixed integration step, which every kind of observer accepts. */
    public static final Setting STEP = optional("step", Rule.POSITIVE);

    /** The values that a setting accepts. */
    public enum Rule {
        /** A positive value that depends only on parameters. */
        POSITIVE,
        /** A non-negative value that depends only on parameters. */
        NOT_NEGATIVE,
        /** The size of a noise, which may depend on the time and the states. */
        NOISE_LEVEL,
        /** {@code true} or {@code false}, held as 1 or 0. */
        FLAG
    }

    public static Setting optional(String name, Rule rule) {
        return new Setting(name, rule, false);
    }

    public static Setting required(String name, Rule rule) {
        return new Setting(name, rule, true);
    }
}
