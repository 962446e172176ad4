package org.episcope.generator.diagnostics;

/** The sizes past which a model is refused. {@code docs/language.md} states them. */
public final class Limits {
    public static final int FILE_BYTES = 1 << 20;
    public static final int NAME_LENGTH = 64;
    public static final int NESTING = 200;
    public static final int STATES = 4_000;

    /** Declarations and statements after indices are expanded. */
    public static final int ELEMENTS = 100_000;

    /** Steps taken to expand sums, repetitions and function calls. */
    public static final int EXPANSION = 3_000_000;

    /** Nodes of the expression graph, derivatives included. */
    public static final int NODES = 1_500_000;

    private Limits() {}
}
