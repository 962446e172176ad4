package org.episcope.runtime.internal.ode;

import java.util.Arrays;
import org.episcope.runtime.internal.numerics.Discontinuities;
import org.episcope.runtime.internal.numerics.Maths;

/**
 * Event detection for the state-dependent switches. This class wraps the system for a {@link Stepper}, locks each
 * switch's mode, and monitors its <em>margin</em>, the signed distance from the switching surface. When a step ends
 * with a negative margin, it goes back and locates the crossing by the Illinois method. There the solution either
 * crosses the surface or begins {@link Sliding}.
 */
final class StateSwitches implements Ode {
    /** The precision of a crossing's time, as a fraction of the step that contained it. */
    private static final double PRECISION = 1e-11;

    /** A switch shares the surface being crossed if its margin is within this fraction of its change over the step. */
    private static final double SAME_SURFACE = 1e-6;

    /** The length of a {@link #dwell}, during which crossings are not detected, as a fraction of the whole interval. */
    private static final double DWELL = 1.0 / 64;

    private static final int MOST_CROSSINGS = 200_000;

    private final SwitchedOde ode;
    private final Discontinuities model;
    private final Sliding sliding;
    private final boolean hasSlopes;
    private final double[] modes;
    private final int firstMode;
    private final int count;
    private final double[] rates;

    /**
     * The negative margin that each switch tolerates, because rounding left it past its surface when its mode was set.
     */
    private final double[] slack;

    /** How much each switch's value and margin changed over the step that held a crossing. */
    private final double[] valueChange;

    private final double[] marginChange;

    /** The mode that each switch of a crossing is going to, and NaN for the others. */
    private final double[] crossingTo;

    private final double[] slopesAfter;

    /** The last point known to be before any crossing, the first known to be past one, and one being tried. */
    private Point inside;

    private Point outside;
    private Point trial;

    private Watch watch = Watch.NOTHING;
    private boolean isInterrupted;

    /** A time within the last step at which a margin may have dipped below 0 and come back, or NaN. */
    private double dip = Double.NaN;

    private enum Watch {
        NOTHING,
        /** Measure at the end of each step. */
        MEASURE,
        /** Also interrupt the stepper at a crossing. */
        INTERRUPT
    }

    private final class Point {
        double time;
        final double[] y = new double[rates.length];
        final double[] values = new double[count];
        final double[] slopes = new double[count];
        final double[] margins = new double[count];

        void measure(double t, double[] at) {
            time = t;
            model.switchValues(t, ode.switchVariables(t, at), values);
            if (hasSlopes) {
                sliding.derivatives(t, at, rates);
                model.switchSlopes(t, at, rates, slopes);
            }
            for (int k = 0; k < count; k++) margins[k] = sliding.slides(k) ? 1 : margin(k, values[k]) + slack[k];
            for (int g = 0; g < sliding.groups; g++)
                margins[sliding.leaders[g]] = Math.min(sliding.shares[g], 1 - sliding.shares[g]);
        }

        /** Returns the least margin, each in units of its change over the step; NaN margins aside. */
        double leastMargin() {
            double least = Double.POSITIVE_INFINITY;
            for (int k = 0; k < count; k++) {
                if (margins[k] / marginChange[k] < least) least = margins[k] / marginChange[k];
            }
            return least;
        }

        boolean isOutside() {
            for (double margin : margins) {
                if (margin < 0) return true;
            }
            return false;
        }
    }

    StateSwitches(SwitchedOde ode, Discontinuities model, int size) {
        this.ode = ode;
        this.model = model;
        sliding = new Sliding(ode, model, size);
        hasSlopes = ode.chatter() != SwitchedOde.Chatter.DWELL;
        modes = model.modes();
        firstMode = model.timeSwitches();
        count = modes.length - firstMode;
        rates = new double[size];
        slack = new double[count];
        valueChange = new double[count];
        marginChange = new double[count];
        crossingTo = new double[count];
        slopesAfter = new double[count];
        inside = new Point();
        outside = new Point();
        trial = new Point();
    }

