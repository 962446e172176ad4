package org.episcope.runtime.internal.model;

import java.util.List;
import org.episcope.runtime.internal.numerics.Maths;
/** The values that the caller has given the inputs, and the lines that they follow. */
public final class Inputs {
    /** The values at the present time and at the next; NaN where none is given. */
    public final double[] now;

    public final double[] next;

    private final List<String> names;
    private final Lines lines;

    Inputs(List<String> names, Lines lines) {
        this.names = names;
        this.lines = lines;
        now = Maths.missing(names.size());
        next = Maths.missing(names.size());
    }

    /** Returns how many inputs there are. */
    public int size() {
        return now.length;
    }

    void set(int input, double value) {
        if (!Double.isFinite(value))
            throw new IllegalArgumentException("input `" + names.get(input) + "` must be a finite number");
        next[input] = value;
        if (Double.isNaN(now[input])) lines.hold(input, value);
    }

    /** Takes the values last given as those of the present time. */
    public void pin() {
        System.arraycopy(next, 0, now, 0, now.length);
    }

    /** Keeps each input level from a time on. Until it is pinned, a later value replaces an earlier one. */
    public void holdAt(double time) {
        lines.values[Lines.START_TIME] = time;
        for (int i = 0; i < now.length; i++) lines.hold(i, Double.isNaN(now[i]) ? next[i] : now[i]);
    }

    /** Lays the lines over a step in time. */
    public void draw(double from, double to) {
        lines.values[Lines.START_TIME] = from;
        for (int i = 0; i < now.length; i++) {
            lines.draw(i, Double.isNaN(now[i]) ? next[i] : now[i], next[i], to - from);
            now[i] = next[i];
        }
    }
}
