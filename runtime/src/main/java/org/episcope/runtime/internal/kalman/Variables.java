package org.episcope.runtime.internal.kalman;

import java.util.List;
import org.episcope.runtime.Configurable;
import org.episcope.runtime.internal.model.Ranges;
import org.episcope.runtime.internal.numerics.Indices;
import org.episcope.runtime.internal.numerics.Maths;

/** What a filter estimates: its states, tracked parameters and counters, with the range and the scale of each. */
final class Variables {
    /**
     * The limit on a logit's magnitude, which keeps the value 0.03% of its range from either limit. Closer than that,
     * the data could not move it back.
     */
    private static final double LARGEST_LOGIT = 8;

    final int size;
    final int states;

    /** The position of the first counter, which is the number of states and tracked parameters. */
    final int firstCounter;

    final Ranges stateRanges;

    /** The variables' ranges, on the scale on which they are stored (log, logit or natural). */
    final double[] floor;

    final double[] ceiling;

    /** Which variables are amounts that cannot be negative. */
    final boolean[] positive;

    /** Which variables grow and shrink with the outbreak: infected compartments, delays, and counts of flows. */
    final boolean[] infected;

    /** The population of each variable, named by its first state. */
    final int[] population;

    /** The sets of variables whose sum the outbreak does not change, such as a closed population. */
    final int[][] conserved;

    private final boolean[] logarithmic;
    private final boolean[] logistic;

    /** The range, in its own unit, of each variable that is held as a logit. */
    private final double[] low;

    private final double[] width;

    private final int[] counterOutputs;
    private final boolean[] isSignedCounter;

    Variables(KalmanLayout layout, Ranges stateRanges) {
        this.stateRanges = stateRanges;
        size = layout.size();
        states = stateRanges.low.length;
        counterOutputs = Indices.array(layout.counterOutputs());
        firstCounter = size - counterOutputs.length;
        isSignedCounter = Indices.mask(layout.signedCounters(), size);
        floor = new double[size];
        ceiling = new double[size];
        positive = new boolean[size];
        infected = Indices.mask(layout.infected(), size);
        population = Indices.array(layout.people().populations());
        conserved = Indices.arrays(layout.people().conserved());
        logarithmic = Indices.mask(layout.logarithmic(), size);
        logistic = Indices.mask(layout.logistic(), size);
        low = new double[size];
        width = new double[size];
    }

    /** Takes the ranges from the present parameters, given the names of the tracked ones. */
    void readRanges(Configurable owner, List<String> tracked) {
        for (int i = 0; i < size; i++) {
            if (i < states) {
                floor[i] = stateRanges.low[i];
                ceiling[i] = stateRanges.high[i];
                positive[i] = floor[i] >= 0;
            } else if (i < firstCounter) {
                String name = tracked.get(i - states);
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
                positive[i] = !isSignedCounter[i];
            }
        }
    }

    /** Returns the output that a counter serves. */
    int outputOf(int counter) {
        return counterOutputs[counter - firstCounter];
    }

    /** Returns whether a variable is an amount that grows and shrinks with the outbreak. */
    boolean isOutbreak(int variable) {
        return infected[variable] && positive[variable];
    }

    /** Returns whether a tracked parameter is held as a logarithm or a logit, so that its changes have no unit. */
    boolean isTransformed(int variable) {
        return logarithmic[variable] || logistic[variable];
    }

    /** Transforms a value from the variable's natural scale to the scale on which it is stored. */
    double held(int variable, double natural) {
        if (logistic[variable])
            return Math.log((natural - low[variable]) / (low[variable] + width[variable] - natural));
        return logarithmic[variable] ? Math.log(natural) : natural;
    }

    /** Same as {@link #held}, after clamping the value to the variable's range. */
    double heldInRange(int variable, double natural) {
        double least = natural(variable, floor[variable]);
        double most = natural(variable, ceiling[variable]);
        return held(variable, Maths.clamp(natural, logarithmic[variable] ? Math.max(least, 1e-100) : least, most));
    }

    /** Transforms an initial estimate's standard deviation to the stored scale, by the delta method. */
    double heldDeviation(int variable, double mean, double deviation) {
        double scaled = deviation / (logarithmic[variable] ? mean : naturalSlope(variable, held(variable, mean)));
        // Near a limit of the range, a modest standard deviation becomes huge on the logit scale, so it is capped.
        return logistic[variable] ? Math.min(scaled, LARGEST_LOGIT / 3) : scaled;
    }

    /** Transforms a stored value back to the variable's natural scale. */
    double natural(int variable, double held) {
        if (logistic[variable]) return low[variable] + width[variable] / (1 + Math.exp(-held));
        return logarithmic[variable] ? Math.exp(held) : held;
    }

    /** Returns the derivative of {@link #natural}. */
    double naturalSlope(int variable, double held) {
        if (logistic[variable]) return width[variable] / (2 + 2 * Math.cosh(held));
        return logarithmic[variable] ? Math.exp(held) : 1;
    }

    /** Clamps a stored value to the variable's range. */
    double clamp(int variable, double held) {
        return Maths.clamp(held, floor[variable], ceiling[variable]);
    }

    /**
     * Adjusts a change in the infected states so that it preserves each conserved sum. The sum's uninfected members
     * compensate in proportion to their sizes.
     */
    void balance(double[] change, double[] mean) {
        for (int[] members : conserved) {
            double added = 0;
            double others = 0;
            for (int i : members) {
                added += change[i];
                if (!infected[i]) others += Math.abs(mean[i]);
            }
            for (int i : members) {
                if (!infected[i] && others > 0) change[i] -= added * Math.abs(mean[i]) / others;
            }
        }
    }
}
