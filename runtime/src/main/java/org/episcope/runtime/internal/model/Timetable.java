package org.episcope.runtime.internal.model;

import java.util.Arrays;
import org.episcope.runtime.InputKind;

/** The time series of one input. Its times need not be those of the rows. */
final class Timetable {
    final double[] times;
    final double[] values;

    private final InputKind kind;

    /**
     * Checks and copies the arguments of {@link org.episcope.runtime.Configurable#setInput(String, double[],
     * double[])}.
     */
    Timetable(String name, InputKind kind, double[] times, double[] values) {
        this.kind = kind;
        this.times = times.clone();
        this.values = values.clone();
        String input = "input `" + name + "`";
        if (times.length != values.length + (kind == InputKind.COUNTED ? 1 : 0)) {
            throw new IllegalArgumentException(input
                    + (kind == InputKind.COUNTED
                            ? " is counted, so it needs a time before each amount and one after the last"
                            : " needs a time for each value"));
        }
        for (int k = 0; k < times.length; k++) {
            if (!Double.isFinite(times[k]) || (k > 0 && times[k] <= times[k - 1]))
                throw new IllegalArgumentException("the times of " + input + " must be finite and strictly increasing");
        }
        for (double value : values) {
            if (Double.isInfinite(value) || (Double.isNaN(value) && kind == InputKind.LINE))
                throw new IllegalArgumentException(input + " must be a finite number");
        }
    }

    /** Sets the input's linear segment to the one that applies at a time, and returns when that segment ends. */
    double lay(double time, Lines lines, int line) {
        int found = Arrays.binarySearch(times, time);
        int next = found >= 0 ? found + 1 : -found - 1;
        int last = next - 1;
        if (kind == InputKind.HELD) {
            lines.hold(line, last < 0 ? Double.NaN : values[last]);
        } else if (last < 0 || next == times.length) {
            lines.hold(line, kind == InputKind.COUNTED ? Double.NaN : values[Math.max(0, last)]);
        } else if (kind == InputKind.COUNTED) {
            lines.hold(line, values[last] / (times[next] - times[last]));
        } else {
            lines.drawThrough(
                    line, times[last], values[last], (values[next] - values[last]) / (times[next] - times[last]));
        }
        return next < times.length ? times[next] : Double.POSITIVE_INFINITY;
    }
}
