package org.episcope.runtime.internal.kalman;

import java.util.List;
import org.episcope.runtime.internal.numerics.SparsePattern;

/**
 * The layout of a Kalman filter. Its variables are the states, then the tracked parameters, then a counter for each
 * flow that an output counts. Unless stated otherwise, the positions here index those variables.
 *
 * @param logarithmic the tracked parameters that are stored on the log scale
 * @param logistic the tracked parameters that are stored as the logit of their relative position in their range
 * @param counterOutputs the output that each counter serves; the position after the last output stands for the derived
 *     values
 * @param signedCounters the counters that can be negative
 * @param infected the variables that grow and shrink with the outbreak: infected compartments, and counters
 * @param positiveDerived the positions among the derived values of those that cannot be negative
 * @param divisors for each derived value of the form constant / d, where d is another derived value, the position of d
 *     among the derived values; otherwise -1
 * @param jacobian the Jacobian of the variables' rates
 * @param processNoise the upper triangle of the covariance of the process noise per unit time
 * @param sensitivity the Jacobian of the outputs
 * @param derivedGradient the Jacobian of the derived values
 * @param jumpJacobian the Jacobian of the increments that the jumps add to the variables
 * @param delayJacobian the Jacobian of the increments that put each delay in equilibrium with its flow at the start
 * @param perturbedFlows how many flows have a random factor in a sample path
 * @param isTextbook whether all noise is normal and no output depends on an infected compartment, so that the standard
 *     extended Kalman filter applies
 * @param isUnrolled whether the covariance's rates are written out entry by entry
 */
public record KalmanLayout(
        List<Integer> logarithmic,
        List<Integer> logistic,
        List<Integer> counterOutputs,
        List<Integer> signedCounters,
        List<Integer> infected,
        PopulationLayout people,
        List<Integer> positiveDerived,
        List<Integer> divisors,
        SparsePattern jacobian,
        SparsePattern processNoise,
        SparsePattern sensitivity,
        SparsePattern derivedGradient,
        SparsePattern jumpJacobian,
        SparsePattern delayJacobian,
        int perturbedFlows,
        boolean isTextbook,
        boolean isUnrolled) {
    /** The offset of the setting that is above 0 if there is any process noise. */
    public static final int PROCESS_NOISE = 1;

    /** The offset of the sum of log-densities in the likelihood array. */
    public static final int LOG_DENSITIES = 0;

    /**
     * The offset of a product of variances in the likelihood array. The log-likelihood is the sum of log-densities
     * minus half the logarithm of this product.
     */
    public static final int VARIANCE_PRODUCT = 1;

    /** The offsets of the settings {@code outliers} and {@code breaks}. */
    public static final int OUTLIERS = 2;

    public static final int BREAKS = 3;

    public static final int SETTINGS = 4;

    /**
     * The default of {@code outliers}, for a filter that has process noise and for which {@link #isTextbook} is false.
     */
    public static final double DEFAULT_OUTLIERS = 0.01;

    /**
     * The two parts of the default of {@code breaks}: for the outbreak's size, and for the parameters if any drifts.
     */
    public static final double DEFAULT_SIZE_CHANGE = 0.0015;

    public static final double DEFAULT_PARAMETER_CHANGE = 0.01;

    /**
     * The filter ignores the other hypotheses about a value if an upper bound on their posterior odds against the
     * ordinary one is below this.
     */
    public static final double GATE_ODDS = 0.25;

    /**
     * Under normal noise, an update is applied linearly if it changes no positive variable by more than this fraction.
     */
    public static final double LONGEST_LINEAR_STEP = 0.5;

    /** Returns the number of variables. */
    public int size() {
        return people.populations().size();
    }

    /** Returns the offset in the prediction of an output's mean. */
    public static int predictedMean(int output) {
        return 3 * output;
    }

    /** Returns the offset in the prediction of the variance of an output's mean. */
    public static int predictedVariance(int output) {
        return 3 * output + 1;
    }

    /** Returns the offset in the prediction of the argument of an output's noise. */
    public static int noiseArgument(int output) {
        return 3 * output + 2;
    }
}
