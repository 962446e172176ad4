package org.episcope.runtime.internal;

import org.episcope.runtime.EstimationException;
import org.episcope.runtime.IntervalObserver;

/**
 * The base of a generated {@code interval} observer. Its variables are the states' lower bounds, their upper bounds, and
 * then the lower and the upper bounds of the compartments that are rebuilt from counts.
 */
public abstract class AbstractIntervalObserver extends SignalObserver implements IntervalObserver {
    /** A bound this many times the size of the model's states says nothing, and would only make the equations stiff. */
    private static final double USELESS = 1e4;

    private final int[] shadowed;
    private final double[] box;
    private final double[] firstBox;

    /** For each variable, its state, the other end of its interval, and the end of the range that it retreats to. */
    private final int[] stateOf;

    private final int[] opposite;
    private final double[] limit;

    /** -1 for a lower bound, and 1 for an upper. */
    private final double[] outwards;

    private final double[] slopes;
    private final double[] derived;
    private final double[] doubts;
    private final Tightening tightening;
    private final Stepper stepper;
    private double size;
    private boolean hasOpenRange;

    /** Creates an observer with the given tables. */
    @SuppressWarnings("this-escape") // The helpers only read the tables that are assigned before them.
    protected AbstractIntervalObserver(Blueprint blueprint) {
        super(blueprint, 1e-9);
        shadowed = blueprint.integers("shadowed");
        box = memory.changing("box", new double[2 * (states + shadowed.length)]);
        firstBox = missing(2 * states);
        memory.setting("firstBox", firstBox, firstBox.length);
        stateOf = new int[box.length];
        opposite = new int[box.length];
        limit = new double[box.length];
        outwards = new double[box.length];
        for (int i = 0; i < states; i++) pair(i, states + i, i);
        for (int k = 0; k < shadowed.length; k++) pair(2 * states + k, 2 * states + shadowed.length + k, shadowed[k]);
        slopes = new double[box.length];
        derived = new double[2 * blueprint.derived().size()];
        doubts = new double[blueprint.list("uncertain").size()];
        tightening = new Tightening(this, box);
        // The bound on a step's error holds for the explicit pair alone.
        stepper = new Stepper(new Equations(), box.length, 0);
        memory.changing("totals", tightening.totals);
        memory.changing("step", stepper.nextStep);
    }

    private void pair(int lower, int upper, int state) {
        stateOf[lower] = state;
        stateOf[upper] = state;
        opposite[lower] = upper;
        opposite[upper] = lower;
        outwards[lower] = -1;
        outwards[upper] = 1;
    }

    /** Computes the least and the most that each output can be, by its signal and the tolerance. */
    protected abstract void computeAllowed(double t, double[] x, double[] out);

    /** Computes the least and the most that each output can be, by the box. */
    protected abstract void computePossible(double t, double[] x, double[] out);

    /** Computes each uncertain signal's upper bound less its lower. */
    protected abstract void computeDoubts(double t, double[] x, double[] out);

    @Override
    public final void setInitial(String state, double lower, double upper) {
        int i = Blueprint.find("state", blueprint.states(), state);
        checkBox(i, lower, upper);
        firstBox[i] = lower;
        firstBox[states + i] = upper;
        chosen[i] = Double.NaN;
        resolve();
        reconfigured();
    }

    private void checkBox(int state, double lower, double upper) {
        if (lower <= upper
                && lower >= low[state]
                && upper <= high[state]
                && lower < Double.POSITIVE_INFINITY
                && upper > Double.NEGATIVE_INFINITY) return;
        throw new IllegalArgumentException("the first box of `"
                + blueprint.states().get(state) + "` is [" + Maths.show(lower) + ", " + Maths.show(upper) + "], "
                + (lower > upper
                        ? "whose lower end is above its upper"
                        : "outside its range [" + Maths.show(low[state]) + ", " + Maths.show(high[state]) + "]"));
    }

    private double firstEnd(int variable) {
        int state = stateOf[variable];
        double given =
                Double.isNaN(chosen[state]) ? firstBox[outwards[variable] < 0 ? state : states + state] : chosen[state];
        return Double.isNaN(given) ? limit[variable] : given;
    }

    @Override
    final void checkStart() {
        for (int i = 0; i < states; i++) checkBox(i, firstEnd(i), firstEnd(states + i));
    }

    @Override
    final void parametersChanged() {
        size = Maths.largest(first, states) + 1e-280;
        hasOpenRange = false;
        for (int v = 0; v < box.length; v++) {
            limit[v] = outwards[v] < 0 ? low[stateOf[v]] : high[stateOf[v]];
            hasOpenRange |= Double.isInfinite(limit[v]);
            if (Double.isFinite(firstEnd(v))) size = Math.max(size, Math.abs(firstEnd(v)));
        }
    }

    @Override
    final double[] variables() {
        return box;
    }

    @Override
    final void guess(double time) {
        for (int v = 0; v < box.length; v++) box[v] = firstEnd(v);
        tightening.begin();
        stepper.reset();
    }

