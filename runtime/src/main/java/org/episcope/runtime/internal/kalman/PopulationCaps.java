package org.episcope.runtime.internal.kalman;

import java.util.Arrays;
import org.episcope.runtime.internal.model.ClassLayout;
import org.episcope.runtime.internal.model.Totals;
import org.episcope.runtime.internal.numerics.Indices;
import org.episcope.runtime.internal.numerics.LogScale;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.numerics.SparseMatrix;

/** Upper limits on the size of each population, which cap the intervals of its states and of its counts. */
final class PopulationCaps {
    private final Kernels kernels;
    private final SparseMatrix sensitivity;
    private final ClassLayout names;
    private final Variables variables;
    private final int[] population;
    private final int[] compartments;

    /** The compartments of each population that has any. */
    private final int[][] members;

    private final boolean[] isCompartment;
    private final boolean[] isEntered;
    private final boolean[] isUnlimited;
    private final int[] counterSources;

    /**
     * For each population: its initial total, the upper limit that the initial estimates put on that total, and the
     * largest declared upper limit of a compartment if that is enough to hold the whole population.
     */
    private final double[] startTotal;

    private final double[] startMost;
    private final double[] wholeRange;

    private final double[] caps;
    private final double[] renewal;
    private final double[] backgrounds;

    /**
     * Scratch space for {@link #weighted}: an output's largest coefficient among the variables that share each limit.
     */
    private final double[] weights;

    private final boolean[] hasDefaultDeviation;

    PopulationCaps(
            ClassLayout names,
            PopulationLayout layout,
            Variables variables,
            Kernels kernels,
            SparseMatrix sensitivity) {
        this.names = names;
        this.variables = variables;
        this.kernels = kernels;
        this.sensitivity = sensitivity;
        population = variables.population;
        compartments = Indices.array(layout.compartments());
        members = Arrays.stream(compartments)
                .map(i -> population[i])
                .distinct()
                .mapToObj(p -> Arrays.stream(compartments)
                        .filter(i -> population[i] == p)
                        .toArray())
                .toArray(int[][]::new);
        isCompartment = Indices.mask(layout.compartments(), variables.size);
        isEntered = Indices.mask(layout.entered(), variables.size);
        isUnlimited = Indices.mask(layout.unlimited(), variables.size);
        counterSources = Indices.array(layout.counterSources());
        startTotal = new double[variables.size];
        startMost = new double[variables.size];
        wholeRange = new double[variables.size];
        caps = new double[variables.size];
        renewal = new double[variables.size];
        backgrounds = new double[names.outputs().size()];
        weights = new double[2 * variables.size];
        hasDefaultDeviation = new boolean[variables.states];
    }

    /** Takes the initial estimates and the declared totals. */
    void readStart(double[] means, double[] deviations, Totals totals) {
        Arrays.fill(startTotal, 0);
        Arrays.fill(startMost, 0);
        Arrays.fill(wholeRange, Double.POSITIVE_INFINITY);
        for (int i : compartments) {
            hasDefaultDeviation[i] = means[i] > 0 && deviations[i] == means[i] / 2;
            startTotal[population[i]] += means[i];
            startMost[population[i]] +=
                    Math.min(variables.ceiling[i], LogScale.quantile(means[i], deviations[i], LogScale.Z));
        }
        for (int[] total : totals.members) {
            for (int i : total) {
                hasDefaultDeviation[i] = false;
                double most = Math.min(variables.ceiling[i], LogScale.quantile(means[i], deviations[i], LogScale.Z));
                if (isCompartment[i]) startMost[population[i]] -= most - means[i];
            }
        }
        // If a compartment's range, such as [0, N], can hold the whole initial population, take N as the population's
        // size.
        Arrays.fill(caps, 0);
        for (int i : compartments) {
            if (Double.isFinite(variables.ceiling[i]))
                caps[population[i]] = Math.max(caps[population[i]], variables.ceiling[i]);
        }
        for (int p = 0; p < caps.length; p++) {
            if (caps[p] > 0 && caps[p] >= startTotal[p] * (1 - 1e-12)) wholeRange[p] = caps[p];
        }
    }

    /** Recomputes the caps for the states. Each is the largest over the components of the mixture. */
    void refresh(Mixture mixture) {
        Arrays.fill(caps, 0);
        for (Component component : mixture.components) {
            if (!component.isAlive()) continue;
            for (int[] own : members)
                caps[population[own[0]]] = Maths.max(caps[population[own[0]]], cap(own, component.belief.moments));
        }
    }

    /**
     * Returns one population's cap at a mean. The cap rises if the data imply more people than the initial estimates.
     */
    private double cap(int[] own, double[] mean) {
        int p = population[own[0]];
        double present = 0;
        for (int i : own) present += mean[i];
        double most = Maths.max(startTotal[p], present) + startMost[p] - startTotal[p];
        // The uncertainty of an inflow is unknown, so an open population without a declared limit may reach twice its
        // estimate.
        double allowed = !isEntered[p] ? most : Double.isFinite(wholeRange[p]) ? wholeRange[p] : 2 * most;
        return Maths.max(present, Maths.min(allowed, wholeRange[p]));
    }

