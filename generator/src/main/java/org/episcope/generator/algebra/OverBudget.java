package org.episcope.generator.algebra;

/** Ends the search for a formula, which would not be small. */
public final class OverBudget extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public OverBudget() {
        super(null, null, false, false);
    }
}
