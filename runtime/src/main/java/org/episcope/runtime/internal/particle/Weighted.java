package org.episcope.runtime.internal.particle;

/** Statistics of weighted samples, and resampling. */
final class Weighted {
    private Weighted() {}

    /** Returns the weighted mean, which is exact if all values are equal. */
    static double mean(double[] values, double[] weights) {
        double first = Double.isFinite(values[0]) ? values[0] : 0;
        double sum = 0;
        double total = 0;
        for (int p = 0; p < values.length; p++) {
            if (weights[p] > 0) sum += weights[p] * (values[p] - first);
            total += weights[p];
        }
        return first + sum / total;
    }

    /** Returns Kish's effective sample size. */
    static double effective(double[] weights) {
        double sum = 0;
        double squares = 0;
        for (double weight : weights) {
            sum += weight;
            squares += weight * weight;
        }
        return sum * sum / squares;
    }

    /**
     * Returns the effective sample size for the mean of the values, allowing for the correlation among particles with
     * the same initial ancestor (Chan and Lai 2013). Such particles must be adjacent. Returns NaN if all values are
     * equal.
     */
    static double effectiveLineages(double[] values, double[] weights, double[] founders) {
        double mean = mean(values, weights);
        double total = 0;
        double squares = 0;
        double lineage = 0;
        double between = 0;
        for (int p = 0; p < values.length; p++) {
            total += weights[p];
            squares += weights[p] * (values[p] - mean) * (values[p] - mean);
            lineage += weights[p] * (values[p] - mean);
            if (p + 1 < values.length && founders[p + 1] == founders[p]) continue;
            between += lineage * lineage;
            lineage = 0;
        }
        return squares > 1e-18 * mean * mean * total ? squares * total / between : Double.NaN;
    }

    /** Returns the weighted quantile at a level between 0 and 1, by Hoare's quickselect. It reorders both arrays. */
    static double quantile(double[] values, double[] weights, double level) {
        double wanted = 0;
        for (int p = 0; p < values.length; p++) {
            if (Double.isNaN(values[p]) && weights[p] > 0) return Double.NaN;
            wanted += weights[p];
        }
        wanted *= Math.max(1e-9, Math.min(level, 1 - 1e-9));
        for (int from = 0, to = values.length; ; ) {
            double pivot = values[(from + to) >>> 1];
            int less = from;
            int more = to;
            double below = 0;
            double equal = 0;
            for (int p = from; p < more; ) {
                if (values[p] < pivot) {
                    below += weights[p];
                    swap(values, weights, p++, less++);
                } else if (values[p] > pivot) {
                    swap(values, weights, p, --more);
                } else {
                    equal += weights[p++];
                }
            }
            if (wanted <= below) {
                to = less;
            } else if (wanted <= below + equal || more == to) {
                return pivot;
            } else {
                wanted -= below + equal;
                from = more;
            }
        }
    }

    private static void swap(double[] values, double[] weights, int i, int j) {
        double value = values[i];
        double weight = weights[i];
        values[i] = values[j];
        weights[i] = weights[j];
        values[j] = value;
        weights[j] = weight;
    }

    /** Systematic resampling, given one uniform number. Equal weights leave each particle its own ancestor. */
    static void resample(double[] weights, double uniform, int[] ancestors) {
        int n = weights.length;
        double total = 0;
        for (int p = 0; p < n; p++) {
            total += weights[p];
            ancestors[p] = 0;
        }
        // Each particle marks where its offspring begin, and a running maximum fills the rest: no branch to mispredict.
        double scale = n / total;
        double reached = 0;
        for (int p = 0; p < n; p++) {
            int first = (int) (reached * scale + uniform);
            if (first < n) ancestors[first] = p;
            reached += weights[p];
        }
        for (int p = 1; p < n; p++) ancestors[p] = Math.max(ancestors[p], ancestors[p - 1]);
    }
}
