package org.episcope.cli;

/** Refuses a filter whose matrices cannot fit in memory, before the time is spent to compile it. */
final class FilterMemory {
    /**
     * A filter needs at least this many square matrices, for the covariances of its mixture, the integrator's stages
     * and scratch space.
     */
    private static final int MATRICES = 15;

    /** A command holds two filters: one that runs, and one that only describes the model. */
    private static final int FILTERS = 2;

    private FilterMemory() {}

    /** Throws if a filter that estimates {@code size} values cannot fit in {@code available} bytes. */
    static void require(int size, long available) {
        long needed = (long) FILTERS * MATRICES * Double.BYTES * size * size;
        if (needed <= available) return;
        throw new Failure(
                Failure.BAD_INPUT,
                "a filter of " + size + " states needs more memory than Java was given: at least "
                        + (needed >> 20) + " MiB, against " + (available >> 20) + ". Allow more with JAVA_OPTS=-Xmx"
                        + ((needed >> 29) + 1)
                        + "g, or run parts of the model as series of their own with --by");
    }
}