    /** Returns 1 if the nearest threshold of a switch's current mode is below a value, and -1 if it is above. */
    private double side(int k, double value) {
        double mode = modes[firstMode + k];
        return (model.isFloor(k) ? value < mode + 0.5 : mode == 1) ? 1 : -1;
    }

    private double margin(int k, double value) {
        if (!model.isFloor(k)) return side(k, value) * value;
        return Math.min(value - modes[firstMode + k], modes[firstMode + k] + 1 - value);
    }

    /** Moves between two times, within which no switch in time falls, and returns the time reached. */
    double advance(Stepper stepper, double from, double to, double[] y, double fixedStep) {
        double tooSoon = (hasSlopes ? 1e-7 : DWELL) * (to - from);
        double lastCrossing = Double.NEGATIVE_INFINITY;
        int rapid = 0;
        double t = from;
        chooseModes(t, y);
        for (int crossings = 0; t < to && crossings < MOST_CROSSINGS; crossings++) {
            inside.measure(t, y);
            keep(inside, y);
            double reached = run(stepper, Watch.INTERRUPT, t, to, y, fixedStep);
            if (!isInterrupted) return reached;
            if (!Double.isNaN(dip)) {
                if (!tryTime(stepper, dip, y, fixedStep)) return inside.time;
                t = trial.time;
                if (!trial.isOutside()) continue;
            }
            if (!locate(stepper, y, fixedStep)) return inside.time;
            t = outside.time;
            cross(t, y);
            rapid = t - lastCrossing < tooSoon ? rapid + 1 : 0;
            if (rapid > 4 + 2 * count && t < to) {
                double until = Math.min(to, t + DWELL * (to - from));
                t = dwell(stepper, t, until, y, fixedStep);
                if (t != until) return t;
            }
            lastCrossing = t;
        }
        return t;
    }

    private double run(Stepper stepper, Watch how, double from, double to, double[] y, double fixedStep) {
        watch = how;
        isInterrupted = false;
        return stepper.advance(from, to, y, fixedStep);
    }

    private static void keep(Point point, double[] y) {
        System.arraycopy(y, 0, point.y, 0, y.length);
    }

    /**
     * Sets each mode from its switch's argument. A switch may depend on another, so this repeats until none changes.
     */
    private void chooseModes(double t, double[] y) {
        sliding.clear();
        Arrays.fill(slack, 0);
        Arrays.fill(modes, firstMode, modes.length, 0);
        double[] variables = ode.variablesOnEntry(t, y);
        boolean changed = true;
        for (int round = 0; changed && round <= count; round++) {
            model.switchValues(t, variables, trial.values);
            changed = false;
            for (int k = 0; k < count; k++) {
                double mode = model.modeAt(k, trial.values[k]);
                changed |= mode != modes[firstMode + k];
                modes[firstMode + k] = mode;
            }
        }
        ode.enterModes(t, y);
    }

    /** Integrates from {@link #inside} to a later time, and leaves the result in {@link #trial}. */
    private boolean tryTime(Stepper stepper, double time, double[] y, double fixedStep) {
        System.arraycopy(inside.y, 0, y, 0, y.length);
        return run(stepper, Watch.MEASURE, inside.time, time, y, fixedStep) == time;
    }

    private void takeTrial(boolean isOutside) {
        Point spare = isOutside ? outside : inside;
        if (isOutside) {
            outside = trial;
        } else {
            inside = trial;
        }
        trial = spare;
    }

