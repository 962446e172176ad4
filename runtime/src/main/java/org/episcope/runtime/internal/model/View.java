package org.episcope.runtime.internal.model;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.episcope.runtime.Description;
import org.episcope.runtime.internal.numerics.Indices;

/** Maps the positions and names that callers use to a generated class's own, which include its stages and delays. */
public final class View {
    public final Description names;

    private final int[] estimates;
    private final int[][] stages;
    private final int[] shownAt;
    private final Map<String, Integer> positions = new HashMap<>();

    View(ClassLayout layout, Expansion expansion) {
        if (expansion.compartments().isEmpty()) {
            names = layout;
            estimates = IntStream.range(0, layout.estimates().size()).toArray();
            stages = IntStream.range(0, layout.states().size())
                    .mapToObj(i -> new int[] {i})
                    .toArray(int[][]::new);
        } else {
            VisibleNames visible = new VisibleNames(layout, expansion);
            names = visible;
            estimates = visible.estimatePositions;
            stages = Indices.arrays(expansion.stages());
        }
        shownAt = new int[layout.states().size()];
        Arrays.fill(shownAt, -1);
        for (int compartment = 0; compartment < stages.length; compartment++)
            shownAt[stages[compartment][0]] = estimates[compartment];
        for (String name : names.estimates()) positions.put(name, positions.size());
    }

    /** Returns the public index of an estimate, and throws if there is no such name. */
    public int indexOf(String estimate) {
        Integer position = positions.get(estimate);
        return position == null ? ClassLayout.find("estimate", names.estimates(), estimate) : position;
    }

    /** Converts an estimate's public index to its internal one. */
    public int estimate(int index) {
        return estimates[index];
    }

    /**
     * If a state is the first stage of a compartment, returns the internal index of that compartment's estimate; else
     * -1.
     */
    public int shownAt(int state) {
        return shownAt[state];
    }

    /** Returns the states that make up a compartment. */
    public int[] stages(int compartment) {
        return stages[compartment];
    }

    /** Returns the states that make up a compartment, and throws if there is no such name. */
    public int[] stages(String compartment) {
        return stages[ClassLayout.find("state", names.states(), compartment)];
    }

    /** Returns a compartment's value, which is the sum of its stages. */
    public double sum(int compartment, double[] states) {
        double sum = 0;
        for (int stage : stages[compartment]) sum += states[stage];
        return sum;
    }
}
