package org.episcope.runtime.internal.interval;

import java.util.Arrays;
import java.util.List;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.IntervalObserver;
import org.episcope.runtime.internal.model.ClassLayout;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.observer.OutputEstimates;
import org.episcope.runtime.internal.observer.RebuiltLayout;
import org.episcope.runtime.internal.observer.SignalObserver;
import org.episcope.runtime.internal.ode.PiecewiseStepper;
import org.episcope.runtime.internal.ode.SwitchedOde;

/**
 * The base of both interval observers. It holds the box (a lower and an upper bound on each state), the initial box,
 * and the differential equations of the bounds. The variables are, in order: the states' lower bounds, their upper
 * bounds, and the lower and then the upper bounds of the copies that are driven by counts.
 */
public abstract class AbstractBoxObserver extends SignalObserver implements IntervalObserver {
    /** Replaces the infinite limit of a censored value, so that products with it stay finite. */
    static final double OPEN_END = 1e60;

    /** A bound this many times larger than the model's states is uninformative, and only makes the equations stiff. */
    private static final double USELESS = 1e4;

    final double[] box;
    private final double[] firstBox;

    /** For each state, all the stages of its compartment. */
    private final int[][] stagesOf;

    /** For each bound: its state, the index of the opposite bound, and the limit of the state's range on its side. */
    private final int[] stateOf;

    private final int[] opposite;
    private final double[] limit;

    /** -1 for a lower bound, and 1 for an upper. */
    private final double[] outwards;

    private final double[] slopes;
    private final double[] leastDerived;
    private final double[] mostDerived;
    private final double[] uncertainWidths;

    final PiecewiseStepper stepper;
    private double size;
    private boolean hasOpenRange;

    @SuppressWarnings("this-escape") // The helpers keep the reference, and call nothing yet.
    AbstractBoxObserver(ClassLayout layout, RebuiltLayout rebuilt, int settingCount) {
        super(
                layout,
                rebuilt,
                settingCount,
                2 * (layout.states().size() + rebuilt.states().size()));
        box = store.changing("box", variables);
        firstBox = Maths.missing(2 * stateCount);
        store.setting("firstBox", firstBox);
        stagesOf = new int[stateCount][];
        Arrays.setAll(stagesOf, i -> new int[] {i});
        for (int compartment = 0; compartment < view.names.states().size(); compartment++) {
            for (int i : view.stages(compartment)) stagesOf[i] = view.stages(compartment);
        }
        stateOf = new int[box.length];
        opposite = new int[box.length];
        limit = new double[box.length];
        outwards = new double[box.length];
        for (int i = 0; i < stateCount; i++) pair(i, stateCount + i, i);
        for (int k = 0; k < copiedStates.length; k++)
            pair(2 * stateCount + k, 2 * stateCount + copiedStates.length + k, copiedStates[k]);
        slopes = new double[box.length];
        leastDerived = new double[layout.derived().size()];
        mostDerived = new double[leastDerived.length];
        uncertainWidths = new double[layout.model.uncertain().size()];

        // The bound on a step's error holds for the explicit pair alone.
        stepper = new PiecewiseStepper(new Equations(), discontinuities, box.length, 0);

        onChange(this::readRanges);
        capabilities.offer(OutputEstimates.class, new OutputEstimates() {
            @Override
            public void fill(double[] least, double[] most) {
                computeOutputs(time(), box, least, most);
            }

            @Override
            public List<Integer> correctedStates() {
                return List.of();
            }
        });
    }

    private void pair(int lower, int upper, int state) {
        stateOf[lower] = state;
        stateOf[upper] = state;
        opposite[lower] = upper;
        opposite[upper] = lower;
        outwards[lower] = -1;
        outwards[upper] = 1;
    }

    /** Computes bounds on the population totals from the initial box, and narrows the box by the declared totals. */
    abstract void beginTotals();

    /** Called after each solver step, so that a subclass can inspect the box. */
    abstract void noteStep(double time);

    /** Called after a jump, and whenever the equations of the box change. */
    void noteChange(double time) {}

    /** Computes lower and upper bounds on each output that the observer reads. For a count it bounds the rate. */
    protected abstract void computeOutputs(double t, double[] box, double[] least, double[] most);

    /** Computes lower and upper bounds on each derived value. */
    protected void computeDerived(double t, double[] box, double[] least, double[] most) {}

    /** Computes bounds on each delay's states at the start that hold whatever happened before the start. */
    protected void computeDelayBounds(double t, double[] box, double[] after) {}

    /** Computes the bounds that the due jumps change. */
    protected void computeJumps(double t, double[] box, double[] after) {}

