package org.episcope.runtime.internal.kalman;

import java.util.Arrays;
import org.episcope.runtime.internal.model.Totals;
import org.jspecify.annotations.Nullable;

/** Keeps a filter's mean on the declared totals, and its covariance free of any doubt about them. */
final class KnownTotals {
    private final Totals totals;
    private final Belief belief;
    private final double[] x;
    private final double[] vector;

    KnownTotals(Totals totals, Belief belief) {
        this.totals = totals;
        this.belief = belief;
        x = belief.moments;
        vector = new double[belief.size];
    }

    /** Takes each total in as an exact measurement of the first guesses. */
    void condition() {
        for (int[] members : totals.members) {
            Arrays.fill(vector, 0);
            double variance = 0;
            for (int i : members) {
                for (int j = 0; j < belief.size; j++) vector[j] += belief.covariance.get(i, j);
            }
            for (int i : members) variance += vector[i];
            if (variance > 0) belief.covariance.addOuter(-1 / variance, vector);
        }
        enforce(null);
    }

    /** Makes the largest member of each total the rest of it. Where the others already exceed it, they are scaled down. */
    void enforce(@Nullable CorrectionListener listener) {
        for (int total = 0; total < totals.members.length; total++) {
            int[] members = totals.members[total];
            int largest = members[0];
            for (int i : members) largest = x[i] > x[largest] ? i : largest;
            double surplus = totals.surplus(total, x);
            if (surplus > x[largest] / 2 && totals.values[total] > 0) {
                for (int i : members) x[i] *= totals.values[total] / (totals.values[total] + surplus);
                surplus = totals.surplus(total, x);
            }
            x[largest] = belief.stateRanges.clamp(largest, x[largest] - surplus);
            Arrays.fill(vector, 0);
            for (int i : members) vector[i] = i == largest ? 0 : -1;
            belief.covariance.combine(largest, vector);
            if (listener != null) listener.combined(largest, vector);
        }
    }
}
