package org.episcope.runtime.internal.highgain;

import java.util.Arrays;
import java.util.Objects;
import org.episcope.runtime.internal.model.ClassLayout;
import org.episcope.runtime.internal.model.TimeLayout;
import org.episcope.runtime.internal.numerics.Indices;
import org.episcope.runtime.internal.numerics.Lu;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.observer.PointObserver;
import org.episcope.runtime.internal.ode.PiecewiseStepper;
import org.episcope.runtime.internal.ode.SwitchedOde;
import org.jspecify.annotations.Nullable;

/**
 * The base of a generated {@code high_gain} or {@code high_gain_ekf} observer. {@link HighGainLayout} says what its
 * variables are.
 */
public abstract class AbstractHighGainObserver extends PointObserver {
    private static final String ADVICE =
            "then have `episcope tune` choose the speed, or try closer samples, or finite ranges for the states";

    /**
     * An estimate counts as stuck once it has stayed on the boundary of the states' ranges for this multiple of 1/θ,
     * while it disagrees with the data.
     */
    private static final double STUCK_AFTER = 30;

    private static final int AT_EDGE_SINCE = 0;
    private static final int AT_EDGE_LAST = 1;
    private static final int RESTARTS = 2;

    /** The last estimate of each corrected state, which is used wherever the observability map cannot be inverted. */
    protected final double[] lastCorrected;

    final HighGainLayout highGainLayout;

    /** The length of each output's chain of derivatives. */
    private final int[] indices;

    private final int[] carried;
    private final int[] infected;

    /** The observability map at the last estimate, evaluated with the switch modes and input slopes of that time. */
    private final double[] mapped;

    /**
     * The time at which the estimate reached the boundary of the ranges, the last time that it was seen there, and the
     * number of restarts from the data.
     */
    private final double[] edge;

    private final double[] trial;
    private final double[] image;
    private final double[] jacobian;

    /** The gradient of each chain's highest derivative, from the last call of {@link #mapJacobian}. */
    final double[] topGradients;

    private final Lu square;
    private final @Nullable MapInverter inverter;
    private final @Nullable Riccati riccati;
    private final PiecewiseStepper stepper;
    private final PiecewiseStepper coaster;
    private double forcedStep;

    /** Creates an observer with the given layouts. */
    @SuppressWarnings("this-escape") // The helpers keep the reference, and call nothing yet.
    protected AbstractHighGainObserver(ClassLayout layout, HighGainLayout highGainLayout) {
        super(layout, highGainLayout.point(), HighGainLayout.R + 1, highGainLayout.variableCount(), false);
        this.highGainLayout = highGainLayout;
        indices = Indices.array(highGainLayout.point().observabilityIndices());
        carried = Indices.array(highGainLayout.carried());
        infected = Indices.array(highGainLayout.infected());
        int size = corrected.length;
        store.changing("signals", stateSize);
        lastCorrected = store.changing("signals", new double[size]);
        store.changing("states", estimate);
        store.changing("coordinates", variables);
        mapped = store.changing("mapped", new double[size]);
        edge = store.changing("edge", new double[3]);
        trial = new double[estimate.length];
        image = new double[size];
        jacobian = new double[size * size];
        topGradients = new double[measured.size() * size];
        square = new Lu(size);
        inverter = highGainLayout.hasClosedInverse()
                ? null
                : new MapInverter(this, stateRanges, stateSize, startingValues);
        riccati = highGainLayout.isKalmanForm() ? new Riccati(this, variables, settings, measured) : null;
        stepper = new PiecewiseStepper(
                new Corrected(), discontinuities, variables.length, inverter == null ? MOST_IMPLICIT : 0);
        coaster = new PiecewiseStepper(new Coasting(), discontinuities, estimate.length, MOST_IMPLICIT);
        store.changing("step", stepper.smooth.nextStep);
        store.changing("coastingStep", coaster.smooth.nextStep);
        // In a snapshot of format 1, the stored map is current only if the model has inputs, so it is recomputed here.
        onChange(() -> {
            if (store.takeWasFormat1() && inputs.size() == 0 && !discontinuities.isSmooth())
                computeMap(time() - TimeLayout.MOMENT, estimate, mapped);
        });
    }

