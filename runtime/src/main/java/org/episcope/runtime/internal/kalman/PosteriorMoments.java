package org.episcope.runtime.internal.kalman;

import org.episcope.runtime.Noise;
import org.episcope.runtime.internal.numerics.Maths;

/**
 * Computes the posterior mean and variance of an output's link, given one value, by quadrature. This is the update of
 * assumed density filtering (Minka 2001), used for likelihoods that are too skewed for Laplace's method. The link's
 * prior is normal with mean 0, and the likelihood must be unimodal.
 */
final class PosteriorMoments {
    /** The density is integrated to where its logarithm lies this far below its peak. */
    private static final double DEPTH = 16;

    /** The number of panels of Simpson's rule on each side of the mode. */
    private static final int PANELS = 12;

    private static final double GOLDEN = (Math.sqrt(5) - 1) / 2;

    double mean;
    double variance;

    /** The value's log-density under the prior. */
    double logEvidence;

    /** Twice the difference between the maximum log-likelihood and the unnormalised log-posterior at its mode. */
    double deviance;

    private Reading reading = new Reading();
    private double centre;
    private double shift;
    private double prior;

    /** The integrals of the density times 1, the distance from the peak, and its square. */
    private final double[] sums = new double[3];

    /** Computes the moments. The arguments are those of {@link ScalarUpdate#weigh}. */
    void match(Reading value, double priorCentre, double ownShift, double priorVariance) {
        reading = value;
        centre = priorCentre;
        shift = ownShift;
        prior = priorVariance;
        double best = reading.bestLogLikelihood();
        mean = 0;
        variance = 0;
        logEvidence = reading.logLikelihood(centre - shift);
        deviance = Math.max(0, 2 * (best - logEvidence));
        if (!((reading.noise == Noise.NORMAL ? prior : prior * centre * centre) > 1e-250)) return;
        double peak = peak(likeliestLink());
        double top = logPosterior(peak);
        sums[0] = 0;
        sums[1] = 0;
        sums[2] = 0;
        integrate(peak, top, -1);
        integrate(peak, top, 1);
        double offset = sums[1] / sums[0];
        mean = peak + offset;
        variance = sums[2] / sums[0] - offset * offset;
        logEvidence = top + Math.log(sums[0]) - 0.5 * (Maths.LOG_TWO_PI + Math.log(prior));
        deviance = Math.max(0, 2 * (best - top));
    }

    /** Returns the output plus the shift, at a value of the link. */
    double atLink(double link) {
        return reading.noise == Noise.NORMAL ? centre + link : centre * Math.exp(link);
    }

    /**
     * Returns roughly the link that maximises the likelihood. For a one-sided range, the likelihood keeps rising
     * towards the open side.
     */
    private double likeliestLink() {
        if (reading.high == Double.POSITIVE_INFINITY) return reading.high;
        if (reading.noise == Noise.NORMAL)
            return reading.low == Double.NEGATIVE_INFINITY ? reading.low : reading.value - centre;
        return reading.low <= 0 ? -50 : Math.max(-50, Math.log((reading.value + shift) / centre));
    }

    private double logPosterior(double link) {
        return reading.logLikelihood(atLink(link) - shift) - link * link / (2 * prior);
    }

    /**
     * Finds the posterior mode by golden-section search, between the prior mean 0 and the likelihood's approximate mode
     * {@code ofValue}.
     */
    private double peak(double ofValue) {
        double margin = Math.min(reading.noise == Noise.NORMAL ? reading.argument : 1, 3 * Math.sqrt(prior));
        double reach = Math.sqrt(prior * (deviance + 2 * DEPTH));
        double low = Math.max(-reach, Math.min(0, ofValue) - margin);
        double high = Math.min(reach, Math.max(0, ofValue) + margin);
        double left = high - GOLDEN * (high - low);
        double right = low + GOLDEN * (high - low);
        double atLeft = logPosterior(left);
        double atRight = logPosterior(right);
        for (int round = 0; round < 30; round++) {
            if (atLeft > atRight) {
                high = right;
                right = left;
                atRight = atLeft;
                left = high - GOLDEN * (high - low);
                atLeft = logPosterior(left);
            } else {
                low = left;
                left = right;
                atLeft = atRight;
                right = low + GOLDEN * (high - low);
                atRight = logPosterior(right);
            }
        }
        return atLeft > atRight ? left : right;
    }

    /**
     * Integrates over one side of the mode. The nodes are denser near the mode, where the likelihood may change
     * sharply.
     */
    private void integrate(double peak, double top, int side) {
        double far = Math.abs(peak) + Math.sqrt(peak * peak + 2 * prior * DEPTH);
        double near = 1e-7 * far;
        for (int round = 0; round < 20; round++) {
            double middle = Math.sqrt(near * far);
            boolean isInside = logPosterior(peak + side * middle) > top - DEPTH;
            near = isInside ? middle : near;
            far = isInside ? far : middle;
        }
        for (int k = 1; k <= 2 * PANELS; k++) {
            double place = k / (2.0 * PANELS);
            double distance = side * far * place * place;
            double weight = (k == 2 * PANELS ? 1 : k % 2 == 1 ? 4 : 2) * far * place / (3 * PANELS);
            double mass = weight * Math.exp(logPosterior(peak + distance) - top);
            sums[0] += mass;
            sums[1] += mass * distance;
            sums[2] += mass * distance * distance;
        }
    }
}
