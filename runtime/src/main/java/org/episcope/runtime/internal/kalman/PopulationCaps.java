package org.episcope.runtime.internal.kalman;

import java.util.Arrays;
import org.episcope.runtime.internal.model.ClassLayout;
import org.episcope.runtime.internal.model.Totals;
import org.episcope.runtime.internal.numerics.Indices;
import org.episcope.runtime.internal.numerics.LogScale;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.numerics.SparseMatrix;
import org.episcope.runtime.internal.observer.PopulationLimits;

/** The most that each population can hold, and so the most that a band of one of its states or counts may reach. */
final class PopulationCaps implements PopulationLimits {
    private final AbstractKalmanFilter filter;
    private final ClassLayout names;
    private final Belief belief;
    private final int[] population;
    private final int[] compartments;

    /** The compartments of each population that has any. */
    private final int[][] members;

    private final boolean[] isCompartment;
    private final boolean[] isEntered;
    private final boolean[] isUnlimited;
    private final int[] counterSources;

    /** By population: its total at the start, the most that the first guesses allow, and the range that holds it whole. */
    private final double[] startTotal;

    private final double[] startMost;
    private final double[] wholeRange;

    private final double[] caps;
    private final double[] renewal;

    /** The largest weight in an output of the variables that share one limit, by the first of them. */
    private final double[] weights;

    private final boolean[] hasDefaultDoubt;

    PopulationCaps(AbstractKalmanFilter filter, ClassLayout names) {
        this.filter = filter;
        this.names = names;
        belief = filter.belief;
        PopulationLayout layout = filter.filterLayout.people();
        population = Indices.array(layout.populations());
        compartments = Indices.array(layout.compartments());
        members = Arrays.stream(compartments)
                .map(i -> population[i])
                .distinct()
                .mapToObj(p -> Arrays.stream(compartments)
                        .filter(i -> population[i] == p)
                        .toArray())
                .toArray(int[][]::new);
        isCompartment = Indices.mask(layout.compartments(), belief.size);
        isEntered = Indices.mask(layout.entered(), belief.size);
        isUnlimited = Indices.mask(layout.unlimited(), belief.size);
        counterSources = Indices.array(layout.counterSources());
        startTotal = new double[belief.size];
        startMost = new double[belief.size];
        wholeRange = new double[belief.size];
        caps = new double[belief.size];
        renewal = new double[belief.size];
        weights = new double[2 * belief.size];
        hasDefaultDoubt = new boolean[belief.states];
    }

    /** Takes the first guesses and the declared totals. */
    void readStart(double[] means, double[] deviations, Totals totals) {
        Arrays.fill(startTotal, 0);
        Arrays.fill(startMost, 0);
        Arrays.fill(wholeRange, Double.POSITIVE_INFINITY);
        for (int i : compartments) {
            hasDefaultDoubt[i] = means[i] > 0 && deviations[i] == means[i] / 2;
            startTotal[population[i]] += means[i];
            startMost[population[i]] +=
                    Math.min(belief.ceiling[i], LogScale.quantile(means[i], deviations[i], LogScale.Z));
        }
        for (int[] total : totals.members) {
            for (int i : total) {
                hasDefaultDoubt[i] = false;
                double most = Math.min(belief.ceiling[i], LogScale.quantile(means[i], deviations[i], LogScale.Z));
                if (isCompartment[i]) startMost[population[i]] -= most - means[i];
            }
        }
        // A range such as [0, N], on a compartment that begins with nearly everybody, says how many there are.
        Arrays.fill(caps, 0);
        for (int i : compartments) {
            if (Double.isFinite(belief.ceiling[i]))
                caps[population[i]] = Math.max(caps[population[i]], belief.ceiling[i]);
        }
        for (int p = 0; p < caps.length; p++) {
            if (caps[p] > 0 && caps[p] >= startTotal[p] * (1 - 1e-12)) wholeRange[p] = caps[p];
        }
    }

    /** Works the caps out for the present mean. The data may have shown more people than the first guesses allowed. */
    void refresh() {
        for (int[] own : members) {
            int p = population[own[0]];
            double present = 0;
            for (int i : own) present += belief.moments[i];
            double most = Maths.max(startTotal[p], present) + startMost[p] - startTotal[p];
            // Nothing says how far the inflow may be from its mean, so twice the expected is allowed.
            double allowed = !isEntered[p] ? most : Double.isFinite(wholeRange[p]) ? wholeRange[p] : 2 * most;
            caps[p] = Maths.max(present, Maths.min(allowed, wholeRange[p]));
        }
    }

