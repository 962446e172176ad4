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

    /** Returns the caller's position of an estimate, or refuses its name. */
    public int indexOf(String estimate) {
        Integer position = positions.get(estimate);
        return position == null ? ClassLayout.find("estimate", names.estimates(), estimate) : position;
    }

    /** Returns the class's own position of an estimate. */
    public int estimate(int index) {
        return estimates[index];
    }

    /** Returns the class's own position of the estimate of the compartment that a state is the first stage of, or -1. */
    public int shownAt(int state) {
        return shownAt[state];
    }

    /** Returns the states that make up a compartment. */
    public int[] stages(int compartment) {
        return stages[compartment];
    }

    /** Returns the states that make up a compartment, or refuses its name. */
    public int[] stages(String compartment) {
        return stages[ClassLayout.find("state", names.states(), compartment)];
    }

    /** Returns a compartment's value, given the states'. */
    public double sum(int compartment, double[] states) {
        double sum = 0;
        for (int stage : stages[compartment]) sum += states[stage];
        return sum;
    }
}
