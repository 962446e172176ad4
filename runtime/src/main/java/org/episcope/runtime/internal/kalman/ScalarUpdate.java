package org.episcope.runtime.internal.kalman;

import org.episcope.runtime.Noise;
import org.episcope.runtime.internal.numerics.CountDistribution;
import org.episcope.runtime.internal.numerics.Maths;

/**
 * The Bayesian update of one output by one reported value. The output has a normal prior on its link scale, which is
 * the output itself under normal noise, and otherwise log(output + shift). For a count the posterior is the Laplace
 * approximation: the normal distribution with the same mode and the same curvature there (Durbin and Koopman 2012,
 * section 10.6). Unlike a normal approximation of log(count + 1), this has no bias at small counts and handles a count
 * of 0 correctly.
 */
final class ScalarUpdate {
    /** The smallest expected count, so that no reported count has probability 0. */
    static final double LEAST_COUNT = 1e-10;

    /** The link's posterior mode minus its prior mean, divided by its prior variance. */
    double gain;

    /** The output plus the shift, at that mode. */
    double mode;

    /** The observed information: minus the second derivative of the log-likelihood on the link scale, at that mode. */
    double information;

    /** The value's log-density under the prediction. */
    double logDensity;

    /**
     * The prior's term of the deviance. For a count the next three fields give the likelihood's term; otherwise
     * {@code fitted} is NaN and this is the whole deviance.
     */
    private double moved;

    private double fitted;
    private double count;
    private double dispersion;

    private final PosteriorMoments moments = new PosteriorMoments();

    /**
     * Computes the posterior of the link, and the value's log-density under the prediction.
     *
     * @param centre the output at the link's prior mean, plus the shift
     * @param shift what the link adds to the output before it takes the logarithm; 0 under normal noise
     * @param variance the link's prior variance
     */
    void weigh(Reading reading, double centre, double shift, double variance) {
        if (reading.isCensored() || reading.noise == Noise.BETABINOMIAL) {
            weighByMoments(reading, centre, shift, variance);
        } else if (reading.noise == Noise.NORMAL) {
            weighNormal(reading.value - centre, variance, reading.argument);
            mode = centre + gain * variance;
        } else if (reading.noise == Noise.LOGNORMAL) {
            double value = reading.positiveValue();
            double shifted = value + shift;
            weighNormal(Math.log(shifted / centre), variance, reading.argument * value / shifted);
            logDensity -= Math.log(shifted);
            mode = centre * Math.exp(gain * variance);
        } else {
            weighCount(Reading.dispersion(reading.noise, reading.argument), centre, shift, variance, reading.value);
        }
    }

    /** Returns the inverse of the variance of the innovation, for a given information and prior variance. */
    static double precision(double information, double variance) {
        return variance > 0 && information > 0 ? 1 / (variance + 1 / information) : 0;
    }

    private void weighByMoments(Reading reading, double centre, double shift, double variance) {
        moments.match(reading, centre, shift, variance);
        gain = variance > 0 ? moments.mean / variance : 0;
        information = moments.variance > 0 ? Math.max(0, 1 / moments.variance - 1 / variance) : 0;
        mode = moments.atLink(moments.mean);
        logDensity = moments.logEvidence;
        fitted = Double.NaN;
        moved = moments.deviance;
    }

    private void weighNormal(double innovation, double variance, double deviation) {
        double total = variance + deviation * deviation;
        information = 1 / (deviation * deviation);
        gain = variance > 0 ? innovation / total : 0;
        fitted = Double.NaN;
        moved = innovation == 0 ? 0 : innovation * innovation / total;
        logDensity = total > 0
                ? -0.5 * (Maths.LOG_TWO_PI + Math.log(total) + moved)
                : innovation == 0 ? 0 : Double.NEGATIVE_INFINITY;
    }

    /**
     * Finds the posterior mode for a count by Newton's method. It bisects instead whenever a step would leave the
     * bracket or is not shrinking fast enough.
     */
    private void weighCount(double dispersion, double centre, double shift, double variance, double count) {
        double step = 0;
        double most = dispersion < 0 ? -(1 - 1e-9) / dispersion : Double.POSITIVE_INFINITY;
        this.count = count;
        this.dispersion = dispersion;
        fitted = Math.min(Math.max(centre - shift, LEAST_COUNT), most);
        information = 0;
        mode = centre;
        if (variance * centre * centre > 1e-250) {
            double toCount = Math.max(Math.log((count + shift) / centre), -50);
            double below = Math.min(0, toCount);
            double above = Math.max(0, toCount);
            double ratio = variance * count / Math.max(1 + dispersion * count, 1e-3);
            step = toCount * ratio / (1 + ratio);
            double slope = centre * Math.exp(step);
            double lastChange = Double.POSITIVE_INFINITY;
            for (int round = 0; round < 100; round++) {
                fitted = Maths.clamp(slope - shift, LEAST_COUNT, most);
                double share = slope / fitted;
                double damped = slope / (1 + dispersion * fitted);
                double score = count * share - (1 + dispersion * count) * damped;
                information = Maths.max(
                        0, count * share * share - (1 + dispersion * count) * dispersion * damped * damped - score);
                double change = (variance * score - step) / (1 + variance * information);
                below = change > 0 ? step : below;
                above = change > 0 ? above : step;
                if (change * change * (1 + variance * information) < 1e-14 * variance || above - below < 1e-9) break;
                boolean converges = step + change > below && step + change < above && Math.abs(change) < lastChange / 2;
                double next = converges ? step + change : (below + above) / 2;
                lastChange = Math.abs(next - step);
                slope = Math.abs(next - step) < 0.25
                        ? slope + slope * Maths.expm1(next - step)
                        : centre * Math.exp(next);
                step = next;
            }
            mode = slope;
        }
        gain = step == 0 ? 0 : step / variance;
        moved = step * gain;
        logDensity = CountDistribution.logProbability(count, fitted, dispersion * fitted * fitted)
                - 0.5 * (moved + Maths.log1p(variance * information));
    }

    /**
     * Returns twice the log-likelihood ratio of a perfect prediction to this one: about the squared standardized error.
     */
    double deviance() {
        if (Double.isNaN(fitted)) return moved;
        double own = count == 0 ? 0 : count * Math.log(count / fitted);
        double share = dispersion * (count - fitted) / (1 + dispersion * fitted);
        double rest =
                dispersion == 0 ? count - fitted : share <= -1 ? 0 : (count + 1 / dispersion) * Maths.log1p(share);
        return moved + Math.max(0, 2 * (own - rest));
    }

    /**
     * Returns an upper bound on the deviance that needs no logarithm. It uses the smaller of the noise variances at the
     * count and at its fitted mean.
     */
    double mostDeviance() {
        if (Double.isNaN(fitted)) return moved;
        double least = Maths.min(count * (1 + dispersion * count), fitted * (1 + dispersion * fitted));
        return least > 0 ? moved + (count - fitted) * (count - fitted) / least : Double.POSITIVE_INFINITY;
    }
}
