package org.episcope.generator.model;

/** A line {@code name = value} in an observer's block. */
public record Setting(String name, Rule rule, boolean isRequired) {
    /** The fixed step, which every kind takes. */
    public static final Setting STEP = optional("step", Rule.POSITIVE);

    /** What the value may be. */
    public enum Rule {
        /** Of parameters, and above 0. */
        POSITIVE,
        /** Of parameters, and 0 or more. */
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
