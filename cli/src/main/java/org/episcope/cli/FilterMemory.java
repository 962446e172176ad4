package org.episcope.cli;

/** Refuses a filter whose matrices cannot fit in memory, before the time is spent to compile it. */
final class FilterMemory {
    /** The mixture's covariances, the integrator's stages and the work space come to at least this many square matrices. */
    private static final int MATRICES = 15;

    /** A command keeps one filter to describe the model, beside the one that runs. */
    private static final int FILTERS = 2;

    private FilterMemory() {}

    /** Takes the number of values that the filter estimates, and the bytes that Java may use. */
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
