package org.episcope.estimation.fit;

import org.episcope.runtime.internal.model.Prior;
import org.hipparchus.distribution.continuous.BetaDistribution;
import org.hipparchus.distribution.continuous.NormalDistribution;

/** The density and the quantiles of a prior that is truncated to its parameter's range. */
public final class PriorDensity {
    private static final NormalDistribution NORMAL = new NormalDistribution();

    private PriorDensity() {}

    private static double standardized(Prior prior, double value) {
        return (prior.family() == Prior.Family.LOGNORMAL
                        ? Math.log(Math.max(0, value) / prior.centre())
                        : value - prior.centre())
                / prior.scale();
    }

    private static BetaDistribution beta(Prior prior) {
        return new BetaDistribution(prior.centre() * prior.scale(), (1 - prior.centre()) * prior.scale(), 1e-14);
    }

    private static double below(Prior prior, double value) {
        return NORMAL.cumulativeProbability(standardized(prior, value));
    }

    /**
     * Returns the log-density. It includes the normalising constant of the truncation, because that constant may depend
     * on other unknowns.
     */
    public static double log(Prior prior, double value) {
        if (prior.family() == Prior.Family.UNIFORM) return -Math.log(prior.high() - prior.low());
        if (prior.family() == Prior.Family.BETA) {
            BetaDistribution beta = beta(prior);
            return beta.logDensity(Math.max(1e-300, Math.min(1 - 1e-16, value)))
                    - Math.log(Math.max(1e-300, beta.probability(prior.low(), prior.high())));
        }
        double z = standardized(prior, value);
        double kept = Math.max(1e-300, below(prior, prior.high()) - below(prior, prior.low()));
        return -z * z / 2
                - Math.log(Math.sqrt(2 * Math.PI)
                        * prior.scale()
                        * kept
                        * (prior.family() == Prior.Family.LOGNORMAL ? value : 1));
    }

    /** Returns the prior's quantile at a level between 0 and 1. */
    public static double quantile(Prior prior, double level) {
        if (prior.family() == Prior.Family.UNIFORM) return prior.low() + level * (prior.high() - prior.low());
        if (prior.family() == Prior.Family.BETA) {
            BetaDistribution beta = beta(prior);
            return beta.inverseCumulativeProbability(
                    beta.cumulativeProbability(prior.low()) + level * beta.probability(prior.low(), prior.high()));
        }
        double low = below(prior, prior.low());
        double z = NORMAL.inverseCumulativeProbability(low + level * (below(prior, prior.high()) - low));
        double value = prior.family() == Prior.Family.LOGNORMAL
                ? prior.centre() * Math.exp(prior.scale() * z)
                : prior.centre() + prior.scale() * z;
        return Math.max(prior.low(), Math.min(prior.high(), value));
    }
}
