package org.episcope.runtime.internal.ode;

import java.util.Arrays;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.numerics.StepBudget;
import org.jspecify.annotations.Nullable;

/**
 * Integrates a system without allocating memory, either by the adaptive {@link DormandPrince} pair or by classical
 * Runge-Kutta steps of a fixed size. When the system is stiff, so that stability rather than accuracy limits the
 * adaptive steps, it switches to an {@link ImplicitStepper} for as long as that is cheaper.
 */
public final class Stepper {
    /** A fixed step's error is taken to be at most this times its distance from the midpoint rule. */
    public static final double FIXED_ERROR_BOUND = 4;

    /** Steps allowed between two rows; past it the model is too stiff, or its solution does not exist. */
    private static final int MOST_STEPS = 2_000_000;

    /** The pair is stable while the step times the fastest rate is below this. */
    private static final double STABLE = 3.3;

    private static final int EVEN_STEPS = 8;

    /**
     * An extra growth factor for the first steps after a row. The transient that a correction causes decays, so each
     * step can be longer than the previous one's error suggests.
     */
    private static final double FADING = 1.1;

    /** A safety factor on the first step after a row, because the transient differs from row to row. */
    private static final double CAUTION = 0.85;

    private static final int EXPLICIT = 0;
    private static final int IMPLICIT = 1;
    private static final int STIFF_STEPS_TO_WAIT = 2;

    /**
     * The state of the step-size control, which is part of a snapshot. It holds the next explicit step (0 before the
     * first), the next implicit step (0 unless the system is considered stiff), and the number of extra stiff explicit
     * steps to wait before trying an implicit one.
     */
    public final double[] nextStep = new double[3];

    /** Counts the error-controlled steps. */
    public final StepBudget budget = new StepBudget();

    private @Nullable ImplicitStepper implicit;

    /** The size of the adaptive step that is being passed to {@link Ode#settle}, or 0 for a fixed step. */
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
    private final double[] sixth;
    private final double[] error;
    private int evenSteps;

    /**
     * A system of over {@code mostImplicit} values is always stepped explicitly, since its Jacobian would be too large.
     */
    public Stepper(Ode ode, int size, int mostImplicit) {
        implicit = size <= mostImplicit ? new ImplicitStepper(ode, size) : null;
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
        sixth = new double[size];
        error = new double[size];
    }

    /**
     * Moves {@code y} from one time to another.
     *
     * @param fixedStep the longest fixed step, or 0 for error control
     * @return the time reached, which is {@code to} unless the integration failed or was interrupted
     */
    public double advance(double from, double to, double[] y, double fixedStep) {
        if (to == from) return to;
        return fixedStep > 0 ? fixed(from, to, y, fixedStep) : controlled(from, to, y);
    }

    /** Keeps all later steps explicit. */
    public void keepExplicit() {
        implicit = null;
    }

    /** Makes the last steps of each call equally long, which saves work when rows are only a few steps apart. */
    public void planEvenly() {
        evenSteps = EVEN_STEPS;
    }