    /** Computes each uncertain signal's upper bound less its lower. */
    protected void computeUncertainWidths(double t, double[] widths) {}

    @Override
    public final void setInitial(String state, double lower, double upper) {
        int[] stages = view.stages(state);
        checkBox(stages[0], lower, upper);
        for (int i : stages) {
            firstBox[i] = lower / stages.length;
            firstBox[stateCount + i] = upper / stages.length;
            chosenStart[i] = Double.NaN;
        }
        initialize();
    }

    private void checkBox(int state, double lower, double upper) {
        if (lower <= upper
                && lower >= stateRanges.low[state]
                && upper <= stateRanges.high[state]
                && lower < Double.POSITIVE_INFINITY
                && upper > Double.NEGATIVE_INFINITY) return;
        throw new IllegalArgumentException("the initial box of `"
                + layout.states().get(state) + "` is [" + Maths.show(lower) + ", " + Maths.show(upper) + "], "
                + (lower > upper
                        ? "whose lower end is above its upper"
                        : "outside its range [" + Maths.show(stateRanges.low[state]) + ", "
                                + Maths.show(stateRanges.high[state]) + "]"));
    }

    /**
     * Returns the lower ({@code side} -1) or upper initial bound that the caller gave a state, or else the limit of its
     * range. A stage gets an equal share of its compartment's bound.
     */
    private double givenEnd(int state, int side) {
        double given =
                Double.isNaN(chosenStart[state]) ? firstBox[side < 0 ? state : stateCount + state] : chosenStart[state];
        return Double.isNaN(given)
                ? (side < 0 ? stateRanges.low : stateRanges.high)[state] / stagesOf[state].length
                : given;
    }

    /**
     * Returns one bound of the initial box. Only the sum of a compartment's stages is known, so any one stage may hold
     * all of the compartment or none of it.
     */
    private double firstEnd(int variable) {
        int state = stateOf[variable];
        if (stagesOf[state].length == 1) return givenEnd(state, (int) outwards[variable]);
        return outwards[variable] < 0 || stateRanges.low[state] < 0
                ? limit[variable]
                : Math.min(limit[variable], firstSum(stagesOf[state], 1));
    }

    /** Returns the lower ({@code side} -1) or upper initial bound on a sum of states and counters, rounded outwards. */
    final double firstSum(int[] members, int side) {
        double sum = 0;
        for (int i : members) {
            if (i >= stateCount) continue;
            int stages = 0;
            for (int other : members) stages += other < stateCount && stagesOf[other] == stagesOf[i] ? 1 : 0;
            double end =
                    stages > 1 && stages == stagesOf[i].length ? givenEnd(i, side) : box[side < 0 ? i : stateCount + i];
            sum += end + side * Region.ROUNDING * Math.abs(end);
        }
        return sum;
    }

    @Override
    protected final void checkStart(double[] states) {
        for (int i = 0; i < stateCount; i++) checkBox(i, givenEnd(i, -1), givenEnd(i, 1));
        for (int total = 0; total < totals.members.length; total++) {
            double least = 0;
            double most = 0;
            for (int i : totals.members[total]) {
                least += givenEnd(i, -1);
                most += givenEnd(i, 1);
            }
            double value = totals.values[total];
            if (least > value + 1e-8 * Math.abs(value) || most < value - 1e-8 * Math.abs(value)) {
                throw new IllegalArgumentException("the initial bounds of the compartments in the total that contains `"
                        + layout.states().get(totals.members[total][0]) + "` add up to [" + Maths.show(least) + ", "
                        + Maths.show(most) + "], which does not contain the total of " + Maths.show(value));
            }
        }
    }

    private void readRanges() {
        size = Maths.largest(startingValues, stateCount) + 1e-280;
        hasOpenRange = false;
        for (int v = 0; v < box.length; v++) {
            limit[v] = outwards[v] < 0 ? stateRanges.low[stateOf[v]] : stateRanges.high[stateOf[v]];
            hasOpenRange |= Double.isInfinite(limit[v]);
            if (Double.isFinite(firstEnd(v))) size = Math.max(size, Math.abs(firstEnd(v)));
        }
    }

    @Override
    protected void startFrom(double time, double[] states) {
        for (int v = 0; v < box.length; v++) box[v] = firstEnd(v);
        beginTotals();
        // A delay may depend on another delay, or on a flow that uses the delay itself, so iterate. Each round narrows
        // the bounds, and they still contain the true state.
        for (int round = 0; round < 20; round++) {
            System.arraycopy(box, 0, slopes, 0, box.length);
            computeDelayBounds(time, slopes, box);
            keepInRanges(box);
        }
        stepper.smooth.reset();
    }

