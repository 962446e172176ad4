package org.episcope.runtime.internal;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The base of a generated {@code high_gain} or {@code high_gain_ekf} observer. Its variables are the map's coordinates z,
 * the states that are only carried along, the compartments that are rebuilt from counts, and in the Kalman form Σ. Its
 * numbers in {@link #u} are the size of the first guess, and then an estimate of each corrected state.
 */
public abstract class AbstractHighGainObserver extends SignalObserver {
    private static final String ADVICE = "then try a smaller theta, closer samples, or finite ranges for the states";

    /** An estimate that sits at the edge of the ranges for this many times 1/θ, away from the data, is stuck. */
    private static final double PATIENCE = 30;

    final int[] corrected;

    /** The length of each output's chain of derivatives. */
    final int[] indices;

    private final int[] carried;
    private final int[] shadowed;
    private final int[] infected;
    private final double[] values;

    /** The states, then the rebuilt compartments. */
    private final double[] estimate;

    /** The map at the last estimate, under the inputs' lines of the last step. */
    private final double[] mapped;

    /** Since when the estimate has been at the edge, when that was last seen, and how often it has been freed. */
    private final double[] edge;

    private final double[] trial;
    private final double[] image;
    private final double[] jacobian;
    private final double[] derived;
    private final Lu square;
    private final @Nullable MapInverter inverter;
    private final @Nullable Riccati riccati;
    private final Stepper stepper;
    private final Stepper coaster;
    private double forcedStep;

    /** Creates an observer with the given tables. */
    @SuppressWarnings("this-escape") // The helpers only read the tables that are assigned before them.
    protected AbstractHighGainObserver(Blueprint blueprint) {
        super(blueprint, 1e-9);
        corrected = blueprint.integers("corrected");
        indices = blueprint.integers("indices");
        carried = blueprint.integers("carried");
        shadowed = blueprint.integers("shadowed");
        infected = blueprint.integers("infected");
        int size = corrected.length;
        boolean kalman = blueprint.kind().equals("high_gain_ekf");
        estimate = memory.changing("states", new double[states + shadowed.length]);
        values = memory.changing("coordinates", new double[estimate.length + (kalman ? Covariance.length(size) : 0)]);
        mapped = memory.changing("mapped", new double[size]);
        edge = memory.changing("edge", new double[3]);
        trial = new double[estimate.length];
        image = new double[size];
        jacobian = new double[(size + outputs) * size];
        derived = new double[blueprint.derived().size()];
        square = new Lu(size);
        inverter = blueprint.integer("closedInverse") == 1 ? null : new MapInverter(this);
        riccati = kalman ? new Riccati(this, values, estimate.length) : null;
        stepper = new Stepper(new Corrected(), values.length, inverter == null ? MOST_IMPLICIT : 0);
        coaster = new Stepper(new Coasting(), estimate.length, MOST_IMPLICIT);
        memory.changing("step", stepper.nextStep);
        memory.changing("coastingStep", coaster.nextStep);
    }

    /** Computes the observability map from the states. */
    protected abstract void computeMap(double t, double[] x, double[] out);

    /** Computes the entries of the map's Jacobian that are not always 0, then those of each chain's top derivative. */
    protected abstract void computeMapJacobian(double t, double[] x, double[] out);

    /** Computes the rates of change of the states and rebuilt compartments on the model alone. */
    protected abstract void computeCoasting(double t, double[] x, double[] out);

    /** Computes the corrected states from z. An observer whose map has a closed inverse overrides this. */
    protected void computeInverse(double t, double[] x, double[] out) {
        System.arraycopy(estimate, 0, out, 0, states);
        Objects.requireNonNull(inverter).invert(t, x, out);
    }

    final double stateSize() {
        return u[extra];
    }

    final double[] mapJacobian(double t, double[] x) {
        Arrays.fill(jacobian, 0);
        computeMapJacobian(t, x, jacobian);
        return jacobian;
    }

    @Override
    final double[] variables() {
        return values;
    }

    @Override
    final void guess(double time) {
        double size = Maths.largest(first, states);
        u[extra] = size > 0 ? size : 1;
        System.arraycopy(first, 0, estimate, 0, states);
        for (int k = 0; k < shadowed.length; k++) estimate[states + k] = first[shadowed[k]];
        toCoordinates(time);
        if (riccati != null) riccati.reset(values);
        edge[0] = time;
        edge[1] = time;
        edge[2] = 0;
        stepper.reset();
        coaster.reset();
    }

    private void toCoordinates(double time) {
        computeMap(time, estimate, mapped);
        System.arraycopy(mapped, 0, values, 0, mapped.length);
        for (int k = 0; k < carried.length; k++) values[corrected.length + k] = estimate[carried[k]];
        System.arraycopy(estimate, states, values, states, shadowed.length);
        hold(estimate);
    }

    private void hold(double[] x) {
        for (int k = 0; k < corrected.length; k++) u[extra + 1 + k] = x[corrected[k]];
    }

    @Override
    final boolean follow(double from, double to) {
        if (!anyGiven() || isBlind(from, to)) {
            advance(coaster, from, to, estimate, ADVICE);
            toCoordinates(to);
            return false;
        }
        if (inputs > 0) {
            // The map holds the inputs' slopes, which change from one step to the next.
            computeMap(from, estimate, image);
            for (int k = 0; k < image.length; k++) values[k] += image[k] - mapped[k];
        }
        if (inverter != null) inverter.wasInexact = false;
        forcedStep = Math.min(1e-3 / settings[1], (to - from) / 200);
        advance(stepper, from, to, values, ADVICE);
        computeInverse(to, values, estimate);
        if (isStuck(from, to)) restartFromData(to);
        for (int k = 0; k < carried.length; k++) estimate[carried[k]] = values[corrected.length + k];
        System.arraycopy(values, states, estimate, states, shadowed.length);
        if (Maths.firstNotFinite(estimate, states) >= 0) throw diverged(to, ADVICE);
        hold(estimate);
        if (inputs > 0) computeMap(to, estimate, mapped);
        if (riccati != null) riccati.repair();
        return true;
    }

    /** With too small a θ the model's pull can balance the correction at the edge of the ranges, for good. */
    private boolean isStuck(double from, double to) {
        boolean atEdge = false;
        for (int i : corrected) atEdge |= estimate[i] <= low[i] || estimate[i] >= high[i];
        if (!atEdge) return false;
        if (edge[1] != from) edge[0] = from;
        edge[1] = to;
        // Data that the model cannot follow at all must not cause a restart at every turn.
        if ((to - edge[0]) * settings[1] < PATIENCE * Math.pow(2, edge[2])) return false;
        computeSignals(to, values, signals);
        for (int j = 0, at = 0; j < outputs; at += indices[j++]) {
            if (indices[j] > 0 && isGiven(j) && Math.abs(signals[j] - values[at]) > 1e-3 * Math.abs(signals[j]))
                return true;
        }
        return false;
    }

    /** Moves to the point at which each given output has its measured value and is steady. */
    private void restartFromData(double time) {
        for (int j = 0, at = 0; j < outputs; at += indices[j++]) {
            if (indices[j] == 0 || !isGiven(j)) continue;
            Arrays.fill(values, at, at + indices[j], 0);
            values[at] = signals[j];
        }
        computeInverse(time, values, estimate);
        edge[0] = time;
        edge[2]++;
    }

    @Override
    final boolean absorbQuickly(double from) {
        return computeQuickUpdate(from, values, estimate);
    }

    /**
     * Returns whether the signals that the infected would raise are 0 throughout a step, and the map is singular there.
     * The infected are then set to 0, so that coasting grows no outbreak that the data deny.
     */
    private boolean isBlind(double from, double to) {
        if (infected.length == 0 || !isQuiet(to) || !isQuiet(from) || !isSingular(from, trial)) return false;
        System.arraycopy(trial, 0, estimate, 0, states);
        return true;
    }

    /** Leaves the estimate without its infected in {@link #trial}. */
    private boolean isQuiet(double time) {
        computeSignals(time, values, signals);
        boolean anySilent = false;
        for (int j = 0; j < outputs; j++) anySilent |= isSilent(j, stateSize());
        if (!anySilent) return false;
        System.arraycopy(estimate, 0, trial, 0, states);
        for (int i : infected) trial[i] = 0;
        computeMap(time, trial, image);
        for (int j = 0, at = 0; j < outputs; at += indices[j++]) {
            if (indices[j] > 0 && image[at] == 0 && isGiven(j) && (!isSilent(j, stateSize()) || hasCases(j)))
                return false;
        }
        return true;
    }

    private boolean isSingular(double time, double[] x) {
        System.arraycopy(mapJacobian(time, x), 0, square.matrix, 0, square.matrix.length);
        return !square.factor();
    }

    @Override
    public final double estimate(int index) {
        return index < states ? Maths.clamp(estimate[index], low[index], high[index]) : super.estimate(index);
    }

    @Override
    final void writeReport() {
        reportPoint(estimate, derived);
    }

    private final class Corrected implements Ode {
        @Override
        public void derivatives(double t, double[] y, double[] out) {
            if (inverter != null || riccati != null) computeInverse(t, y, trial);
            if (inverter != null) hold(trial);
            computeDynamics(t, y, out);
            if (riccati != null) riccati.apply(t, y, trial, out);
        }

        /** Off the image of the ranges Newton's answer can jump back and forth, and no step is short enough to resolve that. */
        @Override
        public double forcedStep() {
            if (inverter == null || !inverter.wasInexact) return 0;
            inverter.wasInexact = false;
            return forcedStep;
        }

        /** A derivative passes through 0, so it is judged against θ times the one below it too. */
        @Override
        public void allowedError(double[] before, double[] after, double[] out) {
            for (int j = 0, at = 0; j < outputs; j++) {
                double size = 1e-9 * stateSize();
                for (int k = 0; k < indices[j]; k++, at++) {
                    size += Maths.max(Math.abs(before[at]), Math.abs(after[at]));
                    out[at] = accuracy() * size;
                    size *= settings[1];
                }
            }
            for (int i = corrected.length; i < estimate.length; i++) {
                out[i] = accuracy() * (Maths.max(Math.abs(before[i]), Math.abs(after[i])) + 1e-9 * stateSize());
            }
            if (riccati != null) riccati.allowedError(before, after, out);
        }

        @Override
        public boolean settle(double t, double[] y) {
            boolean moved = inverter != null;
            if (moved) computeInverse(t, y, estimate);
            for (int k = 0; k < carried.length; k++) {
                int at = corrected.length + k;
                moved |= y[at] < low[carried[k]] || y[at] > high[carried[k]];
                y[at] = Maths.clamp(y[at], low[carried[k]], high[carried[k]]);
            }
            return moved;
        }
    }

    private final class Coasting implements Ode {
        @Override
        public void derivatives(double t, double[] y, double[] out) {
            computeCoasting(t, y, out);
        }

        @Override
        public void allowedError(double[] before, double[] after, double[] out) {
            allowRelativeError(accuracy(), out.length, before, after, out);
        }

        @Override
        public boolean settle(double t, double[] y) {
            return clampStates(y);
        }
    }
}