    /** Returns the most that a state can hold. */
    double ofState(int state) {
        return isCompartment[state] && caps[population[state]] > 0 ? caps[population[state]] : Double.POSITIVE_INFINITY;
    }

    /**
     * Returns an upper limit on an output's true value in the period just ended. It linearizes the output, and supposes
     * that the whole population is in the output's states or passes through its flows.
     */
    double ofOutput(Belief belief, int output, double mean, double time, double duration) {
        for (int[] own : members) caps[population[own[0]]] = cap(own, belief.moments);
        if (names.isCount(output)) {
            kernels.renewal(time, belief.moments, renewal);
            for (int[] own : members)
                caps[population[own[0]]] += 3 * duration * Maths.max(0, renewal[population[own[0]]]);
        }
        backgrounds[output] = mean - counted(belief, output);
        double rest = mean;
        double reach = 0;
        for (int k = sensitivity.start[output]; k < sensitivity.start[output + 1]; k++) {
            int i = sensitivity.column[k];
            if (i < variables.states || i >= variables.firstCounter) {
                rest -= sensitivity.values[k] * belief.moments[i];
            } else {
                reach += Math.abs(sensitivity.values[k]) * LogScale.Z * belief.covariance.deviation(i);
            }
        }
        // Each tracked parameter, such as a reporting share or a background, may be as large as its interval allows.
        return Math.max(0, rest)
                + reach
                + weighted(output, caps) * (reach > 0 && mean > 0 ? Math.exp(reach / mean) : 1);
    }

    private double counted(Belief belief, int output) {
        double sum = 0;
        for (int k = sensitivity.start[output]; k < sensitivity.start[output + 1]; k++) {
            int i = sensitivity.column[k];
            if (i >= variables.firstCounter) sum += sensitivity.values[k] * belief.moments[i];
        }
        return sum;
    }

    /**
     * Returns the part of an output's last prediction that did not come from counted flows, such as a background rate.
     */
    double background(int output) {
        return backgrounds[output];
    }

    /**
     * Returns the sum of the populations' limits, weighted by an output's coefficients. The states of one population
     * share a limit, as do the flows out of one state, so only their largest coefficient counts.
     */
    private double weighted(int output, double[] limits) {
        boolean isSingle = sensitivity.start[output + 1] - sensitivity.start[output] == 1;
        if (!isSingle) Arrays.fill(weights, 0);
        double sum = 0;
        for (int k = sensitivity.start[output]; k < sensitivity.start[output + 1]; k++) {
            int i = sensitivity.column[k];
            boolean isCounter = i >= variables.firstCounter;
            if (!isCounter && i >= variables.states) continue;
            int source = isCounter ? counterSources[i - variables.firstCounter] : i;
            if (source < 0 || !isCompartment[source] || (isCounter && isUnlimited[population[i]]))
                return Double.POSITIVE_INFINITY;
            int shared = isCounter ? variables.size + source : population[i];
            double more = sensitivity.values[k] - (isSingle ? 0 : weights[shared]);
            if (more > 0) {
                weights[shared] += more;
                sum += more * limits[population[i]];
            }
        }
        return sum;
    }

    /** Returns the most people that a report can contain, or infinity unless it counts each person at most once. */
    double ofPeopleIn(int output) {
        double least = Double.POSITIVE_INFINITY;
        for (int k = sensitivity.start[output]; k < sensitivity.start[output + 1]; k++) {
            int i = sensitivity.column[k];
            if (i >= variables.states && i < variables.firstCounter) continue;
            if (!(sensitivity.values[k] > 0 && sensitivity.values[k] <= 1)) return Double.POSITIVE_INFINITY;
            least = Math.min(least, sensitivity.values[k]);
        }
        return Reading.isDiscrete(names.model.noises().get(output)) && least <= 1
                ? weighted(output, caps) / least
                : Double.POSITIVE_INFINITY;
    }

    /** Returns the largest cumulative count that the initial population can produce, or infinity. */
    double mostCounted(int output) {
        if (!names.isCount(output)) return Double.POSITIVE_INFINITY;
        for (int p = 0; p < caps.length; p++) caps[p] = Math.min(startMost[p], wholeRange[p]);
        return weighted(output, caps);
    }

    /** Returns the rate at which {@link #mostCounted} rises under a belief, through births and loss of immunity. */
    double renewalRate(Belief belief, int output, double time) {
        kernels.renewal(time, belief.moments, renewal);
        return weighted(output, renewal);
    }

    /** Returns whether a state's initial estimate has the default standard deviation, which no total limits. */
    boolean hasDefaultDeviation(int state) {
        return hasDefaultDeviation[state];
    }
}
