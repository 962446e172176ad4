package org.episcope.runtime.internal;

import org.episcope.runtime.EstimationException;

/**
 * The base of a generated {@code luenberger} observer. Its variables are the states, unclamped, and then the
 * compartments that are rebuilt from counts. Its numbers in {@link #u} are 1 while the gains are on, and the size of the first guess.
 */
public abstract class AbstractLuenbergerObserver extends SignalObserver {
    private static final String ADVICE =
            "then try other poles, `gain` lines or an `ekf`: poles that are negative at each instant do not prove convergence, and at some measured values no gain can place them";

    final Placement placement;

    private final double[] values;
    private final int[] corrected;
    private final int[] shadowed;
    private final boolean placesNumerically;
    private final boolean checksPoles;

    /** The signals as the gains see them, then the states, then each signal less its estimate. */
    private final double[] point;

    private final double[] derived;
    private final Stepper stepper;

    /** Creates an observer with the given tables. */
    @SuppressWarnings("this-escape") // The stepper only keeps the reference.
    protected AbstractLuenbergerObserver(Blueprint blueprint) {
        super(blueprint, 1e-9);
        corrected = blueprint.integers("corrected");
        shadowed = blueprint.integers("shadowed");
        placesNumerically = blueprint.integer("placesNumerically") == 1;
        checksPoles = blueprint.integer("checksPoles") == 1;
        values = memory.changing("states", new double[states + shadowed.length]);
        placement = new Placement(corrected.length, blueprint.integers("indices"));
        point = new double[2 * outputs + states];
        derived = new double[blueprint.derived().size()];
        stepper = new Stepper(new Equations(), values.length, MOST_IMPLICIT);
        memory.changing("step", stepper.nextStep);
    }

    /** Computes the signals as the gains see them, then the states, then each signal less its estimate. */
    protected abstract void computePoint(double t, double[] x, double[] out);

    /** Computes the entries of M and C that are not always 0, and the poles, at a point. */
    protected abstract void computeSystem(double t, double[] x, double[] out);

    /** Computes K at a point. An observer whose gains have a closed form overrides this. */
    protected void computeGains(double t, double[] x, double[] out) {
        computeSystem(t, x, placement.system);
        placement.place();
        System.arraycopy(placement.gains, 0, out, 0, placement.gains.length);
    }

    @Override
    final double[] variables() {
        return values;
    }

    @Override
    final void guess(double time) {
        System.arraycopy(first, 0, values, 0, states);
        for (int k = 0; k < shadowed.length; k++) values[states + k] = first[shadowed[k]];
        stepper.reset();
    }

    @Override
    final boolean follow(double from, double to) {
        double size = u[extra + 1];
        boolean blindBefore = isBlind(from, size);
        boolean hasGains = !blindBefore || hasFiniteGains(from);
        boolean blindAfter = isBlind(to, size);
        hasGains &= !blindAfter || hasFiniteGains(to);
        for (int j = 0; blindAfter && j < outputs; j++) blindAfter = !hasCases(j);
        boolean corrects = anyGiven() && hasGains && !(blindBefore && blindAfter);
        if (corrects && checksPoles && !blindAfter) checkPoles(to);
        u[extra] = corrects ? 1 : 0;
        advance(stepper, from, to, values, ADVICE);
        // The reports are clamped, and would hide an estimate that runs away.
        for (int i : corrected) {
            if (Math.abs(values[i] - Maths.clamp(values[i], low[i], high[i])) > 1e9 * size && size > 0)
                throw diverged(to, ADVICE);
        }
        return corrects;
    }

    @Override
    final boolean absorbQuickly(double from) {
        return computeQuickUpdate(from, values, values);
    }

    @Override
    final void parametersChanged() {
        u[extra + 1] = Maths.largest(first, states);
    }

    /** Returns whether a signal is 0 at a time, and the state cannot be seen because of it. */
    private boolean isBlind(double time, double size) {
        computeSignals(time, values, signals);
        boolean silent = false;
        for (int j = 0; j < outputs; j++) silent |= isSilent(j, size);
        if (!silent) return false;
        computePoint(time, values, point);
        for (int j = 0; j < outputs; j++) point[j] = isSilent(j, size) ? Math.min(point[j], 0) : point[j];
        computeSystem(time, point, placement.system);
        return !placement.isObservable();
    }

    private boolean hasFiniteGains(double time) {
        computeGains(time, point, placement.gains);
        return Maths.firstNotFinite(placement.gains, placement.gains.length) < 0;
    }

    private void checkPoles(double time) {
        computePoint(time, values, point);
        computeSystem(time, point, placement.system);
        for (int k = 0; k < corrected.length; k++) {
            if (!(placement.pole(k) < 0)) {
                throw new EstimationException(
                        time,
                        "at t = " + Maths.show(time) + " pole " + (k + 1) + " of observer " + blueprint.observer()
                                + " is " + Maths.show(placement.pole(k))
                                + "; poles must be negative for every measured value");
            }
        }
    }

    @Override
    public final double estimate(int index) {
        return index < states ? Maths.clamp(values[index], low[index], high[index]) : super.estimate(index);
    }

    @Override
    final void writeReport() {
        reportPoint(values, derived);
    }

    private final class Equations implements Ode {
        @Override
        public void derivatives(double t, double[] y, double[] out) {
            computeDynamics(t, y, out);
            if (!placesNumerically || u[extra] == 0) return;
            computePoint(t, y, point);
            computeSystem(t, point, placement.system);
            placement.place();
            for (int i = 0; i < corrected.length; i++) {
                for (int j = 0; j < outputs; j++)
                    out[corrected[i]] += placement.gains[i * outputs + j] * point[outputs + states + j];
            }
        }

        @Override
        public void allowedError(double[] before, double[] after, double[] out) {
            allowRelativeError(accuracy(), out.length, before, after, out);
        }

        /** Clamping here would hold back the correction, which may need to pass out of range. */
        @Override
        public boolean settle(double t, double[] y) {
            return false;
        }
    }
}
