package org.episcope.generator.sbml;

/** Says why an SBML file cannot become a model, and at which of its lines. */
public final class NotImported extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int line;

    /** Creates the exception. A line of 0 means that the line is unknown here, and that a caller will supply it. */
    public NotImported(int line, String reason) {
        super(reason, null, false, false);
        this.line = line;
    }

    /** Returns the line of the SBML file, from 1. */
    public int line() {
        return line;
    }
}
