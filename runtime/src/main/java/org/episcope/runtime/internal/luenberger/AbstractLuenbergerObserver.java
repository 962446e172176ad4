package org.episcope.runtime.internal.luenberger;

import org.episcope.runtime.EstimationException;
import org.episcope.runtime.internal.model.ClassLayout;
import org.episcope.runtime.internal.numerics.Indices;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.observer.ErrorDecay;
import org.episcope.runtime.internal.observer.PointObserver;
import org.episcope.runtime.internal.ode.PiecewiseStepper;
import org.episcope.runtime.internal.ode.SwitchedOde;

/** The base of a generated {@code luenberger} observer. {@link LuenbergerLayout} says what its variables are. */
public abstract class AbstractLuenbergerObserver extends PointObserver {
    private static final String ADVICE =
            "then have `episcope tune` choose the speed, or try `gain` lines or an `ekf`: negative poles at each instant do not guarantee convergence when the system varies in time, and the state may be unobservable at some measured values";

    /** Holds 1 while the correction is applied, and 0 while the observer runs on the model alone. */
    protected final double[] gainsAreOn = new double[1];

    final LuenbergerLayout luenbergerLayout;
    final PolePlacement placement;

    /** The signals at which the gains are evaluated. A missing signal is replaced by its estimate. */
    private final double[] seen;

    /** Each signal less its estimate. */
    private final double[] innovations;

    private final PiecewiseStepper stepper;
    private final PiecewiseStepper coaster;

    /** What {@link FundamentalMatrix} adds to the initial estimate. */
    final double[] offsets;

    /** Creates an observer with the given layouts. */
    @SuppressWarnings("this-escape") // The helpers keep the reference, and call nothing yet.
    protected AbstractLuenbergerObserver(ClassLayout layout, LuenbergerLayout luenbergerLayout) {
        super(
                layout,
                luenbergerLayout.point(),
                FIXED_STEP + 1,
                layout.states().size()
                        + luenbergerLayout.point().rebuilt().states().size(),
                true);
        this.luenbergerLayout = luenbergerLayout;
        store.changing("signals", gainsAreOn);
        store.changing("signals", stateSize);
        store.changing("states", variables);
        placement = new PolePlacement(
                corrected.length, Indices.array(luenbergerLayout.point().observabilityIndices()));
        seen = new double[measured.size()];
        innovations = new double[measured.size()];
        stepper = new PiecewiseStepper(new Equations(), discontinuities, variables.length, MOST_IMPLICIT);
        coaster = new PiecewiseStepper(new Equations(), discontinuities, variables.length, 0);
        offsets = new double[stateCount];
        store.changing("step", stepper.smooth.nextStep);
        if (corrected.length <= FundamentalMatrix.MOST_STATES)
            capabilities.offer(
                    ErrorDecay.Factory.class,
                    () -> new FundamentalMatrix(
                            this, store, inputs, corrected, movedByInitialEstimate(variables), stateSize[0]));
        onChange(() -> stateSize[0] = Maths.largest(startingValues, stateCount));
    }

    /** Computes the signals at which the gains are evaluated, and the innovations (each signal minus its estimate). */
    protected abstract void computeInnovations(double t, double[] variables, double[] seen, double[] innovations);

    /** Computes the entries of M and of C that are not always 0, row by row, and the poles. */
    protected abstract void computeSystem(
            double t, double[] seen, double[] states, double[] matrix, double[] outputMatrix, double[] poles);

    /** Computes K, row by row. An observer whose gains have a closed form overrides this. */
    protected void computeGains(double t, double[] seen, double[] states, double[] gains) {
        computeSystem(t, seen, states, placement.matrix, placement.outputMatrix, placement.poles);
        placement.place(gains);
    }

    @Override
    protected final void placeInitialEstimate(double time, double[] states) {
        System.arraycopy(states, 0, variables, 0, stateCount);
        for (int k = 0; k < copiedStates.length; k++) variables[stateCount + k] = states[copiedStates[k]];
        for (int i = 0; i < stateCount; i++) variables[i] += offsets[i];
        stepper.smooth.reset();
    }

