package org.episcope.runtime.internal.kalman;

import org.episcope.runtime.internal.numerics.Dense;
import org.episcope.runtime.internal.numerics.Maths;

/** One component of the {@link Mixture}: a belief, its weight, and the hypothesis under which it was last updated. */
final class Component {
    final Hypothesis hypothesis;
    final Belief belief;

    /** For each output, the probability under this component that its last value was a bad report. */
    final double[] lastWasBad;

    /** The logarithm of the weight, as the only entry of an array that can be rolled back. It is −∞ while unused. */
    final double[] logWeight = {Double.NEGATIVE_INFINITY};

    Component(Hypothesis hypothesis, Belief belief, int outputs) {
        this.hypothesis = hypothesis;
        this.belief = belief;
        lastWasBad = new double[outputs];
    }

    boolean isAlive() {
        return logWeight[0] > Double.NEGATIVE_INFINITY;
    }

    double weight() {
        return logWeight[0] == 0 ? 1 : Math.exp(logWeight[0]);
    }

    void drop() {
        logWeight[0] = Double.NEGATIVE_INFINITY;
    }

    void copy(Component from) {
        belief.copy(from.belief);
        System.arraycopy(from.lastWasBad, 0, lastWasBad, 0, lastWasBad.length);
        logWeight[0] = from.logWeight[0];
    }

    /**
     * Merges another component into this one by moment matching, drops it, and returns its share of the joint weight.
     */
    double absorb(Component other, LogCoordinates coordinates) {
        double joint = Maths.logSum(logWeight[0], other.logWeight[0]);
        double share = Math.exp(other.logWeight[0] - joint);
        if (share == 1) {
            copy(other);
        } else if (share > 0) {
            coordinates.merge(belief, other.belief, share);
            Dense.blend(lastWasBad, share, other.lastWasBad);
        }
        logWeight[0] = joint;
        other.drop();
        return share;
    }
}