    /** Locates the first crossing between {@link #inside} and {@link #trial}, and leaves {@code y} just past it. */
    private boolean locate(Stepper stepper, double[] y, double fixedStep) {
        takeTrial(true);
        for (int k = 0; k < count; k++) {
            valueChange[k] = outside.values[k] - inside.values[k];
            marginChange[k] = Math.abs(inside.margins[k]) + Math.abs(outside.margins[k]);
            // A margin that stays positive must not steer the search, however small it is.
            if (!(outside.margins[k] < 0)) marginChange[k] *= 1e-30;
        }
        double precision =
                Math.max(PRECISION * (outside.time - inside.time), TimeSwitches.resolution(outside.time) / 16);
        double insideWeight = 1;
        double outsideWeight = 1;
        for (int round = 0; round < 200 && outside.time - inside.time > precision; round++) {
            double near = insideWeight * Math.max(0, Math.min(1, inside.leastMargin()));
            double far = outsideWeight * Math.min(1, -outside.leastMargin());
            double share = near / (near + far);
            share = round % 8 == 7 || Double.isNaN(share) ? 0.5 : Maths.clamp(share, 1e-3, 1 - 1e-3);
            double time = inside.time + share * (outside.time - inside.time);
            time = Maths.clamp(time, inside.time + precision / 2, outside.time - precision / 2);
            if (!tryTime(stepper, time, y, fixedStep)) return false;
            boolean isOutside = trial.isOutside();
            takeTrial(isOutside);
            insideWeight = isOutside ? insideWeight / 2 : 1;
            outsideWeight = isOutside ? 1 : outsideWeight / 2;
        }
        System.arraycopy(inside.y, 0, y, 0, y.length);
        return run(stepper, Watch.NOTHING, inside.time, outside.time, y, fixedStep) == outside.time;
    }

    /** Changes the modes at a located crossing. */
    private void cross(double t, double[] y) {
        ode.leaveModes(t, y);
        int leader = -1;
        for (int k = 0; k < count; k++) {
            if (leader < 0 && !sliding.slides(k) && outside.margins[k] < 0) leader = k;
        }
        if (leader >= 0) passOrSlide(leader, t, y);
        for (int round = 0; round < count && sliding.groups > 0; round++) {
            sliding.derivatives(t, y, rates);
            int group = 0;
            while (group < sliding.groups && sliding.shares[group] >= 0 && sliding.shares[group] <= 1) group++;
            if (group == sliding.groups) break;
            sliding.release(group);
        }
        ode.enterModes(t, y);
        // The change of mode may move the argument of a dependent switch onto or across its threshold, and that switch
        // may affect a third, so repeat until no mode changes.
        boolean changed = true;
        for (int round = 0; changed && round <= count; round++) {
            model.switchValues(t, ode.switchVariables(t, y), trial.values);
            changed = false;
            for (int k = 0; k < count && hasSlopes; k++) {
                double value = trial.values[k];
                boolean wasThrown = Math.abs(value - outside.values[k]) > Math.abs(valueChange[k]);
                if (sliding.slides(k) || !(wasThrown || (round > 0 && valueChange[k] == 0))) continue;
                changed |= modes[firstMode + k] != model.modeAt(k, value);
                modes[firstMode + k] = model.modeAt(k, value);
            }
        }
        // Any margin that is still negative is due to rounding, so allow for it.
        for (int k = 0; k < count; k++) {
            if (!sliding.slides(k) && margin(k, trial.values[k]) < 0) slack[k] = -2 * margin(k, trial.values[k]);
        }
    }

    private void passOrSlide(int leader, double t, double[] y) {
        double leaderWay = -side(leader, outside.values[leader]);
        for (int k = 0; k < count; k++) {
            double value = outside.values[k];
            double way = -side(k, value);
            boolean isAtEdge = Math.abs(margin(k, value)) <= SAME_SURFACE * Math.abs(valueChange[k]);
            crossingTo[k] = Double.NaN;
            if (sliding.slides(k) || !(outside.margins[k] < 0 || (isAtEdge && valueChange[k] != 0))) continue;
            // If rounding has already flipped a switch, flip it back, so that the whole group starts on the same side.
            if (!(outside.margins[k] < 0) && way * valueChange[k] < 0) {
                crossingTo[k] = modes[firstMode + k];
                modes[firstMode + k] += way;
            } else {
                crossingTo[k] = modes[firstMode + k] + way;
            }
        }
        boolean arrives = hasSlopes && leaderWay * slopeOf(leader, t, y) > 0;
        swapSides();
        if (!arrives || !sliding.hasRoom() || !(leaderWay * slopeOf(leader, t, y) < 0)) return;
        swapSides();
        for (int k = 0; k < count; k++) {
            if (!Double.isNaN(crossingTo[k])) sliding.add(k, leader, modes[firstMode + k], crossingTo[k]);
        }
    }