    @Override
    final boolean follow(double from, double to) {
        checkDoubts(to);
        if (hasOpenRange) giveUpUnbounded(from);
        advance(stepper, from, to, box, "then check the gains for a division by a bound that can be 0");
        return anyGiven();
    }

    @Override
    final boolean absorbQuickly(double from) {
        u[u.length - 1] = accuracy();
        return computeQuickUpdate(from, box, box);
    }

    private void checkDoubts(double time) {
        computeDoubts(time, box, doubts);
        for (int k = 0; k < doubts.length; k++) {
            if (!(doubts[k] >= 0)) {
                throw new EstimationException(
                        time,
                        "at t = " + Maths.show(time) + " the lower bound of `"
                                + blueprint.list("uncertain").get(k) + "` is above its upper bound");
            }
        }
    }

    /** Moves each bound that an infinite one would drive infinitely fast to the end of its range. */
    private void giveUpUnbounded(double time) {
        for (boolean moved = true; moved; ) {
            moved = false;
            computeDynamics(time, box, slopes);
            for (int v = 0; v < box.length; v++) {
                boolean useless = Double.isInfinite(limit[v])
                        && slopes[v] * outwards[v] > 0
                        && Math.abs(box[v]) > USELESS * (size + Math.min(Math.abs(box[v]), Math.abs(box[opposite[v]])));
                if (box[v] != limit[v] && (useless || !Double.isFinite(slopes[v]))) {
                    box[v] = limit[v];
                    moved = true;
                }
            }
        }
    }

    @Override
    final boolean arrive(double time) {
        int output = tightening.apply(time, settings[1] > 0);
        if (output >= 0)
            throw contradiction(
                    time,
                    "no state within the bounds gives the value of `"
                            + blueprint.outputs().get(output) + "`");
        checkOrder(time);
        return settings[1] > 0 && anyGiven();
    }

    private void checkOrder(double time) {
        for (int i = 0; i < states; i++) {
            if (box[i] > box[states + i]) {
                throw contradiction(
                        time,
                        "the values of `" + String.join("`, `", blueprint.outputs()) + "` leave no room for `"
                                + blueprint.states().get(i) + "`");
            }
        }
    }

    private static EstimationException contradiction(double time, String finding) {
        return new EstimationException(
                time,
                "the data contradict the assumptions at t = " + Maths.show(time) + ": " + finding
                        + ". Likely causes: the tolerance is too small for the noise or for the time between samples; an uncertain signal"
                        + " leaves its bounds; the first box misses the true start; or a parameter or the model is wrong");
    }

    @Override
    final void writeReport() {
        computeDerived(time(), box, derived);
        for (int i = 0; i < reported; i++) {
            double lower = i < states ? box[i] : derived[2 * (i - states)];
            double upper = i < states ? box[states + i] : derived[2 * (i - states) + 1];
            double rounding = i < states ? 0 : 1e-14;
            lower = Double.isNaN(lower) ? Double.NEGATIVE_INFINITY : lower * (lower > 0 ? 1 - rounding : 1 + rounding);
            upper = Double.isNaN(upper) ? Double.POSITIVE_INFINITY : upper * (upper > 0 ? 1 + rounding : 1 - rounding);
            report[i] = lower / 2 + upper / 2;
            report[reported + i] = lower;
            report[2 * reported + i] = upper;
        }
    }

    @Override
    public final double lower(int index) {
        return index < states ? box[index] : fromReport(1, index);
    }

    @Override
    public final double upper(int index) {
        return index >= 0 && index < states ? box[states + index] : fromReport(2, index);
    }

    private final class Equations implements Ode {
        @Override
        public void derivatives(double t, double[] y, double[] out) {
            computeDynamics(t, y, out);
            for (int v = 0; hasOpenRange && v < out.length; v++) {
                if (Double.isInfinite(y[v])
                        || (y[v] * outwards[v] >= limit[v] * outwards[v] && !Double.isFinite(out[v]))) out[v] = 0;
            }
        }

        @Override
        public void allowedError(double[] before, double[] after, double[] out) {
            for (int v = 0; v < out.length; v++) {
                out[v] = accuracy() * Maths.max(Math.abs(before[v]), Math.abs(after[v]))
                        + (low[stateOf[v]] < 0 ? 1e-13 : 1e-20) * size;
            }
        }

        /** Each bound moves outwards by a bound on the step's error, and by all the error that it was allowed. */
        @Override
        public boolean settle(double t, double[] y) {
            for (int v = 0; v < y.length; v++) {
                double widened = y[v] + outwards[v] * (stepper.errorBound(v) + accuracy() * Math.abs(y[v]));
                y[v] = widened * outwards[v] > limit[v] * outwards[v] ? limit[v] : widened;
            }
            checkOrder(t);
            if (hasOpenRange) giveUpUnbounded(t);
            return true;
        }
    }
}
