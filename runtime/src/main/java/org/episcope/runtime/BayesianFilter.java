package org.episcope.runtime;

/**
 * An observer that maintains a probability distribution over the states. It predicts each row of data before it sees
 * the row, which gives a likelihood. Its {@code lower} and {@code upper} values are the limits of a 95% credible
 * interval.
 */
public interface BayesianFilter extends BoundedObserver {
    /** Returns the one-step-ahead prediction of an output for the last row, or NaN before the first row. */
    double predicted(int output);

    /** Returns the lower limit of the 95% prediction interval around {@link #predicted}, reporting noise included. */
    double predictedLower(int output);

    /** Returns the upper limit of the 95% prediction interval around {@link #predicted}, reporting noise included. */
    double predictedUpper(int output);

    /**
     * Returns whether an output's value in the last row was suspect: more than 90% likely to be either a bad report or
     * the sign of a sudden real change.
     */
    default boolean isSuspect(int output) {
        return false;
    }

    /**
     * Returns the weight of an output's value in the last row, which is the probability that it is not a bad report.
     * Later rows can revise this probability, so the suspect values listed for a whole run may differ.
     */
    default double weight(int output) {
        return 1;
    }

    /** Same as {@link #isSuspect(int)}, for the output with the given name. */
    default boolean isSuspect(String name) {
        return isSuspect(Names.output(description(), name));
    }

    /** Returns the log-likelihood of the data so far: the sum of each value's log-density given the earlier values. */
    double logLikelihood();

    /** Same as {@link #predicted(int)}, for the output with the given name. */
    default double predicted(String name) {
        return predicted(Names.output(description(), name));
    }

    /** Same as {@link #predictedLower(int)}, for the output with the given name. */
    default double predictedLower(String name) {
        return predictedLower(Names.output(description(), name));
    }

    /** Same as {@link #predictedUpper(int)}, for the output with the given name. */
    default double predictedUpper(String name) {
        return predictedUpper(Names.output(description(), name));
    }
}
