package org.episcope.generator.algebra;

/** Abandons the search for a formula that has grown too large. */
public final class OverBudget extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public OverBudget() {
        super(null, null, false, false);
    }
}
