package org.episcope.runtime;

/**
 * A {@code particle} observer. Its estimates are weighted means over particles, each of which is a stochastic
 * simulation with whole numbers of people. Once the effective sample size has collapsed, the limits of its intervals
 * are NaN until it is started again.
 */
public interface ParticleFilter extends BayesianFilter {
    /** Summaries and diagnostics of the particles, other than the estimates. */
    enum Statistic {
        /** The probability that nobody is infected now; NaN if the model does not say which states are infected. */
        EXTINCT,
        /** The effective sample size after the last row; 0 if a reported value was far from every particle. */
        EFFECTIVE_PARTICLES,
        /**
         * The time of the first row whose effective sample size was too small for an interval; NaN if there is none.
         */
        COLLAPSED_AT
    }

    /** Returns a statistic's present value. */
    double statistic(Statistic statistic);

    /**
     * Chooses one of the seed's independent random streams, of which the first is 0. Runs on different streams are
     * replicates: the mean of their likelihoods is unbiased.
     */
    void setStream(long stream);
}