    /** Updates without the fused kernel, which is needed when {@link FundamentalMatrix} computes a column. */
    final void updateColumn(double time, double[] values) {
        updateUnfused(time, values);
    }

    @Override
    protected final void coast(double from, double to, double[] statesAndCopies) {
        gainsAreOn[0] = 0;
        coaster.smooth.reset();
        advance(coaster, from, to, statesAndCopies, ADVICE);
    }

    @Override
    protected final boolean correct(double from, double to, boolean areTooFew) {
        double size = stateSize[0];
        boolean hiddenBefore = isUnobservable(from, size);
        boolean hasGains = !hiddenBefore || hasFiniteGains(from);
        boolean hiddenAfter = isUnobservable(to, size);
        hasGains &= !hiddenAfter || hasFiniteGains(to);
        for (int j = 0; hiddenAfter && j < measured.size(); j++) hiddenAfter = !measured.hasCases(j);
        boolean corrects = measured.anyGiven() && !areTooFew && hasGains && !(hiddenBefore && hiddenAfter);
        if (corrects && luenbergerLayout.checksPoles() && !hiddenAfter) checkPoles(to);
        gainsAreOn[0] = corrects ? 1 : 0;
        advance(stepper, from, to, variables, ADVICE);
        // The reported estimates are clamped to their ranges, so divergence must be detected on the unclamped values.
        for (int i : corrected) {
            if (Math.abs(variables[i] - Maths.clamp(variables[i], stateRanges.low[i], stateRanges.high[i]))
                            > LuenbergerLayout.RUNAWAY * size
                    && size > 0) throw diverged(to, ADVICE);
        }
        return corrects;
    }

    /** Returns whether a signal is 0 at the given time, and the system is not observable as a result. */
    private boolean isUnobservable(double time, double size) {
        computeSignals(time, variables, measured.values);
        if (!measured.anyZero(size)) return false;
        computeInnovations(time, variables, seen, innovations);
        for (int j = 0; j < measured.size(); j++) seen[j] = measured.isZero(j, size) ? Math.min(seen[j], 0) : seen[j];
        computeSystem(time, seen, variables, placement.matrix, placement.outputMatrix, placement.poles);
        return !placement.isObservable();
    }

    private boolean hasFiniteGains(double time) {
        computeGains(time, seen, variables, placement.gains);
        return Maths.firstNotFinite(placement.gains, placement.gains.length) < 0;
    }

    private void checkPoles(double time) {
        computeInnovations(time, variables, seen, innovations);
        computeSystem(time, seen, variables, placement.matrix, placement.outputMatrix, placement.poles);
        for (int k = 0; k < corrected.length; k++) {
            if (!(placement.poles[k] < 0)) {
                throw new EstimationException(
                        time,
                        "at t = " + Maths.show(time) + " pole " + (k + 1) + " of observer " + layout.observer()
                                + " is " + Maths.show(placement.poles[k])
                                + "; poles must be negative for every measured value");
            }
        }
    }

    private final class Equations implements SwitchedOde {
        @Override
        public void derivatives(double t, double[] y, double[] out) {
            computeDynamics(t, y, out);
            if (!luenbergerLayout.placesNumerically() || gainsAreOn[0] == 0) return;
            computeInnovations(t, y, seen, innovations);
            computeGains(t, seen, y, placement.gains);
            for (int i = 0; i < corrected.length; i++) {
                for (int j = 0; j < measured.size(); j++)
                    out[corrected[i]] += placement.gains[i * measured.size() + j] * innovations[j];
            }
        }

        @Override
        public void allowedError(double[] before, double[] after, double[] out) {
            stateRanges.allowRelativeError(clock.accuracy(), out.length, before, after, out);
        }

        /** Does not clamp the states, because the estimate may need to leave its range on the way to converging. */
        @Override
        public boolean settle(double t, double[] y) {
            return false;
        }
    }
}