    private void swapSides() {
        for (int k = 0; k < count; k++) {
            if (Double.isNaN(crossingTo[k])) continue;
            double mode = modes[firstMode + k];
            modes[firstMode + k] = crossingTo[k];
            crossingTo[k] = mode;
        }
    }

    private double slopeOf(int stateSwitch, double t, double[] y) {
        sliding.derivatives(t, y, rates);
        model.switchSlopes(t, y, rates, slopesAfter);
        return slopesAfter[stateSwitch];
    }

    /** Escapes from chattering (an endless series of crossings) by integrating briefly without event detection. */
    private double dwell(Stepper stepper, double from, double to, double[] y, double fixedStep) {
        if (ode.chatter() == SwitchedOde.Chatter.SLIDE_OR_FAIL) {
            sliding.clear();
            model.lock(false);
        }
        double reached = run(stepper, Watch.NOTHING, from, to, y, fixedStep);
        model.lock(true);
        ode.leaveModes(reached, y);
        chooseModes(reached, y);
        return reached;
    }

    /**
     * Looks for a double crossing within the last step. Returns a time at which the cubic Hermite interpolant of a
     * margin falls below half of its smaller end value, or NaN if there is none.
     */
    private double findDip() {
        double step = trial.time - inside.time;
        for (int k = 0; hasSlopes && step > 1e3 * TimeSwitches.resolution(trial.time) && k < count; k++) {
            double side = side(k, inside.values[k]);
            double first = side * inside.slopes[k] * step;
            double last = side * trial.slopes[k] * step;
            if (sliding.slides(k) || !(first < 0 && last > 0)) continue;
            double s = Maths.clamp(first / (first - last), 0.05, 0.95);
            double rise = trial.margins[k] - inside.margins[k];
            double least = inside.margins[k] + s * rise + s * (1 - s) * ((1 - s) * (first - rise) - s * (last - rise));
            if (least < 0.5 * Math.min(inside.margins[k], trial.margins[k])) return inside.time + s * step;
        }
        return Double.NaN;
    }

    @Override
    public boolean settle(double t, double[] y) {
        // Margins are taken first, since the system may move a value that has crossed 0 back into its range.
        if (watch != Watch.NOTHING) trial.measure(t, y);
        // A step that passes a crossing is always discarded, so it is not shown to the system.
        boolean isOutside = watch != Watch.NOTHING && trial.isOutside();
        boolean changed = !isOutside && ode.settle(t, y);
        keep(trial, y);
        if (watch == Watch.INTERRUPT) {
            dip = isOutside ? Double.NaN : findDip();
            isInterrupted = isOutside || !Double.isNaN(dip);
            if (!isInterrupted) takeTrial(false);
        }
        return changed;
    }

    @Override
    public boolean isInterrupted() {
        return isInterrupted;
    }

    @Override
    public void derivatives(double t, double[] y, double[] out) {
        sliding.derivatives(t, y, out);
    }

    @Override
    public void allowedError(double[] before, double[] after, double[] allowed) {
        ode.allowedError(before, after, allowed);
    }

    @Override
    public double forcedStep() {
        return ode.forcedStep();
    }

    @Override
    public int columnsToDifference() {
        return sliding.groups > 0 ? Integer.MAX_VALUE : ode.columnsToDifference();
    }

    @Override
    public void writeJacobian(double t, double[] y, double[] jacobian) {
        if (sliding.groups == 0) ode.writeJacobian(t, y, jacobian);
    }
}
