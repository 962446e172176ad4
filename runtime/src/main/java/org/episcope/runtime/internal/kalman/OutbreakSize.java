package org.episcope.runtime.internal.kalman;

import java.util.Arrays;
import org.episcope.runtime.internal.numerics.Dense;
import org.episcope.runtime.internal.numerics.Indices;
import org.episcope.runtime.internal.numerics.LogScale;
import org.episcope.runtime.internal.numerics.SparseMatrix;

/** What a filter does to the size of the outbreak as a whole, where its linear view of the infected falls short. */
final class OutbreakSize {
    /** The least mean and deviation of an infected compartment, as parts of the smallest amount that data can show. */
    private static final double LEAST_MEAN = 1e-4;

    private static final double LEAST_DEVIATION = 0.03;

    /** One row adds no more doubt than this to the logarithm or the logit of a parameter. */
    private static final double LARGEST_ADDED_DEVIATION = 0.4;

    /** Whether {@link #floorInfected} has ever acted, which widens the bands beyond the model's own noise. */
    boolean hasFlooredInfected;

    /** The variables that grow and shrink with the outbreak: infected compartments, delays, and counts of flows. */
    final boolean[] infected;

    /** Sets of variables whose sum the outbreak does not change, such as a closed population. */
    final int[][] conserved;

    private final AbstractKalmanFilter filter;
    private final Belief belief;
    private final SparseMatrix sensitivity;
    private final double[] x;
    private final int[] population;
    private final double[] direction;
    private final double[] rates;

    /** For each population, the smallest amount that this row's outputs can show; infinite if they show none. */
    private final double[] resolution;

    /** The populations in which this row has cases that no infected compartment could have given. */
    private final boolean[] needsInfection;

    OutbreakSize(AbstractKalmanFilter filter, SparseMatrix sensitivity) {
        this.filter = filter;
        this.sensitivity = sensitivity;
        belief = filter.belief;
        x = belief.moments;
        population = Indices.array(filter.filterLayout.people().populations());
        conserved = Indices.arrays(filter.filterLayout.people().conserved());
        infected = Indices.mask(filter.filterLayout.infected(), belief.size);
        direction = new double[belief.size];
        rates = new double[belief.size];
        resolution = new double[belief.size];
        needsInfection = new boolean[belief.size];
    }

    void beginRow() {
        Arrays.fill(resolution, Double.POSITIVE_INFINITY);
        Arrays.fill(needsInfection, false);
    }

    /** Notes the smallest change of an output that data can show, and whether its value is above a certain 0. */
    void noteOutput(int output, double smallestVisible, boolean isUnexplained) {
        for (int k = sensitivity.start[output]; k < sensitivity.start[output + 1]; k++) {
            int group = population[sensitivity.column[k]];
            double amount = smallestVisible / Math.abs(sensitivity.values[k]);
            if (amount < resolution[group]) resolution[group] = amount;
            needsInfection[group] |= isUnexplained;
        }
    }

    private boolean isShown(int output, int variable) {
        if (!infected[variable] || !belief.positive[variable]) return false;
        for (int k = sensitivity.start[output]; k < sensitivity.start[output + 1]; k++) {
            if (population[sensitivity.column[k]] == population[variable]) return true;
        }
        return false;
    }

    /** Returns whether an output shows any infected compartment. */
    boolean showsInfected(int output) {
        for (int i = 0; i < belief.states; i++) {
            if (isShown(output, i)) return true;
        }
        return false;
    }

    /** Returns the slowest rate at which the infected behind an output leave, with nobody left to infect. */
    double recoveryRate(int output, double time) {
        for (int i = 0; i < belief.size; i++) direction[i] = i < belief.states && !infected[i] ? 0 : x[i];
        SparseMatrix jacobian = filter.equations.linearize(time, direction, rates);
        double slowest = Double.POSITIVE_INFINITY;
        for (int i = 0; i < belief.states; i++) {
            for (int k = jacobian.start[i]; k < jacobian.start[i + 1] && isShown(output, i); k++) {
                if (jacobian.column[k] == i && jacobian.values[k] < 0) slowest = Math.min(slowest, -jacobian.values[k]);
            }
        }
        return slowest;
    }

