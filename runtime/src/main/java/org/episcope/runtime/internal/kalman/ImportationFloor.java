package org.episcope.runtime.internal.kalman;

import java.util.Arrays;
import org.episcope.runtime.internal.numerics.SparseMatrix;

/**
 * A lower limit on the infected compartments, which allows for imported infections. Without it, a compartment that
 * decays towards 0 would also lose its variance, and the filter could not follow a later rise. So its mean and its
 * standard deviation each have a floor, far below the smallest number that the data could detect. A compartment that is
 * known to be exactly 0 stays so until a flow or a sudden change fills it.
 */
final class ImportationFloor {
    /** The two floors, as fractions of the smallest number of infected that the row's values could detect. */
    private static final double LEAST_MEAN = 1e-4;

    private static final double LEAST_DEVIATION = 0.03;

    /**
     * The smallest detectable number grows by at most this factor from one row to the next, so that a day without
     * reports does not raise the floors sharply.
     */
    private static final double MOST_COARSENING = 4;

    /**
     * For each population, the smallest number of infected that recent rows could detect; infinite if there is none.
     */
    final double[] recent;

    /** Whether the floor has ever acted, which widens the intervals beyond the model's own noise. */
    boolean hasActed;

    private final Variables variables;
    private final Outputs outputs;
    private final double[] direction;

    /** For each population, the smallest number of infected that this row could detect; infinite if there is none. */
    private final double[] resolution;

    ImportationFloor(Variables variables, Outputs outputs) {
        this.variables = variables;
        this.outputs = outputs;
        direction = new double[variables.size];
        resolution = new double[variables.size];
        recent = new double[variables.size];
    }

    /** Initializes the smallest detectable number to the prior mean plus standard deviation of the infected states. */
    void reset(double[] means, double[] deviations) {
        Arrays.fill(recent, 0);
        for (int i = 0; i < variables.states; i++) {
            if (variables.isOutbreak(i)) recent[variables.population[i]] += means[i] + deviations[i];
        }
        for (int p = 0; p < recent.length; p++) recent[p] = recent[p] > 0 ? recent[p] : Double.POSITIVE_INFINITY;
    }

    void forget() {
        Arrays.fill(recent, Double.POSITIVE_INFINITY);
    }

    void endRow() {
        for (int p = 0; p < recent.length; p++) {
            if (resolution[p] == Double.POSITIVE_INFINITY) continue;
            if (recent[p] > 0) resolution[p] = Math.min(resolution[p], MOST_COARSENING * recent[p]);
            recent[p] = resolution[p];
        }
    }

    void beginRow() {
        Arrays.fill(resolution, Double.POSITIVE_INFINITY);
    }

    /** Lowers the current row's smallest detectable number according to the resolution of one value. */
    void note(Reading reading) {
        SparseMatrix sensitivity = outputs.sensitivity;
        for (int k = sensitivity.start[reading.output]; k < sensitivity.start[reading.output + 1]; k++) {
            int i = sensitivity.column[k];
            int population = variables.population[i];
            double amount = reading.resolution() / Math.abs(sensitivity.values[k]);
            if (variables.infected[i] && amount < resolution[population]) resolution[population] = amount;
        }
    }

    /** Raises the infected compartments of a belief to their floors. */
    void apply(Belief belief) {
        double[] mean = belief.moments;
        for (int i = 0; i < variables.states; i++) {
            double visible = resolution[variables.population[i]];
            if (!(mean[i] < visible && visible < variables.ceiling[i]) || !variables.isOutbreak(i)) continue;
            if (belief.isEmpty(i)) continue;
            double lift = Math.max(0, LEAST_MEAN * visible - mean[i]);
            double least = LEAST_DEVIATION * (visible - mean[i]);
            double lacking = Math.max(0, least * least - belief.variance(i));
            if (lift == 0 && lacking == 0) continue;
            hasActed = true;
            Arrays.fill(direction, 0);
            direction[i] = 1;
            variables.balance(direction, mean);
            for (int k = 0; k < variables.states; k++) mean[k] = variables.clamp(k, mean[k] + lift * direction[k]);
            belief.covariance.addOuter(lacking, direction);
        }
    }
}
