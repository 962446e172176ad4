package org.episcope.runtime.internal.kalman;

import java.util.Arrays;
import org.episcope.runtime.Configurable;
import org.episcope.runtime.Noise;
import org.episcope.runtime.internal.model.ClassLayout;
import org.episcope.runtime.internal.model.Ranges;
import org.episcope.runtime.internal.numerics.Covariance;
import org.episcope.runtime.internal.numerics.Indices;
import org.episcope.runtime.internal.numerics.Maths;

/** A filter's mean and covariance, with the range and the scale of each variable. */
final class Belief {
    /** A logit stays within this, which is 0.03% from the end of its range. Further out the data could not bring it back. */
    private static final double LARGEST_LOGIT = 8;

    final int size;
    final int states;

    /** The position of the first counter, which is the number of states and tracked parameters. */
    final int firstCounter;

    /** The mean, then the upper triangle of the covariance. */
    final double[] moments;

    final Covariance covariance;
    final Ranges stateRanges;

    /** The variables' ranges, on the scale on which they are held. */
    final double[] floor;

    final double[] ceiling;

    /** Which variables are amounts that cannot be negative. */
    final boolean[] positive;

    private final boolean[] logarithmic;
    final boolean[] logistic;

    /** The range, in its own unit, of each variable that is held as a logit. */
    private final double[] low;

    private final double[] width;

    private final ClassLayout names;
    private final int[] counterOutputs;

    Belief(ClassLayout names, KalmanLayout layout, Ranges stateRanges) {
        this.names = names;
        this.stateRanges = stateRanges;
        size = layout.size();
        states = names.states().size();
        counterOutputs = Indices.array(layout.counterOutputs());
        firstCounter = size - counterOutputs.length;
        moments = new double[size + Covariance.length(size)];
        covariance = new Covariance(moments, size, size);
        floor = new double[size];
        ceiling = new double[size];
        positive = new boolean[size];
        logarithmic = Indices.mask(layout.logarithmic(), size);
        logistic = Indices.mask(layout.logistic(), size);
        low = new double[size];
        width = new double[size];
    }

    /** Takes the ranges from the present parameters. */
    void readRanges(Configurable owner) {
        for (int i = 0; i < size; i++) {
            if (i < states) {
                floor[i] = stateRanges.low[i];
                ceiling[i] = stateRanges.high[i];
                positive[i] = floor[i] >= 0;
            } else if (i < firstCounter) {
                String name = names.observer.tracked().get(i - states);
                floor[i] = logarithmic[i] ? Math.log(Math.max(0, owner.minimum(name))) : owner.minimum(name);
                ceiling[i] = logarithmic[i] ? Math.log(owner.maximum(name)) : owner.maximum(name);
                if (!logistic[i]) continue;
                low[i] = floor[i];
                width[i] = ceiling[i] - floor[i];
                ceiling[i] = Math.max(LARGEST_LOGIT, Math.abs(held(i, owner.get(name))));
                floor[i] = -ceiling[i];
            } else {
                floor[i] = Double.NEGATIVE_INFINITY;
                ceiling[i] = Double.POSITIVE_INFINITY;
                positive[i] = names.model.noises().get(outputOf(i)) != Noise.NORMAL;
            }
        }
    }

    /** Starts from independent first guesses, given in their own units. */
    void reset(double[] means, double[] deviations) {
        Arrays.fill(moments, 0);
        for (int i = 0; i < firstCounter; i++) {
            moments[i] = held(i, means[i]);
            double deviation = deviations[i] / (logarithmic[i] ? means[i] : naturalSlope(i));
            // Near an end, an ordinary doubt would span the whole range many times over on this scale.
            if (logistic[i]) deviation = Math.min(deviation, LARGEST_LOGIT / 3);
            moments[covariance.at(i, i)] = deviation * deviation;
        }
    }

    /** Returns the output that a counter serves. */
    int outputOf(int counter) {
        return counterOutputs[counter - firstCounter];
    }

    /** Moves a tracked parameter to a value in its own unit, within its range. */
    void move(int variable, double natural) {
        double least = natural(variable, floor[variable]);
        double most = natural(variable, ceiling[variable]);
        moments[variable] =
                held(variable, Maths.clamp(natural, logarithmic[variable] ? Math.max(least, 1e-100) : least, most));
    }

    /** Multiplies a tracked parameter. On a logarithm or a logit its doubt stays as it is. */
    void scale(int variable, double factor) {
        move(variable, factor * natural(variable, moments[variable]));
        double[] factors = new double[size];
        Arrays.fill(factors, 1);
        if (!logarithmic[variable] && !logistic[variable]) factors[variable] = factor;
        covariance.rescale(factors);
    }

    private double held(int variable, double natural) {
        if (logistic[variable])
            return Math.log((natural - low[variable]) / (low[variable] + width[variable] - natural));
        return logarithmic[variable] ? Math.log(natural) : natural;
    }

    /** Returns a value of a variable in its own unit. */
    double natural(int variable, double held) {
        if (logistic[variable]) return low[variable] + width[variable] / (1 + Math.exp(-held));
        return logarithmic[variable] ? Math.exp(held) : held;
    }

    /** Returns the derivative of {@link #natural} at the mean. */
    double naturalSlope(int variable) {
        if (logistic[variable]) return width[variable] / (2 + 2 * Math.cosh(moments[variable]));
        return logarithmic[variable] ? Math.exp(moments[variable]) : 1;
    }
}
