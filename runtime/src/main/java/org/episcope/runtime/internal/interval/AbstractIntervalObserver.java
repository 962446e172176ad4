package org.episcope.runtime.internal.interval;

import org.episcope.runtime.internal.model.ClassLayout;

/** The base of a generated {@code interval} observer that follows signals to within a tolerance. */
public abstract class AbstractIntervalObserver extends AbstractBoxObserver {
    private static final String CAUSE = "the tolerance is too small for the noise or for the time between samples";

    private final Tightening tightening;

    /** Creates an observer with the given layouts. */
    @SuppressWarnings("this-escape") // The helper keeps the reference, and calls nothing yet.
    protected AbstractIntervalObserver(ClassLayout layout, IntervalLayout intervalLayout) {
        super(layout, intervalLayout.rebuilt(), IntervalLayout.TOLERANCE + 1);
        tightening = new Tightening(this, intervalLayout, totals, measured, box);
        store.changing("totals", tightening.totals);
        store.changing("step", stepper.smooth.nextStep);
    }

    /** Computes the least and the most that each output can be, by its signal and the tolerance. */
    protected abstract void computeAllowed(double t, double[] box, double[] least, double[] most);

    /** Computes the least and the most that each measured output can be, by the box. */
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
