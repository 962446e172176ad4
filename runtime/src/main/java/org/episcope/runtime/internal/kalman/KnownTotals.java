package org.episcope.runtime.internal.kalman;

import org.episcope.runtime.internal.model.Totals;

/** Keeps a belief consistent with the declared totals: its mean satisfies them, and each total has zero variance. */
final class KnownTotals {
    private final Totals totals;
    private final Variables variables;
    private final double[] shares;
    private final double[] weights;

    KnownTotals(Totals totals, Variables variables) {
        this.totals = totals;
        this.variables = variables;
        shares = new double[variables.size];
        weights = new double[variables.size];
    }

    /** Conditions the independent initial estimates on each total, as if it were an exact measurement. */
    void condition(Belief belief, double[] deviations) {
        for (int total = 0; total < totals.members.length; total++) {
            totals.shareSurplus(total, belief.moments, deviations, shares);
            project(belief, total);
        }
    }

    /**
     * Removes the error that rounding and clamping to the states' ranges have added to each total. The members with
     * nonzero variance share the correction in proportion to their sizes.
     */
    void enforce(Belief belief) {
        for (int total = 0; total < totals.members.length; total++) {
            double sum = 0;
            for (int i : totals.members[total]) {
                shares[i] = belief.variance(i) > 0 ? Math.abs(belief.moments[i]) : 0;
                sum += shares[i];
            }
            if (!(sum > 0)) continue;
            double surplus = totals.surplus(total, belief.moments);
            for (int i : totals.members[total]) {
                shares[i] /= sum;
                belief.moments[i] = variables.clamp(i, belief.moments[i] - shares[i] * surplus);
            }
            project(belief, total);
        }
    }

    /** Makes a point satisfy each total by adjusting the total's largest member. */
    void enforce(double[] point) {
        for (int total = 0; total < totals.members.length; total++) {
            int largest = totals.members[total][0];
            for (int i : totals.members[total]) largest = point[i] > point[largest] ? i : largest;
            point[largest] -= totals.surplus(total, point);
            double over = Math.min(0, point[largest]);
            point[largest] -= over;
            // If the other members alone exceed the total, which needs a very large variance, scale them down together.
            for (int i : totals.members[total])
                point[i] *= over < 0 ? totals.values[total] / (totals.values[total] - over) : 1;
        }
    }

    /** Removes a total's variance, by subtracting its error from its members in proportion to their {@link #shares}. */
    private void project(Belief belief, int total) {
        for (int i : totals.members[total]) weights[i] = -1;
        belief.shear(totals.members[total], shares, weights);
    }
}
