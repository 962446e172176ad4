package org.episcope.runtime.internal.model;

import java.util.stream.IntStream;
import org.episcope.runtime.internal.numerics.Discontinuities;
import org.episcope.runtime.internal.numerics.Indices;

/** The switches, jumps and timetables of a generated class. */
final class ModelSwitches implements Discontinuities {
    /** Each jump's first time, and the time between its repeats, or 0. */
    final double[] firstJump;

    final double[] jumpPeriod;

    private final Parameters model;
    private final SwitchLayout layout;
    private final boolean hasAny;
    private final boolean[] floors;
    private final boolean[] inclusive;

    ModelSwitches(Parameters model, SwitchLayout layout) {
        this.model = model;
        this.layout = layout;
        hasAny = layout.inTime() + layout.onStates() + layout.jumps() > 0;
        floors = Indices.mask(layout.floors(), layout.onStates());
        inclusive = Indices.mask(layout.inclusive(), layout.onStates());
        firstJump = new double[layout.jumps()];
        jumpPeriod = new double[layout.jumps()];
    }

    @Override
    public boolean isSmooth() {
        return !hasAny && !model.inputs.hasTimetable();
    }

    @Override
    public double[] modes() {
        return model.modes;
    }

    @Override
    public void lock(boolean locked) {
        model.modesAreLocked[0] = locked ? 1 : 0;
    }

    @Override
    public int timeSwitches() {
        return layout.inTime();
    }

    @Override
    public void timeModes(double from, double to, double[] lowest, double[] highest) {
        model.computeTimeModes(from, to, lowest, highest);
    }

    @Override
    public void switchValues(double t, double[] variables, double[] values) {
        model.computeSwitchValues(t, variables, values);
    }

    @Override
    public void switchSlopes(double t, double[] variables, double[] rates, double[] slopes) {
        model.computeSwitchSlopes(t, variables, rates, slopes);
    }

    @Override
    public boolean isFloor(int stateSwitch) {
        return floors[stateSwitch];
    }

    @Override
    public double modeAt(int stateSwitch, double value) {
        if (floors[stateSwitch]) return Math.floor(value);
        return value > 0 || (value == 0 && inclusive[stateSwitch]) ? 1 : 0;
    }

    @Override
    public double layInputs(double time) {
        return model.inputs.lay(time);
    }

    private double nextJump(int jump, double from) {
        double first = firstJump[jump];
        double period = jumpPeriod[jump];
        if (first >= from) return first;
        if (!(period > 0)) return Double.POSITIVE_INFINITY;
        double repeats = Math.floor((from - first) / period);
        return first + (first + repeats * period >= from ? repeats : repeats + 1) * period;
    }

    @Override
    public double nextJump(double from) {
        double next = Double.POSITIVE_INFINITY;
        for (int j = 0; j < firstJump.length; j++) next = Math.min(next, nextJump(j, from));
        return next;
    }

    @Override
    public double missedJump(double start) {
        return IntStream.range(0, firstJump.length)
                .filter(j -> !(jumpPeriod[j] > 0) || firstJump[j] + jumpPeriod[j] >= start)
                .mapToDouble(j -> firstJump[j])
                .filter(time -> time < start - 1e-9 * Math.max(1, Math.abs(start)))
                .max()
                .orElse(Double.NEGATIVE_INFINITY);
    }

    @Override
    public boolean markJumps(double from, double to) {
        boolean any = false;
        for (int j = 0; j < firstJump.length; j++) {
            boolean isDue = nextJump(j, from) < to;
            model.jumpIsDue[j] = isDue ? 1 : 0;
            any |= isDue;
        }
        return any;
    }
}
