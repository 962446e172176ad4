package org.episcope.runtime;

/** Thrown when an observer or a simulation cannot continue. The message says when, why, and what to try. */
public final class EstimationException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final double time;

    /** Creates the exception for a failure at the given model time. */
    public EstimationException(double time, String message) {
        super(message);
        this.time = time;
    }

    /** Returns the model time of the failure. */
    public double time() {
        return time;
    }
}
