package org.episcope.runtime.internal.model;

import java.util.Arrays;
import java.util.List;
import org.episcope.runtime.internal.numerics.Indices;
import org.episcope.runtime.internal.numerics.Maths;

/** The declared ranges of some quantities: the states, or the parameters. */
public final class Ranges {
    public final double[] low;
    public final double[] high;

    private final List<String> names;

    private final int[][] infectedGroups;

    /** Takes the names, and the groups of infected states among them. */
    public Ranges(List<String> names, List<List<Integer>> infectedGroups) {
        this.infectedGroups = Indices.arrays(infectedGroups);
        this.names = names;
        low = new double[names.size()];
        high = new double[names.size()];
    }

    /** Resets every range to the default, from 0 to infinity. */
    void reset() {
        Arrays.fill(low, 0);
        Arrays.fill(high, Double.POSITIVE_INFINITY);
    }

    /** Refuses a value that is outside its range; {@code what} begins the message. */
    public void check(String what, int index, double value) {
        check(what, names.get(index), value, low[index], high[index]);
    }

    /** Refuses a value that is outside a range, or not finite. */
    public static void check(String what, String name, double value, double from, double to) {
        if (!(value >= from && value <= to && Double.isFinite(value))) {
            throw new IllegalArgumentException(what + " `" + name + "` is " + Maths.show(value)
                    + ", outside its range [" + Maths.show(from) + ", " + Maths.show(to) + "]");
        }
    }

    /** Returns the nearest value within one range. */
    public double clamp(int index, double value) {
        return Maths.clamp(value, low[index], high[index]);
    }

    /** Moves the first values of an array into their ranges, and returns whether any had left. */
    public boolean clamp(double[] values) {
        boolean moved = false;
        for (int i = 0; i < low.length; i++) {
            if (values[i] < low[i] || values[i] > high[i]) {
                values[i] = clamp(i, values[i]);
                moved = true;
            }
        }
        return moved;
    }

    /**
     * Fills in the error tolerance of a step for the first {@code count} values, which begin with the states. The
     * tolerance is relative, because a prevalence as low as 1e-10 between waves determines when the next wave comes.
     *
     * <p>It also has an absolute floor near the rounding error of the largest state. The floor is higher for a state
     * that can be negative, since it passes through 0. For an infected state the floor is relative to the largest state
     * of its own group, so that any trough is resolved, unless the whole group is 0 at the start of the step.
     */
    public void allowRelativeError(double accuracy, int count, double[] before, double[] after, double[] allowed) {
        int states = low.length;
        double size = 1e-280;
        for (int i = 0; i < count; i++) {
            double value = Math.max(Math.abs(before[i]), Math.abs(after[i]));
            if (i < states && value > size) size = value;
            allowed[i] = accuracy * value;
        }
        for (int i = 0; i < count; i++) allowed[i] += (i < states && low[i] < 0 ? 1e-13 : 1e-18) * size;
        for (int[] group : infectedGroups) {
            if (group.length == 0 || before[group[0]] >= 1e-6 * size) continue;
            double largest = 0;
            for (int i : group) largest = Maths.max(largest, before[i]);
            if (!(largest > 0 && largest < 1e-6 * size)) continue;
            for (int i : group) {
                double value = Maths.max(Math.abs(before[i]), Math.abs(after[i]));
                largest = Maths.max(largest, value);
            }
            for (int i : group)
                allowed[i] = accuracy * Maths.max(Math.abs(before[i]), Math.abs(after[i])) + 1e-12 * largest + 1e-290;
        }
    }
}
