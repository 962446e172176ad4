package org.episcope.runtime.internal.model;

import java.util.Arrays;
import org.episcope.runtime.Configurable;
import java.util.stream.IntStream;
import java.util.List;

/** What a generated class knows of its model's declarations beyond its public description. */
public final class Declarations {
    private final Parameters owner;

    /** Takes a generated model or observer. */
    public Declarations(Configurable owner) {
        this.owner = (Parameters) owner;
    }

    /** Returns whether a compartment holds the infection. */
    public boolean isInfected(int compartment) {
        int state = owner.view.stages(compartment)[0];
        return owner.layout.model.infectedGroups().stream().anyMatch(group -> group.contains(state));
    }

    /** Returns the {@code sd} of a compartment's first guess, for a model class. */
    public double startDeviation(int compartment) {
        double[] deviations = new double[owner.stateCount];
        owner.computeStartDeviations(owner.startingValues, deviations);
        return Math.sqrt(Arrays.stream(owner.view.stages(compartment)).mapToDouble(i -> deviations[i] * deviations[i]).sum());
    }

    /** Returns the compartments of each declared total. */
    public List<List<Integer>> totals() {
        return owner.layout.model.totals().stream()
                .map(members -> IntStream.range(0, owner.view.names.states().size()).filter(i -> members.contains(owner.view.stages(i)[0])).boxed().toList())
                .toList();
    }
}
