package org.episcope.runtime.internal.observer;

import java.util.Arrays;
import org.episcope.runtime.internal.model.ClassLayout;
import org.episcope.runtime.internal.model.Lines;
import org.episcope.runtime.internal.numerics.Indices;

/**
 * The measurements as continuous signals. A sampled value is interpolated linearly between rows, and a count becomes a
 * constant rate over its period.
 */
public final class MeasuredSignals {
    /** A signal below this part of the size of the states is lost in their rounding, and counts as 0. */
    public static final double NEGLIGIBLE = 1e-14;

    /** The signals at one time, as a kernel last left them. */
    public final double[] values;

    private final ClassLayout layout;
    private final Lines lines;
    private final int firstLine;
    private final int[] sources;

    /** The row being taken in, with a count as its rate. */
    private final double[] ends;

    MeasuredSignals(ClassLayout layout, RebuiltLayout rebuilt, Lines lines) {
        sources = Indices.array(rebuilt.sources());
        this.layout = layout;
        this.lines = lines;
        firstLine = layout.inputs().size();
        values = new double[sources.length];
        ends = new double[layout.outputs().size()];
    }

    void forget() {
        for (int j = 0; j < ends.length; j++) lines.hold(firstLine + j, Double.NaN);
    }

    /** Sets each signal's linear segment for the step that ends at a row. */
    void draw(double from, double to, double[] row, CountPeriods periods) {
        for (int j = 0; j < ends.length; j++) {
            boolean isCount = layout.isCount(j);
            ends[j] = isCount ? row[j] / (to - periods.start[j]) : row[j];
            double before = lines.isGiven(firstLine + j) ? lines.values[Lines.start(firstLine + j)] : Double.NaN;
            lines.draw(firstLine + j, isCount || to == from ? ends[j] : before, ends[j], to - from);
        }
    }

    /** Holds each signal constant at its value in the row. */
    void holdAtRow() {
        hold(ends);
    }

    void hold(double[] levels) {
        for (int j = 0; j < levels.length; j++) lines.hold(firstLine + j, levels[j]);
    }

    /** Returns the number of signals. */
    public int size() {
        return sources.length;
    }

    /** Returns the position of the output that gives a signal. */
    public int source(int signal) {
        return sources[signal];
    }

    /** Returns whether a signal has data. */
    public boolean isGiven(int signal) {
        return lines.isGiven(firstLine + sources[signal]);
    }

    /** Returns whether any output has data. */
    public boolean anyGiven() {
        for (int j = 0; j < sources.length; j++) {
            if (isGiven(j)) return true;
        }
        return false;
    }

    /**
     * Returns whether a signal has data, and its entry in {@link #values} is negligible relative to {@code stateSize}.
     */
    public boolean isZero(int signal, double stateSize) {
        return isGiven(signal) && values[signal] <= NEGLIGIBLE * stateSize;
    }

    /** Returns whether {@link #isZero} holds for any signal. */
    public boolean anyZero(double stateSize) {
        for (int j = 0; j < sources.length; j++) {
            if (isZero(j, stateSize)) return true;
        }
        return false;
    }

    /** Returns whether every signal comes from a count. */
    boolean areAllCounts() {
        return Arrays.stream(sources).allMatch(layout::isCount);
    }

    /** Returns whether a signal comes from a count that is above 0 in the current row. */
    public boolean hasCases(int signal) {
        return layout.isCount(sources[signal]) && ends[sources[signal]] > 0;
    }
}
