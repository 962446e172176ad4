package org.episcope.runtime.internal.interval;

import java.util.Arrays;
import org.episcope.runtime.internal.numerics.Discontinuities;
import org.episcope.runtime.internal.ode.PiecewiseStepper;
import org.episcope.runtime.internal.ode.TimeSwitches;

/**
 * The period between two rows, divided into pieces wherever the equations change. Each piece has bounds on the
 * coefficient of each term.
 */
final class Pieces {
    private static final int MOST = 64;

    /** The period is divided into at least this many pieces if the coefficients depend on time. */
    private static final int WHILE_VARYING = 4;

    /** Stands for an infinite coefficient, so that a weight of 0 still cancels it. */
    static final double HUGE = 1e150;

    final double[][] least;
    final double[][] most;

    int count;

    private final AbstractCountObserver observer;
    private final Discontinuities model;
    private final TimeSwitches switches;
    private final boolean variesInTime;
    private final double[] widths;

    /**
     * Which pieces stand for jumps. Such a piece spans a tiny interval around the jumps, but its length counts as 1, so
     * that rate times length is the amount moved.
     */
    private final boolean[] isJump = new boolean[MOST];

    private final double[] from = new double[MOST];
    private final double[] to = new double[MOST];

    Pieces(AbstractCountObserver observer, Discontinuities model, CountLayout layout) {
        this.observer = observer;
        this.model = model;
        switches = new TimeSwitches(model.modes(), model.timeSwitches(), model::timeModes);
        variesInTime = layout.variesInTime();
        widths = new double[layout.terms().size()];
        least = new double[MOST][layout.terms().size()];
        most = new double[MOST][layout.terms().size()];
    }

    double length(int piece) {
        return isJump[piece] ? 1 : to[piece] - from[piece];
    }

    /** Divides a period at the times at which the solver would stop, and returns false if there are too many pieces. */
    boolean cut(double first, double last) {
        double end = last - TimeSwitches.resolution(last);
        double jumpedUntil = first - TimeSwitches.resolution(first);
        count = 0;
        for (double t = first; t < last; ) {
            if (count + 2 > MOST) return false;
            double after = t + TimeSwitches.resolution(t);
            double stop = Math.min(model.layInputs(after), model.nextJump(after));
            if (model.markJumps(jumpedUntil, Math.min(after, end))) add(true, jumpedUntil, Math.min(after, end));
            jumpedUntil = after;
            if (variesInTime) stop = Math.min(stop, Math.max(after, t + (last - first) / WHILE_VARYING));
            stop = switches.lock(t, stop < end ? stop : last);
            add(false, t, stop);
            t = stop;
        }
        return true;
    }

    private void add(boolean jumps, double begin, double end) {
        isJump[count] = jumps;
        from[count] = begin;
        to[count++] = end;
    }

    /** Bounds the coefficients while the states stay in a region. */
    void bound(Region tube) {
        for (int piece = 0; piece < count; piece++) {
            Arrays.fill(least[piece], 0);
            Arrays.fill(most[piece], 0);
            double margin = Math.min(2 * TimeSwitches.resolution(to[piece]), (to[piece] - from[piece]) / 2);
            if (isJump[piece]) {
                model.layInputs(to[piece]);
                model.markJumps(from[piece], to[piece]);
                double moment = to[piece] + PiecewiseStepper.JUST_AFTER;
                observer.computeJumpTerms(moment, moment, tube.low, tube.high, least[piece], most[piece]);
            } else {
                model.layInputs(from[piece] + margin);
                observer.computeTerms(
                        from[piece] + margin, to[piece] - margin, tube.low, tube.high, least[piece], most[piece]);
            }
            makeFinite(least[piece], most[piece]);
        }
    }

    /**
     * Returns whether any coefficient's interval has narrowed by 10% since this method last returned true. The first
     * call after {@link #forgetWidths} compares with infinite widths.
     */
    boolean hasNarrowed() {
        boolean any = false;
        for (int k = 0; k < widths.length; k++) any |= width(k) < 0.9 * widths[k];
        for (int k = 0; any && k < widths.length; k++) widths[k] = width(k);
        return any;
    }

    void forgetWidths() {
        Arrays.fill(widths, Double.POSITIVE_INFINITY);
    }

    private double width(int term) {
        double width = 0;
        for (int piece = 0; piece < count; piece++) width += length(piece) * (most[piece][term] - least[piece][term]);
        return width;
    }

    static void makeFinite(double[] least, double[] most) {
        for (int k = 0; k < least.length; k++) {
            if (!(least[k] > -HUGE)) least[k] = -HUGE;
            if (!(most[k] < HUGE)) most[k] = HUGE;
        }
    }
}
