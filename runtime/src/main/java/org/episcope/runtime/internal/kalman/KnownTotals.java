package org.episcope.runtime.internal.kalman;

import org.episcope.runtime.internal.model.Totals;

/** Keeps a belief's mean on the declared totals, and its covariance free of any uncertainty about them. */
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

    /** Takes each total in as an exact measurement of the independent initial estimates. */
    void condition(Belief belief, double[] deviations) {
        for (int total = 0; total < totals.members.length; total++) {
            totals.shareSurplus(total, belief.moments, deviations, shares);
            project(belief, total);
        }
    }

    /**
     * Removes what rounding and the states' ranges have added to each total. Its uncertain members share that in
     * proportion to their sizes.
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

    /** Brings a point to each total, at the cost of its largest member. */
    void enforce(double[] point) {
        for (int total = 0; total < totals.members.length; total++) {
            int largest = totals.members[total][0];
            for (int i : totals.members[total]) largest = point[i] > point[largest] ? i : largest;
            point[largest] -= totals.surplus(total, point);
            double over = Math.min(0, point[largest]);
            point[largest] -= over;
            // The others alone can pass the total only when they are very uncertain, and then shrink together.
            for (int i : totals.members[total])
                point[i] *= over < 0 ? totals.values[total] / (totals.values[total] - over) : 1;
        }
    }

    /** Takes the error of a total from its members, by their {@link #shares}. */
    private void project(Belief belief, int total) {
        for (int i : totals.members[total]) weights[i] = -1;
        belief.shear(totals.members[total], shares, weights);
    }
}
