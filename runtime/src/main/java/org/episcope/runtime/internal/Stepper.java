package org.episcope.runtime.internal;

/**
 * Integrates a system without allocating: by the Dormand-Prince 5(4) pair with error control (Dormand and Prince 1980),
 * or by classical Runge-Kutta steps of a fixed size.
 */
final class Stepper {
    /** Steps allowed between two rows; past it the model is too stiff, or its solution does not exist. */
    private static final int MOST_STEPS = 2_000_000;

    /** The step size to try next; 0 before the first step. It is part of a snapshot. */
    final double[] nextStep = new double[1];

    /** The size of the error-controlled step being settled, or 0 for a fixed one. */
    private double lastStep;

    private final Ode ode;
    private final int size;
    private double[] k1;
    private final double[] k2;
    private final double[] k3;
    private final double[] k4;
    private final double[] k5;
    private final double[] k6;
    private double[] k7;
    private final double[] trial;
    private final double[] error;

    Stepper(Ode ode, int size) {
        this.ode = ode;
        this.size = size;
        k1 = new double[size];
        k2 = new double[size];
        k3 = new double[size];
        k4 = new double[size];
        k5 = new double[size];
        k6 = new double[size];
        k7 = new double[size];
        trial = new double[size];
        error = new double[size];
    }

    /**
     * Moves {@code y} from one time to another.
     *
     * @param fixedStep the longest fixed step, or 0 for error control
     * @return the time reached, which is {@code to} unless the integration failed
     */
    double advance(double from, double to, double[] y, double fixedStep) {
        if (to == from) return to;
        return fixedStep > 0 ? fixed(from, to, y, fixedStep) : controlled(from, to, y);
    }

    private double fixed(double from, double to, double[] y, double longest) {
        double steps = Math.max(1, Math.ceil((to - from) / longest - 1e-9));
        if (steps > 50.0 * MOST_STEPS) return from;
        double h = (to - from) / steps;
        for (int step = 0; step < steps; step++) {
            double t = from + step * h;
            ode.derivatives(t, y, k1);
            for (int i = 0; i < size; i++) trial[i] = y[i] + h / 2 * k1[i];
            ode.derivatives(t + h / 2, trial, k2);
            for (int i = 0; i < size; i++) trial[i] = y[i] + h / 2 * k2[i];
            ode.derivatives(t + h / 2, trial, k3);
            for (int i = 0; i < size; i++) trial[i] = y[i] + h * k3[i];
            ode.derivatives(t + h, trial, k4);
            for (int i = 0; i < size; i++) {
                y[i] += h / 6 * (k1[i] + 2 * (k2[i] + k3[i]) + k4[i]);
                // The distance to the midpoint rule: of third order, so it overstates this step's error.
                error[i] = h / 6 * (k1[i] - 4 * k2[i] + 2 * k3[i] + k4[i]);
            }
            if (Maths.firstNotFinite(error, size) >= 0) return t;
            lastStep = 0;
            ode.settle(t + h, y);
        }
        return to;
    }

    private double controlled(double from, double to, double[] y) {
        double t = from;
        double h = nextStep[0] > 0 ? nextStep[0] : (to - from) / 16;
        boolean rejected = false;
        ode.derivatives(t, y, k1);
        for (int step = 0; step < MOST_STEPS; step++) {
            boolean last = t + 1.05 * h >= to;
            double taken = last ? to - t : h;
            attempt(t, taken, y);
            double ratio = errorRatio(y);
            // A jump in the equations cannot be resolved below the spacing of the doubles, so it is stepped over.
            boolean smallest = taken <= 4 * Math.ulp(Math.max(Math.abs(t), Math.abs(to)));
            if (!(ratio <= 1)) {
                if (!smallest) {
                    h = taken * (ratio < 1e5 ? 0.9 * Math.pow(ratio, -0.2) : 0.1);
                    rejected = true;
                    continue;
                }
                if (rejected ? !Double.isFinite(ratio) : step > 0) return t;
            }
            t = last ? to : t + taken;
            System.arraycopy(trial, 0, y, 0, size);
            lastStep = taken;
            boolean changed = ode.settle(t, y);
            double growth = ratio < 2e-4 ? 5 : 0.9 * Math.pow(Math.min(ratio, 0.9), -0.2);
            double proposed = taken * (rejected ? Math.min(1, growth) : growth);
            h = last && growth > 1 ? Math.max(h, proposed) : proposed;
            rejected = false;
            if (last) {
                nextStep[0] = h;
                return to;
            }
            if (changed) {
                ode.derivatives(t, y, k1);
            } else {
                double[] spare = k1;
                k1 = k7;
                k7 = spare;
            }
        }
        return t;
    }

