package org.episcope.runtime.internal.model;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.DoubleStream;
import org.episcope.runtime.Description;
import org.episcope.runtime.InputKind;
import org.episcope.runtime.internal.numerics.Maths;
import org.jspecify.annotations.Nullable;

/**
 * The values that the caller has given the inputs, either step by step or as time series ({@link Timetable}s). This
 * class turns them into the linear segments in {@link Lines}, which generated code reads.
 */
public final class Inputs {
    /** The values at the present time and at the next; NaN where none is given. */
    public final double[] now;

    public final double[] next;

    private final List<String> names;
    private final InputKind[] kinds;
    private final @Nullable Timetable[] timetables;
    private final Lines lines;
    private boolean hasTimetable;

    Inputs(Description description, Lines lines) {
        this.lines = lines;
        names = description.inputs();
        now = Maths.missing(names.size());
        next = Maths.missing(names.size());
        kinds = new InputKind[now.length];
        Arrays.setAll(kinds, description::inputKind);
        timetables = new Timetable[now.length];
    }

    /** Returns how many inputs there are. */
    public int size() {
        return now.length;
    }

    void set(int input, double value) {
        if (!Double.isFinite(value))
            throw new IllegalArgumentException("input `" + names.get(input) + "` must be a finite number");
        if (timetables[input] != null) setTimetable(input, new double[0], new double[0]);
        next[input] = value;
        if (Double.isNaN(now[input]) && kinds[input] != InputKind.COUNTED) lines.hold(input, value);
    }

    /** Sets an input's time series. With no values, the input follows its expression in the model again. */
    void setTimetable(int input, double[] times, double[] values) {
        timetables[input] = values.length == 0 ? null : new Timetable(names.get(input), kinds[input], times, values);
        hasTimetable = Arrays.stream(timetables).anyMatch(Objects::nonNull);
        now[input] = Double.NaN;
        next[input] = Double.NaN;
    }

    boolean hasTimetable() {
        return hasTimetable;
    }

    /**
     * Sets each timetabled input to the segment that applies at a time, and returns when the first such segment ends.
     */
    public double lay(double time) {
        double end = Double.POSITIVE_INFINITY;
        for (int i = 0; hasTimetable && i < timetables.length; i++) {
            Timetable timetable = timetables[i];
            if (timetable != null) end = Math.min(end, timetable.lay(time, lines, i));
        }
        return end;
    }

    /**
     * Switches each held input to the value that begins at a row's time. In a model with dates the input keeps its
     * previous value, since a value that begins as one day ends belongs to the next day's row.
     */
    public void arriveAt(double time, Calendar calendar) {
        for (int i = 0; hasTimetable && !calendar.hasOrigin() && i < timetables.length; i++) {
            Timetable timetable = timetables[i];
            if (timetable != null && kinds[i] == InputKind.HELD) timetable.lay(time + TimeLayout.MOMENT, lines, i);
        }
    }

    /** Sets each timetabled input to the segment that applies when the outputs of a row at this time are computed. */
    public void layForRow(double time, Calendar calendar) {
        lay(time - TimeLayout.MOMENT);
        arriveAt(time, calendar);
    }

    /** Makes the values that were last set the inputs' values at the current time. */
    public void pin() {
        System.arraycopy(next, 0, now, 0, now.length);
    }

    /**
     * Holds each input constant from a time on. Until {@link #pin} is called, a newly set value replaces an earlier
     * one.
     */
    public void holdAt(double time) {
        lines.values[Lines.START_TIME] = time;
        for (int i = 0; i < now.length; i++)
            lines.hold(i, kinds[i] == InputKind.COUNTED ? Double.NaN : Double.isNaN(now[i]) ? next[i] : now[i]);
        lay(time);
    }

    /** Sets each input's linear segment for the step between two times. */
    public void draw(double from, double to) {
        lines.values[Lines.START_TIME] = from;
        for (int i = 0; i < now.length; i++) {
            if (kinds[i] == InputKind.COUNTED) {
                lines.hold(i, to > from ? next[i] / (to - from) : Double.NaN);
            } else {
                boolean isLevel = Double.isNaN(now[i]) || kinds[i] == InputKind.HELD;
                lines.draw(i, isLevel ? next[i] : now[i], next[i], to - from);
            }
            now[i] = next[i];
        }
        lay(from);
    }

    /** Clears the counted inputs after a step, since each of their amounts applies to one step only. */
    public void finishStep(double from, double to) {
        for (int i = 0; to > from && i < now.length; i++) {
            if (kinds[i] == InputKind.COUNTED) next[i] = Double.NaN;
        }
    }

    /** Returns the timetables as numbers: for each, its input, its two lengths, its times and its values. */
    public double[] packTimetables() {
        DoubleStream.Builder packed = DoubleStream.builder();
        for (int i = 0; i < timetables.length; i++) {
            Timetable timetable = timetables[i];
            if (timetable == null) continue;
            packed.add(i).add(timetable.times.length).add(timetable.values.length);
            Arrays.stream(timetable.times).forEach(packed);
            Arrays.stream(timetable.values).forEach(packed);
        }
        return packed.build().toArray();
    }

    /** Replaces the timetables by what {@link #packTimetables} gave. */
    public void unpackTimetables(double[] packed) {
        Arrays.fill(timetables, null);
        hasTimetable = packed.length > 0;
        for (int at = 0; at < packed.length; ) {
            int input = (int) packed[at];
            int values = at + 3 + (int) packed[at + 1];
            int end = values + (int) packed[at + 2];
            timetables[input] = new Timetable(
                    names.get(input),
                    kinds[input],
                    Arrays.copyOfRange(packed, at + 3, values),
                    Arrays.copyOfRange(packed, values, end));
            at = end;
        }
    }
}
