package org.episcope.estimation;

/** The data cannot be used. The message names the file, the line and the cause, and the option that would help. */
public final class DataException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Creates the exception. */
    public DataException(String message) {
        super(message);
    }
}