    /**
     * Overstates the error of one value in the step being settled, even if the equations have a corner or a jump inside it.
     * There the pair's own estimate can be 74 times too small, or vanish; it and the third divided difference of the
     * slopes never vanish together, and with these weights their sum is at least 3 times the error wherever the corner is.
     */
    double errorBound(int i) {
        if (lastStep == 0) return 4 * Math.abs(error[i]);
        return 100 * Math.abs(error[i])
                + 0.15 * lastStep * Math.abs(k3[i] / 0.105 - k1[i] / 0.24 - k4[i] / 0.08 + k7[i] / 0.14);
    }

    /** Leaves the fifth-order result in {@code trial} and its slope in {@code k7}. */
    private void attempt(double t, double h, double[] y) {
        for (int i = 0; i < size; i++) trial[i] = y[i] + h * (1.0 / 5 * k1[i]);
        ode.derivatives(t + h / 5, trial, k2);
        for (int i = 0; i < size; i++) trial[i] = y[i] + h * (3.0 / 40 * k1[i] + 9.0 / 40 * k2[i]);
        ode.derivatives(t + h * 0.3, trial, k3);
        for (int i = 0; i < size; i++) trial[i] = y[i] + h * (44.0 / 45 * k1[i] - 56.0 / 15 * k2[i] + 32.0 / 9 * k3[i]);
        ode.derivatives(t + h * 0.8, trial, k4);
        for (int i = 0; i < size; i++) {
            trial[i] = y[i]
                    + h
                            * (19372.0 / 6561 * k1[i]
                                    - 25360.0 / 2187 * k2[i]
                                    + 64448.0 / 6561 * k3[i]
                                    - 212.0 / 729 * k4[i]);
        }
        ode.derivatives(t + h * (8.0 / 9), trial, k5);
        for (int i = 0; i < size; i++) {
            trial[i] = y[i]
                    + h
                            * (9017.0 / 3168 * k1[i]
                                    - 355.0 / 33 * k2[i]
                                    + 46732.0 / 5247 * k3[i]
                                    + 49.0 / 176 * k4[i]
                                    - 5103.0 / 18656 * k5[i]);
        }
        ode.derivatives(t + h, trial, k6);
        for (int i = 0; i < size; i++) {
            trial[i] = y[i]
                    + h
                            * (35.0 / 384 * k1[i]
                                    + 500.0 / 1113 * k3[i]
                                    + 125.0 / 192 * k4[i]
                                    - 2187.0 / 6784 * k5[i]
                                    + 11.0 / 84 * k6[i]);
        }
        ode.derivatives(t + h, trial, k7);
        for (int i = 0; i < size; i++) {
            error[i] = h
                    * (71.0 / 57600 * k1[i]
                            - 71.0 / 16695 * k3[i]
                            + 71.0 / 1920 * k4[i]
                            - 17253.0 / 339200 * k5[i]
                            + 22.0 / 525 * k6[i]
                            - 1.0 / 40 * k7[i]);
        }
    }

    /** Returns the largest error over its allowance; NaN if the step gave any. */
    private double errorRatio(double[] y) {
        double[] allowed = k2;
        ode.allowedError(y, trial, allowed);
        double ratio = 0;
        for (int i = 0; i < size; i++) {
            double size = Math.abs(error[i]);
            if (!(size <= ratio * allowed[i]) && size != 0) ratio = Math.max(ratio, size / allowed[i]);
        }
        return ratio;
    }
}