    /** Computes the observability map from the states. */
    protected abstract void computeMap(double t, double[] states, double[] coordinates);

    /**
     * Computes the structurally nonzero entries of the map's Jacobian, and of the gradient of each chain's highest
     * derivative. Both are stored row by row.
     */
    protected abstract void computeMapJacobian(double t, double[] states, double[] jacobian, double[] topGradients);

    /** Computes the rates of change of the states and of their count-driven copies, without any correction. */
    protected abstract void computeCoasting(double t, double[] states, double[] rates);

    /** Computes the corrected states from z. An observer whose map has a closed-form inverse overrides this. */
    protected void computeInverse(double t, double[] coordinates, double[] states) {
        System.arraycopy(estimate, 0, states, 0, stateCount);
        Objects.requireNonNull(inverter).invert(t, coordinates, states);
    }

    final double[] mapJacobian(double t, double[] states) {
        Arrays.fill(jacobian, 0);
        Arrays.fill(topGradients, 0);
        computeMapJacobian(t, states, jacobian, topGradients);
        return jacobian;
    }

    @Override
    protected final void placeInitialEstimate(double time, double[] states) {
        double size = Maths.largest(states, stateCount);
        stateSize[0] = size > 0 ? size : 1;
        System.arraycopy(states, 0, estimate, 0, stateCount);
        for (int k = 0; k < copiedStates.length; k++) estimate[stateCount + k] = states[copiedStates[k]];
        toCoordinates(time);
        if (riccati != null) riccati.reset(variables);
        edge[AT_EDGE_SINCE] = time;
        edge[AT_EDGE_LAST] = time;
        edge[RESTARTS] = 0;
        stepper.smooth.reset();
        coaster.smooth.reset();
    }

    private void toCoordinates(double time) {
        computeMap(time, estimate, mapped);
        System.arraycopy(mapped, 0, variables, 0, mapped.length);
        for (int k = 0; k < carried.length; k++) variables[corrected.length + k] = estimate[carried[k]];
        System.arraycopy(estimate, stateCount, variables, stateCount, copiedStates.length);
        hold(estimate);
    }

    private void hold(double[] x) {
        for (int k = 0; k < corrected.length; k++) lastCorrected[k] = x[corrected[k]];
    }

    @Override
    protected final void coast(double from, double to, double[] statesAndCopies) {
        advance(coaster, from, to, statesAndCopies, ADVICE);
    }

    /**
     * Rescales the infected states so that the model's output equals the first usable measured signal. Even a few cases
     * indicate how many are infected, and this keeps the uncorrected model from starting or ending an outbreak by
     * itself.
     */
    private void matchSignal(double time, double[] states) {
        computeSignals(time, states, measured.values);
        computeMap(time, states, image);
        for (int j = 0, at = 0; j < measured.size(); at += indices[j++]) {
            double factor = indices[j] > 0 && measured.isGiven(j) ? measured.values[j] / image[at] : 0;
            if (!(factor > 0 && Double.isFinite(factor))) continue;
            for (int i : infected) states[i] = stateRanges.clamp(i, factor * states[i]);
            return;
        }
    }