    /** Returns the most that a state can hold. */
    double ofState(int state) {
        return isCompartment[state] && caps[population[state]] > 0 ? caps[population[state]] : Double.POSITIVE_INFINITY;
    }

    /**
     * Returns the most that an output's true value can be in the period just ended, were it linear: as if everybody were
     * in its states, or passed through its flows.
     */
    double ofOutput(int output, double mean, double time, double duration) {
        refresh();
        if (names.isCount(output)) {
            filter.computeRenewal(time, belief.moments, renewal);
            for (int[] own : members)
                caps[population[own[0]]] += 3 * duration * Maths.max(0, renewal[population[own[0]]]);
        }
        SparseMatrix sensitivity = filter.correction.sensitivity;
        double rest = mean;
        for (int k = sensitivity.start[output]; k < sensitivity.start[output + 1]; k++) {
            int i = sensitivity.column[k];
            if (i < belief.states || i >= belief.firstCounter) {
                rest -= sensitivity.values[k] * belief.moments[i];
            } else if (belief.covariance.get(i, i) > 0) {
                // A tracked factor, such as a reporting share, may be as large as its band allows.
                rest += Math.abs(sensitivity.values[k]) * LogScale.Z * belief.covariance.deviation(i);
                return rest + weighted(output, caps) * (mean > 0 ? Math.exp(rest / mean) : 1) + mean;
            }
        }
        return Math.max(0, rest) + weighted(output, caps);
    }

    /** Adds up limits by an output's weights. States of one population share a limit, and so do flows from one state. */
    private double weighted(int output, double[] limits) {
        SparseMatrix sensitivity = filter.correction.sensitivity;
        boolean isSingle = sensitivity.start[output + 1] - sensitivity.start[output] == 1;
        if (!isSingle) Arrays.fill(weights, 0);
        double sum = 0;
        for (int k = sensitivity.start[output]; k < sensitivity.start[output + 1]; k++) {
            int i = sensitivity.column[k];
            boolean isCounter = i >= belief.firstCounter;
            if (!isCounter && i >= belief.states) continue;
            int source = isCounter ? counterSources[i - belief.firstCounter] : i;
            if (source < 0 || !isCompartment[source] || (isCounter && isUnlimited[population[i]]))
                return Double.POSITIVE_INFINITY;
            int shared = isCounter ? belief.size + source : population[i];
            double more = sensitivity.values[k] - (isSingle ? 0 : weights[shared]);
            if (more > 0) {
                weights[shared] += more;
                sum += more * limits[population[i]];
            }
        }
        return sum;
    }

    /** Returns the most people that a report can name, if each person in it is counted once at most; else infinity. */
    double ofPeopleIn(int output) {
        SparseMatrix sensitivity = filter.correction.sensitivity;
        double least = Double.POSITIVE_INFINITY;
        for (int k = sensitivity.start[output]; k < sensitivity.start[output + 1]; k++) {
            int i = sensitivity.column[k];
            if (i >= belief.states && i < belief.firstCounter) continue;
            if (!(sensitivity.values[k] > 0 && sensitivity.values[k] <= 1)) return Double.POSITIVE_INFINITY;
            least = Math.min(least, sensitivity.values[k]);
        }
        return countsPeople(output) && least <= 1 ? weighted(output, caps) / least : Double.POSITIVE_INFINITY;
    }

    @Override
    public double mostCounted(int output) {
        if (!names.isCount(output)) return Double.POSITIVE_INFINITY;
        for (int p = 0; p < caps.length; p++) caps[p] = Math.min(startMost[p], wholeRange[p]);
        return weighted(output, caps);
    }

    @Override
    public double renewalRate(int output) {
        filter.computeRenewal(filter.time(), belief.moments, renewal);
        return weighted(output, renewal);
    }

    @Override
    public double noiseVariance(int output, double value) {
        double argument = filter.prediction[KalmanLayout.noiseArgument(output)];
        return switch (names.model.noises().get(output)) {
            case NONE -> 0;
            case NORMAL -> argument * argument;
            case LOGNORMAL -> argument * argument * value * value;
            case POISSON -> value;
            case NEGBIN -> value + value * value / argument;
            case BINOMIAL -> value - value * value / Math.max(argument, 1);
        };
    }

    @Override
    public boolean countsPeople(int output) {
        return MeasurementUpdate.isDiscrete(names.model.noises().get(output));
    }

    @Override
    public boolean hasDefaultDoubt(int compartment) {
        return hasDefaultDoubt[names.view.stages(compartment)[0]];
    }
}