    /** Integrates the bounds, and returns the time reached, which is {@code to} unless the integration failed. */
    final double moveBox(double from, double to) {
        checkUncertainBounds(to);
        if (hasOpenRange) giveUpUnbounded(from);
        noteChange(from);
        return stepper.advance(from, to, box, settings[FIXED_STEP]);
    }

    /** Resets each bound that is NaN, or beyond the limit of its state's range, to that limit. */
    final void keepInRanges(double[] bounds) {
        for (int v = 0; v < bounds.length; v++) {
            if (!(bounds[v] * outwards[v] < limit[v] * outwards[v])) bounds[v] = limit[v];
        }
    }

    private void checkUncertainBounds(double time) {
        computeUncertainWidths(time, uncertainWidths);
        for (int k = 0; k < uncertainWidths.length; k++) {
            if (!(uncertainWidths[k] >= 0)) {
                throw new EstimationException(
                        time,
                        "at t = " + Maths.show(time) + " the lower bound of `"
                                + layout.model.uncertain().get(k) + "` is above its upper bound");
            }
        }
    }

    /**
     * Resets a bound to the limit of its state's range if its rate is not finite, as when it depends on an infinite
     * bound, or if it has grown uselessly large.
     */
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

    /** Returns the exception for data that contradict the bounds, given the finding and the assumption to suspect. */
    static EstimationException contradiction(double time, String finding, String cause) {
        return new EstimationException(
                time,
                "the data contradict the assumptions at t = " + Maths.show(time) + ": " + finding
                        + ". Likely causes: " + cause + "; an uncertain signal"
                        + " leaves its bounds; the initial box misses the true start; or a parameter or the model is wrong");
    }

    @Override
    protected final void writeEstimates(double[] estimates, double[] lower, double[] upper) {
        computeDerived(time(), box, leastDerived, mostDerived);
        for (int i = 0; i < estimates.length; i++) {
            double least = i < stateCount ? box[i] : leastDerived[i - stateCount];
            double most = i < stateCount ? box[stateCount + i] : mostDerived[i - stateCount];
            double rounding = i < stateCount ? 0 : 1e-14;
            lower[i] =
                    Double.isNaN(least) ? Double.NEGATIVE_INFINITY : least * (least > 0 ? 1 - rounding : 1 + rounding);
            upper[i] = Double.isNaN(most) ? Double.POSITIVE_INFINITY : most * (most > 0 ? 1 + rounding : 1 - rounding);
        }
        for (int compartment = 0; compartment < view.names.states().size(); compartment++) {
            int sum = view.estimate(compartment);
            int[] stages = view.stages(compartment);
            upper[sum] = Math.min(upper[sum], stateRanges.high[stages[0]]);
            if (stages.length == 1 || clock.isRunning()) continue;
            lower[sum] = Math.max(lower[sum], firstSum(stages, -1));
            upper[sum] = Math.min(upper[sum], firstSum(stages, 1));
        }
        for (int i = 0; i < estimates.length; i++) estimates[i] = lower[i] / 2 + upper[i] / 2;
    }

    @Override
    public final double lower(int index) {
        int own = view.estimate(index);
        return own < stateCount ? box[own] : lowerEnd(own);
    }

    @Override
    public final double upper(int index) {
        int own = view.estimate(index);
        return own < stateCount ? box[stateCount + own] : upperEnd(own);
    }

    private final class Equations implements SwitchedOde {
        @Override
        public Chatter chatter() {
            return Chatter.SLIDE_OR_FAIL;
        }

        @Override
        public void jump(double t, double[] y) {
            System.arraycopy(y, 0, slopes, 0, y.length);
            computeJumps(t, slopes, y);
            keepInRanges(y);
            noteChange(t);
        }

        @Override
        public void enterModes(double t, double[] y) {
            if (hasOpenRange) giveUpUnbounded(t);
            noteChange(t);
        }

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
                out[v] = clock.accuracy() * Maths.max(Math.abs(before[v]), Math.abs(after[v]))
                        + (stateRanges.low[stateOf[v]] < 0 ? 1e-13 : 1e-20) * size;
            }
        }

        /** Widens each bound by an upper bound on the step's integration error, plus the relative error tolerance. */
        @Override
        public boolean settle(double t, double[] y) {
            for (int v = 0; v < y.length; v++) {
                double widened =
                        y[v] + outwards[v] * (stepper.smooth.errorBound(v) + clock.accuracy() * Math.abs(y[v]));
                y[v] = widened * outwards[v] > limit[v] * outwards[v] ? limit[v] : widened;
            }
            noteStep(t);
            if (hasOpenRange) giveUpUnbounded(t);
            return true;
        }
    }
}