    @Override
    protected final boolean correct(double from, double to, boolean areTooFew) {
        if (!measured.anyGiven() || isUnobservable(from, to) || areTooFew) {
            advance(coaster, from, to, estimate, ADVICE);
            if (areTooFew) matchSignal(to, estimate);
            toCoordinates(to);
            return false;
        }
        if (riccati != null && followsNoisyCounts) riccati.rescaleIdentity(variables);
        if (inputs.size() > 0 && discontinuities.isSmooth()) followMap(from);
        if (inverter != null) inverter.wasInexact = false;
        forcedStep = Math.min(1e-3 / settings[HighGainLayout.THETA], (to - from) / 200);
        advance(stepper, from, to, variables, ADVICE);
        if (discontinuities.isSmooth()) computeInverse(to, variables, estimate);
        if (isStuck(from, to)) restartFromData(to);
        for (int k = 0; k < carried.length; k++) estimate[carried[k]] = variables[corrected.length + k];
        System.arraycopy(variables, stateCount, estimate, stateCount, copiedStates.length);
        if (Maths.firstNotFinite(estimate, stateCount) >= 0) throw diverged(to, ADVICE);
        hold(estimate);
        if (inputs.size() > 0 && discontinuities.isSmooth()) computeMap(to, estimate, mapped);
        if (riccati != null) riccati.repair();
        return true;
    }

    /**
     * Shifts z by the change in the observability map, so that the state estimate stays the same. The map changes
     * whenever a switch changes its mode or an input changes its slope.
     */
    private void followMap(double time) {
        computeMap(time, estimate, image);
        for (int k = 0; k < image.length; k++) variables[k] += image[k] - mapped[k];
    }

    /** Fills in the states and their count-driven copies from the integrated variables {@code y}. */
    private double[] invert(double time, double[] y, double[] states) {
        computeInverse(time, y, states);
        for (int k = 0; k < carried.length; k++) states[carried[k]] = y[corrected.length + k];
        System.arraycopy(y, stateCount, states, stateCount, copiedStates.length);
        return states;
    }

    /**
     * Returns whether the estimate is stuck on the boundary of the ranges. If θ is too small, the model's dynamics can
     * cancel the correction there indefinitely.
     */
    private boolean isStuck(double from, double to) {
        boolean atEdge = false;
        for (int i : corrected) atEdge |= estimate[i] <= stateRanges.low[i] || estimate[i] >= stateRanges.high[i];
        if (!atEdge) return false;
        if (edge[AT_EDGE_LAST] != from) edge[AT_EDGE_SINCE] = from;
        edge[AT_EDGE_LAST] = to;
        // The wait doubles with each restart, so data that the model cannot fit do not cause constant restarts.
        if ((to - edge[AT_EDGE_SINCE]) * settings[HighGainLayout.THETA] < STUCK_AFTER * Math.pow(2, edge[RESTARTS]))
            return false;
        computeSignals(to, variables, measured.values);
        for (int j = 0, at = 0; j < measured.size(); at += indices[j++]) {
            if (indices[j] > 0
                    && measured.isGiven(j)
                    && Math.abs(measured.values[j] - variables[at]) > 1e-3 * Math.abs(measured.values[j])) return true;
        }
        return false;
    }

    /** Restarts from the point at which each output with data has its measured value and zero derivatives. */
    private void restartFromData(double time) {
        for (int j = 0, at = 0; j < measured.size(); at += indices[j++]) {
            if (indices[j] == 0 || !measured.isGiven(j)) continue;
            Arrays.fill(variables, at, at + indices[j], 0);
            variables[at] = measured.values[j];
        }
        computeInverse(time, variables, estimate);
        computeMap(time, estimate, mapped);
        edge[AT_EDGE_SINCE] = time;
        edge[RESTARTS]++;
    }

    /**
     * Returns whether the state is unobservable in a step: the signals that depend on the infected are 0 at both ends,
     * and the map is singular there. If so, it sets the infected states to 0, so that the uncorrected model does not
     * start an outbreak that the data rule out.
     */
    private boolean isUnobservable(double from, double to) {
        if (infected.length == 0 || !showsNoInfected(to) || !showsNoInfected(from) || !isSingular(from, trial))
            return false;
        System.arraycopy(trial, 0, estimate, 0, stateCount);
        return true;
    }