    /** Forgets the sizes of earlier steps. */
    public void reset() {
        Arrays.fill(nextStep, 0);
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
            ode.settle(step + 1 == steps ? to : t + h, y);
            if (ode.isInterrupted()) return t + h;
        }
        return to;
    }

    private double controlled(double from, double to, double[] y) {
        double t = from;
        double h = nextStep[EXPLICIT] > 0 ? nextStep[EXPLICIT] : (to - from) / 16;
        if (implicit != null && nextStep[IMPLICIT] > 0 && to - t > implicit.cost() * h)
            t = implicitly(implicit, t, to, y);
        if (t == to || ode.isInterrupted()) return t;
        int stiffSteps = 0;
        double afterFirst = 0;
        boolean rejected = false;
        ode.derivatives(t, y, k1);
        for (int step = 0; step < MOST_STEPS && budget.spend(1); step++) {
            boolean last = t + 1.05 * h >= to;
            // Near the end, divide the remaining time equally, since a short last step costs as much as a long one.
            double taken = last ? to - t : to - t < evenSteps * h ? evenPart(to - t, 1.05 * h) : h;
            attempt(t, taken, y);
            double ratio = ode.errorRatio(y, trial, error, k2);
            double forced = ode.forcedStep();
            if (!(ratio <= 1) && !(taken <= 1.06 * forced && Double.isFinite(ratio))) {
                // A jump in the equations cannot be resolved below the spacing of the doubles, so it is stepped over.
                if (taken > 4 * Math.ulp(Math.max(Math.abs(t), Math.abs(to)))) {
                    h = Math.max(forced, taken * (ratio < 1e5 ? 0.9 * inverseFifthRoot(ratio) : 0.1));
                    if (!Double.isFinite(ratio)) h = taken / 10;
                    rejected = true;
                    continue;
                }
                if (rejected ? !Double.isFinite(ratio) : step > 0) return t;
            }
            t = last ? to : t + taken;
            boolean mayPay = implicit != null && step >= 8 && to - t > implicit.cost() * taken;
            if (mayPay && isStiff(taken, y)) stiffSteps++;
            System.arraycopy(trial, 0, y, 0, size);
            lastStep = taken;
            boolean changed = ode.settle(t, y);
            double growth = ratio < 2e-4 ? 5 : 0.9 * inverseFifthRoot(Maths.min(ratio, 0.9));
            double proposed = taken * (rejected ? Math.min(1, growth) : growth);
            h = Maths.max(forced, taken < h && growth > 1 ? Maths.max(h, proposed) : proposed);
            if (afterFirst == 0) afterFirst = h;
            if (!last && step < evenSteps && !rejected) h *= FADING;
            rejected = false;
            if (last || ode.isInterrupted()) {
                // Each period begins with the transient of a correction, so base its first step on the start of this
                // period.
                nextStep[EXPLICIT] = last && step > 0 && step < evenSteps ? Math.min(h, CAUTION * afterFirst) : h;
                return t;
            }
            if (implicit != null && stiffSteps > 3 + nextStep[STIFF_STEPS_TO_WAIT]) {
                nextStep[EXPLICIT] = h;
                nextStep[IMPLICIT] = Math.max(nextStep[IMPLICIT], 4 * implicit.cost() * h);
                t = implicitly(implicit, t, to, y);
                if (t == to || ode.isInterrupted()) return t;
                stiffSteps = 0;
                changed = true;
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
     * Divides the remaining time into equal steps. Finding their number by counting instead of dividing lets the
     * processor start the next step speculatively, before the last one's error is known.
     */
    private static double evenPart(double rest, double longest) {
        double parts = 2;
        while (parts * longest < rest) parts++;
        return rest / parts;
    }

    /**
     * Approximates value^(-1/5) to within 6%, which is enough for a step size. It uses the fact that a double's bits
     * are nearly linear in its logarithm.
     */
    private static double inverseFifthRoot(double value) {
        long one = Double.doubleToRawLongBits(1);
        return 0.965 * Double.longBitsToDouble(one - (Double.doubleToRawLongBits(value) - one) / 5);
    }

    /**
     * Returns whether the last step was limited by stiffness. The last two stages are at the same time, so the
     * difference of their slopes over the difference of their values estimates the fastest rate (Hairer and Wanner
     * 1996).
     */
    private boolean isStiff(double h, double[] y) {
        double[] allowed = k2;
        ode.allowedError(y, trial, allowed);
        double slopes = 0;
        double distances = 0;
        for (int i = 0; i < size; i++) {
            double weight = 1 / (allowed[i] * allowed[i]);
            if (!Double.isFinite(weight)) continue;
            slopes += weight * (k7[i] - k6[i]) * (k7[i] - k6[i]);
            distances += weight * (trial[i] - sixth[i]) * (trial[i] - sixth[i]);
        }
        return h * h * slopes > 4 * distances;
    }

    /** Takes implicit steps until the end, or until explicit steps would be cheaper. Returns the time reached. */
    private double implicitly(ImplicitStepper stepper, double from, double to, double[] y) {
        double t = from;
        double h = nextStep[IMPLICIT];
        while (t < to && budget.spend((long) stepper.cost())) {
            boolean last = t + 1.2 * h >= to;
            double taken = last ? to - t : h;
            boolean accepted = stepper.attempt(t, taken, y);
            h = accepted && last
                    ? Math.max(h * Math.min(1, stepper.growth), taken * stepper.growth)
                    : taken * stepper.growth;
            if (accepted) {
                t = last ? to : t + taken;
                ode.settle(t, y);
                nextStep[STIFF_STEPS_TO_WAIT] = 0;
                if (ode.isInterrupted()) break;
            }
            // A failed first step has usually met the fast transient after a correction, which explicit steps cross
            // best.
            if (t == from || !(h * stepper.fastestRate > STABLE * stepper.cost() / 2)) {
                nextStep[STIFF_STEPS_TO_WAIT] = t == from ? Math.min(1e4, 2 * nextStep[STIFF_STEPS_TO_WAIT] + 1) : 0;
                nextStep[IMPLICIT] = t == from && nextStep[STIFF_STEPS_TO_WAIT] < 2 ? taken : 0;
                return t;
            }
        }
        nextStep[IMPLICIT] = h;
        return t;
    }

    /**
     * Returns a conservative bound on one value's error in the step just accepted, even if the equations have a kink or
     * a discontinuity within the step. There the Dormand-Prince estimate can be 74 times too small, or vanish. That
     * estimate and the third divided difference of the slopes never vanish together, and with these weights their sum
     * is at least 3 times the error wherever the kink is.
     */
    public double errorBound(int i) {
        if (lastStep == 0) return FIXED_ERROR_BOUND * Math.abs(error[i]);
        return 100 * Math.abs(error[i])
                + 0.15 * lastStep * Math.abs(k3[i] / 0.105 - k1[i] / 0.24 - k4[i] / 0.08 + k7[i] / 0.14);
    }

    /** Leaves the fifth-order result in {@code trial} and its slope in {@code k7}. */
    private void attempt(double t, double h, double[] y) {
        DormandPrince.second(h, y, k1, trial);
        ode.derivatives(t + h / 5, trial, k2);
        DormandPrince.third(h, y, k1, k2, trial);
        ode.derivatives(t + h * 0.3, trial, k3);
        DormandPrince.fourth(h, y, k1, k2, k3, trial);
        ode.derivatives(t + h * 0.8, trial, k4);
        DormandPrince.fifth(h, y, k1, k2, k3, k4, trial);
        ode.derivatives(t + h * (8.0 / 9), trial, k5);
        DormandPrince.sixth(h, y, k1, k2, k3, k4, k5, sixth);
        ode.derivatives(t + h, sixth, k6);
        DormandPrince.result(h, y, k1, k3, k4, k5, k6, trial);
        ode.derivatives(t + h, trial, k7);
        DormandPrince.error(h, k1, k3, k4, k5, k6, k7, error);
    }
}
