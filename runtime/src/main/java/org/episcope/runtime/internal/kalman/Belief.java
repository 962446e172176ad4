package org.episcope.runtime.internal.kalman;

import java.util.Arrays;
import org.episcope.runtime.internal.numerics.Covariance;
import org.episcope.runtime.internal.numerics.LogScale;
import org.jspecify.annotations.Nullable;

/**
 * One Gaussian distribution over a filter's variables. The mean m and the covariance P are held in the variables' own
 * units, but the distribution is normal in the {@link LogCoordinates}, so that m is the median of a positive variable.
 */
final class Belief {
    /** The mean, then the upper triangle of the covariance. */
    final double[] moments;

    final Covariance covariance;

    /** Receives each operation on this belief while a smoother is recording; null otherwise. */
    @Nullable
    Trace trace;

    /**
     * A listener for the linearized operations on a belief, which are all that the smoother needs. The filter reuses
     * the arrays that it passes, so a listener must copy those that it keeps.
     */
    interface Trace {
        /**
         * The belief has been propagated from one time to another. Its previous mean is at the front of {@code start}.
         */
        void advanced(double[] start, double from, double to);

        /** The belief has become a copy of another. */
        void copied(Belief from);

        /**
         * The belief is about to be merged with another, which has the fraction {@code share} of their joint weight and
         * whose mean differs from this one's by {@code displacement}.
         */
        void merging(Belief other, double share, double[] displacement);

        /**
         * A measurement update adds P·pull to the mean and subtracts precision·cross·crossᵀ from the covariance, where
         * cross is P·gradient.
         */
        void corrected(double[] pull, double[] gradient, double[] cross, double precision);

        /** The members' errors have been multiplied by the matrix I + shares·weightsᵀ. */
        void sheared(int[] members, double[] shares, double[] weights);

        /** Each variable's error is multiplied by its factor. */
        void rescaled(double[] factors);

        /** A variable has been set to a value that is known exactly. */
        void fixed(int variable);
    }

    Belief(int size) {
        moments = new double[size + Covariance.length(size)];
        covariance = new Covariance(moments, size, size);
    }

    /** Creates a belief of the same size as another, with which it shares its tables and its work space. */
    Belief(Belief sibling) {
        moments = new double[sibling.moments.length];
        covariance = new Covariance(moments, sibling.covariance);
    }

    /** Starts from independent initial estimates, given in their own units. */
    void reset(Variables variables, double[] means, double[] deviations) {
        Arrays.fill(moments, 0);
        for (int i = 0; i < variables.firstCounter; i++) {
            moments[i] = variables.held(i, means[i]);
            double deviation = variables.heldDeviation(i, means[i], deviations[i]);
            moments[covariance.at(i, i)] = deviation * deviation;
        }
    }

    double variance(int variable) {
        return moments[covariance.rowStart[variable] + variable];
    }

    /**
     * Returns the derivative of a positive variable with respect to its shifted logarithm; see {@link LogScale#unit}.
     */
    double unit(int variable) {
        return LogScale.unit(moments[variable], variance(variable));
    }

    /** Returns whether a variable is known to be exactly 0. */
    boolean isEmpty(int variable) {
        return moments[variable] == 0 && variance(variable) == 0;
    }

    void copy(Belief from) {
        System.arraycopy(from.moments, 0, moments, 0, moments.length);
        if (trace != null) trace.copied(from);
    }

    /** Sets a variable to a value that is known exactly. */
    void fix(int variable, double held) {
        moments[variable] = held;
        covariance.clear(variable);
        if (trace != null) trace.fixed(variable);
    }

    /** Changes the errors as {@link Trace#sheared} describes. */
    void shear(int[] members, double[] shares, double[] weights) {
        covariance.shear(members, shares, weights);
        if (trace != null) trace.sheared(members, shares, weights);
    }

    /** Multiplies each variable's error by its factor. */
    void rescale(double[] factors) {
        covariance.rescale(factors);
        if (trace != null) trace.rescaled(factors);
    }
}