    /**
     * Adds variance along the direction in which all infected compartments change by one factor. An importation or a
     * poor first guess is then put down to the number infected, where it would otherwise throw a rate far off.
     */
    void inflate(int output, double lacking) {
        for (int i = 0; i < belief.size; i++)
            direction[i] = isShown(output, i) && !isEmpty(i) ? LogScale.unit(x[i], belief.covariance.get(i, i)) : 0;
        balanceDirection();
        double effect = sensitivity.dot(output, direction);
        if (effect != 0) belief.covariance.addOuter(Math.min(lacking / (effect * effect), 1e12), direction);
    }

    /**
     * Adds variance along the direction in which the drifting parameters would have moved an output over the last step, and
     * returns how much the output's variance grew. That falls short where the output is nearly deaf to a parameter.
     */
    double inflateParameters(int output, double lacking, double time, double duration) {
        SparseMatrix jacobian = filter.equations.linearize(time, x, rates);
        Arrays.fill(direction, 0);
        for (int p = belief.states; p < belief.firstCounter; p++) {
            Arrays.fill(rates, 0);
            rates[p] = 1;
            for (int i = 0; i < belief.size; i++) {
                for (int k = jacobian.start[i]; k < jacobian.start[i + 1]; k++) {
                    if (jacobian.column[k] == p && i != p) rates[i] = duration * jacobian.values[k];
                }
            }
            Dense.add(direction, filter.equations.processVariance(p) * sensitivity.dot(output, rates), rates);
        }
        double effect = sensitivity.dot(output, direction);
        if (!(effect > 0)) return 0;
        double scale = lacking / effect / effect;
        for (int p = belief.states; p < belief.firstCounter; p++) {
            double most = LARGEST_ADDED_DEVIATION
                    * (belief.logistic[p] ? 1 : belief.positive[p] ? x[p] : Double.POSITIVE_INFINITY);
            if (direction[p] != 0) scale = Math.min(scale, most * most / (direction[p] * direction[p]));
        }
        belief.covariance.addOuter(scale, direction);
        return scale * effect * effect;
    }

    private boolean isEmpty(int variable) {
        return x[variable] == 0 && belief.covariance.get(variable, variable) == 0;
    }

    /** Returns the largest member, one that is not infected if there is any. */
    int largestOf(int[] members) {
        int largest = members[0];
        for (int i : members) {
            if (infected[i] == infected[largest] ? x[i] > x[largest] : infected[largest]) largest = i;
        }
        return largest;
    }

    /** Takes what {@link #direction} adds to each conserved sum from that sum's largest compartment. */
    private void balanceDirection() {
        for (int[] members : conserved) {
            int largest = largestOf(members);
            double sum = 0;
            for (int i : members) sum += direction[i];
            if (direction[largest] == 0) direction[largest] = -sum;
        }
    }

    /**
     * An infected compartment that dwindles would lose its variance too, and could never be seen to rise again. So each has
     * a floor under both. One that is empty beyond doubt stays so, unless the row has cases that need it.
     */
    void floorInfected() {
        for (int i = 0; i < belief.states; i++) {
            double visible = resolution[population[i]];
            if (!infected[i] || !belief.positive[i] || !(x[i] < visible && visible < belief.ceiling[i])) continue;
            if (isEmpty(i) && !needsInfection[population[i]]) continue;
            double lift = Math.max(0, LEAST_MEAN * visible - x[i]);
            double least = LEAST_DEVIATION * visible;
            double lacking = least * least - belief.covariance.get(i, i);
            if (lift == 0 && lacking <= 0) continue;
            hasFlooredInfected = true;
            Arrays.fill(direction, 0);
            direction[i] = 1;
            balanceDirection();
            for (int k = 0; k < belief.states; k++) x[k] += lift * direction[k];
            if (lacking > 0) belief.covariance.addOuter(lacking, direction);
        }
        belief.stateRanges.clamp(x);
    }
}
