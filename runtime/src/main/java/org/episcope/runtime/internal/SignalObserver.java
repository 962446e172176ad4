package org.episcope.runtime.internal;

import java.util.Arrays;

/**
 * The base of the observers that follow continuous signals: the straight line between two samples, or a count's uniform
 * rate over its period.
 */
public abstract class SignalObserver extends AbstractObserver {
    /** Where this kind's own numbers begin in {@link #u}. */
    final int extra;

    /** The measured signals, as {@link #computeSignals} last left them. */
    final double[] signals;

    /** The row being taken in, with a count as its rate. Afterwards each signal's line stays level at it. */
    private final double[] ends;

    private final int[] rebuiltOutputs;
    private final double[] rebuilt;

    SignalObserver(Blueprint blueprint, double accuracy) {
        super(blueprint, accuracy);
        extra = 1 + SIGNAL * (inputs + outputs);
        signals = new double[outputs];
        rebuiltOutputs = blueprint.integers("rebuiltOutputs");
        ends = new double[outputs];
        rebuilt = memory.changing("rebuilt", new double[rebuiltOutputs.length]);
    }

    /** Computes the variables' rates of change, but for what the kind's base class adds. */
    protected abstract void computeDynamics(double t, double[] x, double[] out);

    /** Computes the least and the most of each output that is read, with a count as its rate; for a point, twice the same. */
    protected abstract void computeReported(double t, double[] x, double[] out);

    /** Computes each measured signal. */
    protected abstract void computeSignals(double t, double[] x, double[] out);

    /** Returns the array that the kernels take as {@code x}. */
    abstract double[] variables();

    /** Puts the first guess in place. */
    abstract void guess(double time);

    /** Moves from one time to another along the signals, and returns whether they were of use. */
    abstract boolean follow(double from, double to);

    /** Takes in the values at the end of a step, and returns whether that was of use. */
    boolean arrive(double time) {
        return false;
    }

    @Override
    final void begin(double time) {

        Arrays.fill(rebuilt, Double.NaN);
        for (int j = 0; j < outputs; j++) drawLine(inputs + j, Double.NaN, Double.NaN, 0);
        guess(time);
    }

    @Override
    final boolean absorb(double from, double to, double[] values) {
        for (int j = 0; j < outputs; j++) {
            double end = counts[j] ? values[j] / (to - periodStart[j]) : values[j];
            double before = isGiven(j) ? u[2 + SIGNAL * (inputs + j)] : Double.NaN;
            drawLine(inputs + j, counts[j] || to == from ? end : before, end, to - from);
            ends[j] = end;
        }
        boolean used = to > from ? follow(from, to) : anyGiven();
        for (int j = 0; j < outputs; j++) drawLine(inputs + j, ends[j], ends[j], 0);
        used |= arrive(to);
        if (rebuilt.length > 0) computeSignals(to, variables(), signals);
        for (int k = 0; k < rebuilt.length; k++)
            rebuilt[k] = isGiven(rebuiltOutputs[k]) ? signals[rebuiltOutputs[k]] : Double.NaN;
        return used;
    }

    final boolean isGiven(int output) {
        return u[1 + SIGNAL * (inputs + output)] > 0;
    }

    final boolean anyGiven() {
        for (int j = 0; j < outputs; j++) {
            if (isGiven(j)) return true;
        }
        return false;
    }

    /** Returns whether a given signal is 0, or lost in the rounding of states of the given size. */
    final boolean isSilent(int output, double size) {
        return isGiven(output) && signals[output] <= 1e-14 * size;
    }

    /** Returns whether a count is above 0, so that what is rebuilt from it rises. */
    final boolean hasCases(int output) {
        return counts[output] && ends[output] > 0;
    }

    /** Integrates, or throws. */
    final void advance(Stepper stepper, double from, double to, double[] y, String advice) {
        double reached = stepper.advance(from, to, y, settings[0]);
        if (reached != to) throw diverged(reached, advice);
    }

    /** Reports states, which it clamps, and the derived values that follow from them. */
    final void reportPoint(double[] x, double[] derived) {
        System.arraycopy(x, 0, report, 0, states);
        clampStates(report);
        computeDerived(time(), report, derived);
        System.arraycopy(derived, 0, report, states, derived.length);
    }

    @Override
    public final double rebuilt(int index) {
        return rebuilt[index];
    }
}
