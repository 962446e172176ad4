package org.episcope.generator.analysis;

/** Ends an attempt at a proof. Its message says which assumption of the method the model does not meet. */
final class Undecided extends RuntimeException {
    private static final long serialVersionUID = 1;

    Undecided(String reason) {
        super(reason, null, false, false);
    }
}