    /**
     * Returns whether the signals are consistent with nobody being infected. If so, {@link #trial} holds the estimate
     * with its infected states set to 0.
     */
    private boolean showsNoInfected(double time) {
        computeSignals(time, variables, measured.values);
        if (!measured.anyZero(stateSize[0])) return false;
        System.arraycopy(estimate, 0, trial, 0, stateCount);
        for (int i : infected) trial[i] = 0;
        computeMap(time, trial, image);
        for (int j = 0, at = 0; j < measured.size(); at += indices[j++]) {
            if (indices[j] > 0
                    && image[at] == 0
                    && measured.isGiven(j)
                    && (!measured.isZero(j, stateSize[0]) || measured.hasCases(j))) return false;
        }
        return true;
    }

    private boolean isSingular(double time, double[] x) {
        System.arraycopy(mapJacobian(time, x), 0, square.matrix, 0, square.matrix.length);
        return !square.factor();
    }

    private final class Corrected implements SwitchedOde {
        @Override
        public Chatter chatter() {
            return Chatter.DWELL;
        }

        @Override
        public double[] switchVariables(double t, double[] y) {
            return invert(t, y, trial);
        }

        @Override
        public double[] variablesOnEntry(double t, double[] y) {
            return estimate;
        }

        @Override
        public void leaveModes(double t, double[] y) {
            hold(invert(t, y, estimate));
            computeMap(t, estimate, mapped);
        }

        @Override
        public void enterModes(double t, double[] y) {
            followMap(t);
        }

        @Override
        public void derivatives(double t, double[] y, double[] out) {
            if (inverter != null || riccati != null) computeInverse(t, y, trial);
            if (inverter != null) hold(trial);
            computeDynamics(t, y, out);
            if (riccati == null) return;
            computeSignals(t, y, measured.values);
            riccati.apply(t, y, trial, out);
        }

        /**
         * Forces a step when the inversion was inexact. If z is outside the image of the states' ranges, the result of
         * Newton's method can jump back and forth, and no step is short enough to meet the error tolerance.
         */
        @Override
        public double forcedStep() {
            if (inverter == null || !inverter.wasInexact) return 0;
            inverter.wasInexact = false;
            return forcedStep;
        }

        /** A derivative can pass through 0, so its tolerance also includes θ times the size of the next lower one. */
        @Override
        public void allowedError(double[] before, double[] after, double[] out) {
            for (int j = 0, at = 0; j < measured.size(); j++) {
                double size = 1e-9 * stateSize[0];
                for (int k = 0; k < indices[j]; k++, at++) {
                    size += Maths.max(Math.abs(before[at]), Math.abs(after[at]));
                    out[at] = clock.accuracy() * size;
                    size *= settings[HighGainLayout.THETA];
                }
            }
            for (int i = corrected.length; i < estimate.length; i++) {
                out[i] = clock.accuracy() * (Maths.max(Math.abs(before[i]), Math.abs(after[i])) + 1e-9 * stateSize[0]);
            }
            if (riccati != null) riccati.allowedError(clock.accuracy(), before, after, out);
        }

        @Override
        public boolean settle(double t, double[] y) {
            boolean moved = inverter != null;
            if (moved) computeInverse(t, y, estimate);
            for (int k = 0; k < carried.length; k++) {
                int at = corrected.length + k;
                moved |= y[at] < stateRanges.low[carried[k]] || y[at] > stateRanges.high[carried[k]];
                y[at] = Maths.clamp(y[at], stateRanges.low[carried[k]], stateRanges.high[carried[k]]);
            }
            return moved;
        }
    }

    private final class Coasting implements SwitchedOde {
        @Override
        public void derivatives(double t, double[] y, double[] out) {
            computeCoasting(t, y, out);
        }

        @Override
        public void allowedError(double[] before, double[] after, double[] out) {
            stateRanges.allowRelativeError(clock.accuracy(), out.length, before, after, out);
        }

        @Override
        public boolean settle(double t, double[] y) {
            return stateRanges.clamp(y);
        }
    }
}
