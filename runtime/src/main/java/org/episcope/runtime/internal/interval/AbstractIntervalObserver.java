package org.episcope.runtime.internal.interval;

import java.util.List;
import org.episcope.runtime.internal.model.ClassLayout;

/** The base of a generated {@code interval} observer that assumes continuous signals, known to within a tolerance. */
public abstract class AbstractIntervalObserver extends AbstractBoxObserver {
    private static final String CAUSE = "the tolerance is too small for the noise or for the time between samples";

    private final Tightening tightening;
    private final List<Integer> rebuiltSignals;

    /** Creates an observer with the given layouts. */
    @SuppressWarnings("this-escape") // The helper keeps the reference, and calls nothing yet.
    protected AbstractIntervalObserver(ClassLayout layout, IntervalLayout intervalLayout) {
        super(layout, intervalLayout.rebuilt(), IntervalLayout.TOLERANCE + 1);
        tightening = new Tightening(this, intervalLayout, totals, measured, box);
        rebuiltSignals = intervalLayout.rebuilt().signals();
        store.changing("totals", tightening.totals);
        store.changing("step", stepper.smooth.nextStep);
    }

    /** Computes bounds on each output from its measured signal and the tolerance. */
    protected abstract void computeAllowed(double t, double[] box, double[] least, double[] most);

    /** Computes bounds on each measured output from the box of states. */
    protected abstract void computePossible(double t, double[] box, double[] least, double[] most);

    @Override
    final void beginTotals() {
        tightening.begin();
    }

    @Override
    protected final boolean follow(double from, double to, double[] values) {
        double reached = moveBox(from, to);
        if (reached != to) throw diverged(reached, "then check the gains for a division by a bound that can be 0");
        return measured.anyGiven();
    }

    @Override
    protected final boolean arrive(double time, double[] values) {
        tightening.allowSignals(time);
        for (int j = 0; j < outputCount; j++) {
            if (censored.has(j)) allowRange(j, time);
        }
        int signal = tightening.apply(time, settings[IntervalLayout.TIGHTEN] > 0);
        if (signal >= 0) {
            throw contradiction(
                    time,
                    "no state within the bounds gives the value of `"
                            + layout.outputs().get(measured.source(signal)) + "`",
                    CAUSE);
        }
        noteStep(time);
        return settings[IntervalLayout.TIGHTEN] > 0 && measured.anyGiven();
    }

    /**
     * Applies a censored value as a bound on the output at its row, or on the mean rate if it is a count. Between rows
     * a censored value gives no signal.
     */
    private void allowRange(int output, double time) {
        double length = layout.isCount(output) ? time - periods.start(output) : 1;
        double low = Math.max(-OPEN_END, censored.low[output]) / length;
        double high = Math.min(OPEN_END, censored.high[output]) / length;
        double tolerance = settings[IntervalLayout.TOLERANCE];
        for (int signal = 0; signal < measured.size(); signal++) {
            if (measured.source(signal) == output && !rebuiltSignals.contains(signal))
                tightening.allow(signal, low - tolerance * Math.abs(low), high + tolerance * Math.abs(high));
        }
    }

    @Override
    final void noteStep(double time) {
        for (int i = 0; i < stateCount; i++) {
            if (box[i] > box[stateCount + i]) {
                throw contradiction(
                        time,
                        "the values of `" + String.join("`, `", layout.outputs()) + "` leave no room for `"
                                + layout.states().get(i) + "`",
                        CAUSE);
            }
        }
    }
}
