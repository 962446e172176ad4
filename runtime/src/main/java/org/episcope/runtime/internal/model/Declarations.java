package org.episcope.runtime.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.episcope.runtime.Configurable;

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

    /** Returns the {@code sd} of a compartment's initial estimate, for a model class. */
    public double startDeviation(int compartment) {
        double[] deviations = new double[owner.stateCount];
        owner.computeStartDeviations(owner.startingValues, deviations);
        return Math.sqrt(Arrays.stream(owner.view.stages(compartment))
                .mapToDouble(i -> deviations[i] * deviations[i])
                .sum());
    }

    /** Returns the compartments of each declared total. */
    public List<List<Integer>> totals() {
        return owner.layout.model.totals().stream()
                .map(members -> IntStream.range(0, owner.view.names.states().size())
                        .filter(i -> members.contains(owner.view.stages(i)[0]))
                        .boxed()
                        .toList())
                .toList();
    }

    /** Returns the priors, in the order of their parameters. */
    public Map<String, Prior> priors() {
        PriorLayout groups = owner.layout.model.priors();
        Map<String, Prior> priors = new LinkedHashMap<>();
        double[] centres = new double[owner.parameters.length];
        double[] scales = new double[centres.length];
        owner.computeDefaults(centres);
        owner.computePriorScales(scales);
        for (int i = 0; i < centres.length; i++) {
            Prior.Family family = groups.normal().contains(i)
                    ? Prior.Family.NORMAL
                    : groups.lognormal().contains(i)
                            ? Prior.Family.LOGNORMAL
                            : groups.beta().contains(i)
                                    ? Prior.Family.BETA
                                    : groups.uniform().contains(i) ? Prior.Family.UNIFORM : null;
            String name = owner.layout.parameters().get(i);
            if (family != null)
                priors.put(name, new Prior(family, centres[i], scales[i], owner.minimum(name), owner.maximum(name)));
        }
        return priors;
    }

    /** Returns the parameters that have a prior and have not been set explicitly. */
    public List<String> unestimated() {
        List<String> names = new ArrayList<>(priors().keySet());
        names.removeIf(name -> owner.isSet[owner.layout.parameters().indexOf(name)] != 0);
        return names;
    }
}
