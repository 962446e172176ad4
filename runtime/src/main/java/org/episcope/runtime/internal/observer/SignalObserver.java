package org.episcope.runtime.internal.observer;

import java.util.Arrays;
import org.episcope.runtime.internal.model.ClassLayout;
import org.episcope.runtime.internal.numerics.Indices;

/** The base of the observers that follow {@link MeasuredSignals}. */
public abstract class SignalObserver extends AbstractObserver {
    /** The variables that the observer integrates. The subclass's layout describes them. */
    protected final double[] variables;

    protected final MeasuredSignals measured;

    /** The states that have a copy driven by the counts. */
    protected final int[] copiedStates;

    /**
     * Bounds on each factor that multiplies a count, at the row that ends the period. A point observer uses only the
     * first array.
     */
    protected final double[] leastRowFactors;

    protected final double[] mostRowFactors;
    private final int[] rebuiltSignals;
    private final double[] rebuilt;

    /** Takes the layouts, and the numbers of settings and of variables. */
    protected SignalObserver(ClassLayout layout, RebuiltLayout rebuilding, int settingCount, int variableCount) {
        super(layout, settingCount, 1e-9);
        variables = new double[variableCount];
        measured = new MeasuredSignals(layout, rebuilding, lines);
        leastRowFactors = new double[rebuilding.rowFactors()];
        mostRowFactors = new double[leastRowFactors.length];
        copiedStates = Indices.array(rebuilding.states());
        rebuiltSignals = Indices.array(rebuilding.signals());
        rebuilt = store.changing("rebuilt", new double[rebuiltSignals.length]);
    }

    /** Computes the variables' rates of change, except for any correction that the observer's base class adds. */
    protected abstract void computeDynamics(double t, double[] variables, double[] rates);

    /** Computes each measured signal. */
    protected abstract void computeSignals(double t, double[] variables, double[] values);

    /** Computes the factors outside the counts. */
    protected void computeRowFactors(double t, double[] least, double[] most) {}

    /** Puts the initial estimate in place. */
    protected abstract void startFrom(double time, double[] states);

    /** Integrates along the measured signals up to a row, and returns whether they were used. */
    protected abstract boolean follow(double from, double to, double[] values);

    /** Applies the values at the row itself, and returns whether they were used. */
    protected boolean arrive(double time, double[] values) {
        return false;
    }

    @Override
    protected final void begin(double time, double[] states) {
        Arrays.fill(rebuilt, Double.NaN);
        measured.forget();
        computeRowFactors(time, leastRowFactors, mostRowFactors);
        startFrom(time, states);
    }

    @Override
    protected final boolean absorb(double from, double to, double[] values) {
        if (leastRowFactors.length > 0) {
            inputs.layForRow(to, calendar);
            computeRowFactors(to, leastRowFactors, mostRowFactors);
            inputs.lay(from);
        }
        measured.draw(from, to, values, periods);
        boolean used = to > from ? follow(from, to, values) : measured.anyGiven();
        measured.holdAtRow();
        used |= arrive(to, values);
        if (rebuilt.length > 0) computeSignals(to, variables, measured.values);
        for (int k = 0; k < rebuilt.length; k++)
            rebuilt[k] = measured.isGiven(rebuiltSignals[k]) ? measured.values[rebuiltSignals[k]] : Double.NaN;
        return used;
    }

    @Override
    public final double rebuilt(int index) {
        return rebuilt[index];
    }
}
