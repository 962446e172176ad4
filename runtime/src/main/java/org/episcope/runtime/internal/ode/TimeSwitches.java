package org.episcope.runtime.internal.ode;

/**
 * Finds the next time at which a time-dependent switch changes. It bounds the modes over ever shorter intervals by
 * interval arithmetic, so it misses no pulse however narrow, and needs no formula for the switching times.
 */
public final class TimeSwitches {
    /**
     * The shortest interval is lengthened after this many false alarms, in which the bounds allowed a switch but none
     * occurred.
     */
    private static final int FALSE_ALARMS_PER_WIDENING = 16;

    private final Bounds bounds;
    private final double[] modes;
    private final double[] lowest;
    private final double[] highest;

    /** Bounds the modes that the switches can have between two times. */
    public interface Bounds {
        /** Fills in the lowest and the highest of each. */
        void between(double from, double to, double[] lowest, double[] highest);
    }

    /** Takes the array that begins with the switches' modes, and their number. */
    public TimeSwitches(double[] modes, int count, Bounds bounds) {
        this.modes = modes;
        this.bounds = bounds;
        lowest = new double[count];
        highest = new double[lowest.length];
    }

    /**
     * Returns the distance within which two times are treated as equal, which is about 500 times their rounding error.
     */
    public static double resolution(double time) {
        return 1e-13 * Math.max(1, Math.abs(time));
    }

    /** Sets the modes that hold just after a time, and returns when they first change, or the limit. */
    public double lock(double time, double limit) {
        if (lowest.length == 0) return limit;
        double t = time + resolution(time);
        bounds.between(t, t, lowest, highest);
        System.arraycopy(lowest, 0, modes, 0, lowest.length);
        double end = limit - resolution(limit);
        double stretch = end - t;
        double widening = 1.0 / 64;
        for (int falseAlarms = 0; t < end; ) {
            double next = Math.min(end, t + stretch);
            if (holds(t, next)) {
                stretch = 1.5 * (next - t);
                t = next;
            } else if (next - t > widening * resolution(next)) {
                stretch = (next - t) / 3;
            } else if (holds(next, next)) {
                if (++falseAlarms % FALSE_ALARMS_PER_WIDENING == 0) widening *= 4;
                stretch = widening * resolution(next);
                t = next;
            } else {
                return next;
            }
        }
        return limit;
    }

    private boolean holds(double from, double to) {
        bounds.between(from, to, lowest, highest);
        for (int k = 0; k < lowest.length; k++) {
            boolean isUndefined = Double.isNaN(modes[k]) && Double.isNaN(lowest[k]);
            if (!isUndefined && (lowest[k] != modes[k] || highest[k] != modes[k])) return false;
        }
        return true;
    }
}
