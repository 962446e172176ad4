package org.episcope.runtime.internal.interval;

import org.episcope.runtime.internal.model.Totals;
import org.episcope.runtime.internal.numerics.Indices;
import org.episcope.runtime.internal.observer.MeasuredSignals;

/**
 * Shrinks a box to agree with a measurement and with the totals of the closed populations. It never excludes a state
 * that is consistent with them.
 */
final class Tightening {
    /** A relative margin that covers floating-point rounding in the bounds of an output. */
    private static final double ROUNDING = 1e-13;

    /** Bisection stops when the two ends are this many doubles apart: a relative gap of about 1e-9. */
    private static final long CLOSE = 1L << 22;

    private static final int MOST_ROUNDS = 4;

    /** The lower and upper bound on each closed population's total. */
    final double[] totals;

    private final AbstractIntervalObserver observer;
    private final MeasuredSignals measured;
    private final Totals declared;
    private final int states;
    private final double[] box;
    /** The states in each output, and in each closed population. */
    private final int[][] involved;

    private final int[][] members;

    /** For each output, the bounds of the true value that its signal gives, and those that the box gives. */
    private final double[] leastAllowed;

    private final double[] mostAllowed;
    private final double[] leastPossible;
    private final double[] mostPossible;

    Tightening(
            AbstractIntervalObserver observer,
            IntervalLayout layout,
            Totals declared,
            MeasuredSignals measured,
            double[] box) {
        this.measured = measured;
        this.declared = declared;
        this.observer = observer;
        this.box = box;
        states = observer.description().expanded().states().size();
        involved = Indices.arrays(layout.statesInOutputs());
        members = Indices.arrays(layout.totals());
        totals = new double[2 * members.length];
        leastAllowed = new double[involved.length];
        mostAllowed = new double[involved.length];
        leastPossible = new double[involved.length];
        mostPossible = new double[involved.length];
    }

    /** Takes the totals from the initial box, and from the model where it declares them. */
    void begin() {
        for (int total = 0; 2 * total < totals.length; total++) {
            totals[2 * total] = observer.firstSum(members[total], -1);
            totals[2 * total + 1] = observer.firstSum(members[total], 1);
        }
        for (int total = 0; total < declared.values.length; total++) {
            // A simulation conserves a total only to its own accuracy. The check of the initial box allows the same
            // slack.
            double slack = 1e-8 * Math.abs(declared.values[total]);
            totals[2 * total] = Math.max(totals[2 * total], declared.values[total] - slack);
            totals[2 * total + 1] = Math.min(totals[2 * total + 1], declared.values[total] + slack);
        }
        if (declared.values.length > 0) keepTotals();
    }

    /** Sets the allowed range of each output from its measured signal. An output without data is unconstrained. */
    void allowSignals(double time) {
        observer.computeAllowed(time, box, leastAllowed, mostAllowed);
        for (int j = 0; j < involved.length; j++) {
            if (!measured.isGiven(j)) allow(j, Double.NaN, Double.NaN);
        }
    }

    void allow(int output, double least, double most) {
        leastAllowed[output] = least;
        mostAllowed[output] = most;
    }

    /**
     * Returns the first measured output that no state in the box can explain, or -1. If {@code tighten} is true, it
     * also shrinks the box.
     */
    int apply(double time, boolean tighten) {
        for (int round = 0; round < MOST_ROUNDS; round++) {
            int moved = tighten && keepTotals() ? 1 : 0;
            for (int j = 0; j < involved.length; j++) {
                if (Double.isNaN(mostAllowed[j])) continue;
                if (isRuledOut(time, j)) return j;
                for (int k = 0; tighten && k < involved[j].length; k++) {
                    int i = involved[j][k];
                    if (shave(time, j, i, states + i)) moved++;
                    if (shave(time, j, states + i, i)) moved++;
                }
            }
            if (moved == 0 || (involved.length == 1 && totals.length == 0)) break;
        }
        return -1;
    }

    private boolean isRuledOut(double time, int output) {
        observer.computePossible(time, box, leastPossible, mostPossible);
        double least = leastAllowed[output];
        double most = mostAllowed[output];
        return leastPossible[output] > most + ROUNDING * Math.abs(most)
                || mostPossible[output] < least - ROUNDING * Math.abs(least);
    }

    /**
     * Moves one bound of a state inwards, past the widest slice of the box that the output rules out. It bisects on the
     * rank of the doubles rather than on their value, which works equally well for 1e-10 and for infinity, and needs no
     * inverse of the output function.
     */
    private boolean shave(double time, int output, int end, int opposite) {
        double kept = box[opposite];
        long out = rank(box[end]);
        long in = rank(kept);
        long start = out;
        long probe = out + (in > out ? CLOSE : -CLOSE);
        while (Math.abs((in >> 1) - (out >> 1)) > CLOSE / 2) {
            box[opposite] = value(probe);
            if (isRuledOut(time, output)) {
                out = probe;
            } else {
                in = probe;
            }
            probe = (in >> 1) + (out >> 1);
        }
        box[opposite] = kept;
        box[end] = value(out);
        return out != start;
    }

    private static long rank(double value) {
        return value < 0 ? -Double.doubleToRawLongBits(-value) : Double.doubleToRawLongBits(value + 0.0);
    }

    private static double value(long rank) {
        return rank < 0 ? -Double.longBitsToDouble(-rank) : Double.longBitsToDouble(rank);
    }

    private boolean keepTotals() {
        boolean moved = false;
        for (int total = 0; 2 * total < totals.length; total++) {
            totals[2 * total] = Math.max(totals[2 * total], sum(total, 0, -1));
            totals[2 * total + 1] = Math.min(totals[2 * total + 1], sum(total, states, -1));
            for (int i : members[total]) {
                double least = totals[2 * total] - sum(total, states, i);
                double most = totals[2 * total + 1] - sum(total, 0, i);
                moved |= least > box[i] || most < box[states + i];
                if (least > box[i]) box[i] = least;
                if (most < box[states + i]) box[states + i] = most;
            }
        }
        return moved;
    }

    /**
     * Sums a population's lower bounds ({@code offset} 0) or upper bounds, rounded outwards, leaving out
     * {@code except}.
     */
    private double sum(int total, int offset, int except) {
        double sum = 0;
        double size = 0;
        for (int i : members[total]) {
            if (i == except) continue;
            sum += box[offset + i];
            size += Math.abs(box[offset + i]);
        }
        return offset == 0 ? sum - ROUNDING * size : sum + ROUNDING * size;
    }
}
