package org.episcope.runtime.internal.interval;

/** The bounds that a row of data puts on the outputs' true values, and the outputs written as sums of terms. */
final class RowConstraints {
    final LinearTerms terms;

    /** Bounds on the terms' coefficients. */
    final double[] least;

    final double[] most;

    /** Bounds on each output's true value; NaN where it has no data. */
    final double[] low;

    final double[] high;

    RowConstraints(CountLayout layout, int outputs, int variables) {
        terms = new LinearTerms(layout.outputTerms(), outputs, variables);
        least = new double[layout.outputTerms().size()];
        most = new double[least.length];
        low = new double[outputs];
        high = new double[outputs];
    }

    /** Bounds a count's true value by allowing three Poisson standard deviations, and then a relative error. */
    void readCount(int output, double fewest, double greatest, double error) {
        low[output] =
                Math.max(0, fewest - 3 * Math.sqrt(Math.max(0, fewest))) / (1 + error) * (1 - 10 * Region.ROUNDING);
        high[output] = (1 + error) * (greatest + 3 * Math.sqrt(Math.max(0, greatest)) + 9) * (1 + 10 * Region.ROUNDING);
    }

    void readLevel(int output, double from, double to, double tolerance) {
        double error = tolerance + 10 * Region.ROUNDING;
        low[output] = from - error * Math.abs(from);
        high[output] = to + error * Math.abs(to);
    }

    boolean isGiven(int output) {
        return !Double.isNaN(high[output]);
    }

    /** Narrows a region to what the row allows, and returns whether any of it is left. */
    boolean constrain(Region region) {
        for (int j = 0; j < low.length; j++) {
            if (isGiven(j) && !terms.constrain(j, least, most, low[j], high[j], region)) return false;
        }
        region.reconcile();
        return !region.isEmpty();
    }

    /**
     * Adds a multiple of an output's slack to a weighted sum. The slack is measured from the upper bound if the
     * multiple is positive, and from the lower bound otherwise. The added term is nonnegative for every state
     * consistent with the data.
     */
    void addRoom(int output, double multiple, double[] weights) {
        double[] coefficients = multiple > 0 ? least : most;
        for (int k = terms.start[output]; k < terms.start[output + 1]; k++)
            weights[terms.variable[k]] -= multiple * coefficients[k];
        weights[weights.length - 1] += multiple * (multiple > 0 ? high[output] : low[output]);
    }
}
