package org.episcope.runtime.internal.kalman;

import org.episcope.runtime.internal.numerics.Maths;

/**
 * The coordinates in which a belief is Gaussian. A positive variable is represented by its logarithm. A conserved sum
 * is represented by its value and the log-ratios of its members (Aitchison 1982), so that a known total stays known and
 * no single member has to absorb the remainder. A member with zero variance is left out of the ratios.
 *
 * <p>A step v from the mean m leads to the point x(v), where x<sub>i</sub> = c·m<sub>i</sub>·exp(v<sub>i</sub> /
 * m<sub>i</sub>), and the factor c rescales the members of a conserved sum to that sum's value. The covariance becomes
 * DPDᵀ, where D is the Jacobian of that map. D is a shear within each sum, followed by a scaling of each variable.
 */
final class LogCoordinates {
    /** No step multiplies a variable by more than the exponential of this, which keeps all products finite. */
    private static final double LARGEST_LOG_FACTOR = 25;

    /** Merging uses log(x + shift), since one mean may be 0. The shift includes this fraction of the larger mean. */
    private static final double MERGING_SHIFT = 1e-3;

    /** The point that was last computed, within the ranges. */
    final double[] point;

    /** How far each coordinate of that point would lie beyond its range, had it not been clamped. */
    final double[] excess;

    private final Variables variables;
    private final int size;

    /**
     * For each free variable, its mean plus the shift of its logarithm, and the factor by which the step multiplies
     * that.
     */
    private final double[] units;

    private final double[] factors;
    private final double[] shares;
    private final double[] weights;
    private final double[] shifts;
    private final double[] displacement;

    /** Which variables are free: positive and with nonzero variance. Only these enter the log-ratios of their sum. */
    private final boolean[] isFree;

    /** Whether the last step was a plain addition, whose Jacobian is the identity. */
    private boolean isStraight;

    LogCoordinates(Variables variables) {
        this.variables = variables;
        size = variables.size;
        point = new double[size];
        excess = new double[size];
        units = new double[size];
        factors = new double[size];
        shares = new double[size];
        weights = new double[size];
        shifts = new double[size];
        displacement = new double[size];
        isFree = new boolean[size];
    }

    /** Returns the largest change that a step makes in the logarithm of any positive variable. */
    double length(Belief belief, double[] step) {
        double longest = 0;
        for (int i = 0; i < size; i++) {
            if (variables.positive[i]) longest = Math.max(longest, Math.abs(step[i]) / belief.unit(i));
        }
        return longest;
    }

    /**
     * Computes the point that a step from a belief's mean leads to, and stores it in {@link #point}.
     *
     * @param curvature 1 to take the step in log coordinates, 0 to add it linearly, or a value between
     */
    void locate(Belief belief, double[] step, double curvature) {
        double[] mean = belief.moments;
        isStraight = curvature == 0;
        for (int i = 0; i < size; i++) {
            double change = step[i];
            factors[i] = 1;
            isFree[i] = variables.positive[i] && belief.variance(i) > 0;
            if (isFree[i] && !isStraight) {
                units[i] = belief.unit(i) / curvature;
                double growth = Maths.expm1(Maths.min(change / units[i], LARGEST_LOG_FACTOR));
                change = units[i] * growth;
                factors[i] += growth;
            }
            point[i] = mean[i] + change;
        }
        for (int k = 0; k < variables.conserved.length && !isStraight; k++)
            locateSum(variables.conserved[k], mean, step);
        clamp(mean);
    }

    /**
     * Rescales the members of a conserved sum at the new point. For a small step the sum changes by the sum of its
     * members' steps, as numbers of people do. For a step beyond about half of the sum it changes multiplicatively, and
     * so stays positive. A sum whose free members are all infected is not rescaled.
     */
    private void locateSum(int[] members, double[] mean, double[] step) {
        boolean hasReservoir = false;
        double unit = 0;
        double change = 0;
        double grown = 0;
        for (int i : members) {
            shares[i] = 0;
            weights[i] = 0;
            if (!isFree[i]) continue;
            hasReservoir |= !variables.infected[i];
            unit += units[i];
            change += step[i];
            grown += point[i] - mean[i];
        }
        if (!hasReservoir) return;
        double part = change / unit;
        double fading = 1 / (1 + 4 * part * part);
        double growth = Maths.expm1(Maths.min(part - fading * part * part / 2, LARGEST_LOG_FACTOR));
        double inverse = 1 / Maths.max(unit + grown, 1e-16 * unit);
        double scaling = Maths.max(-1, (unit * growth - grown) * inverse);
        double slope = (1 + growth) * (1 - part * fading * fading);
        double share = inverse / Maths.max(1 + scaling, 1e-16);
        for (int i : members) {
            if (!isFree[i]) continue;
            point[i] += scaling * units[i] * factors[i];
            factors[i] *= 1 + scaling;
            shares[i] = share * units[i];
            weights[i] = slope - factors[i];
        }
    }

    /** Returns the sum of the free members. */
    private double sum(int[] members, double[] values) {
        double sum = 0;
        for (int i : members) sum += isFree[i] ? values[i] : 0;
        return sum;
    }

    /** Returns the sum of the free members at the point, each with the shift of its logarithm. */
    private double shiftedSum(int[] members) {
        double sum = 0;
        for (int i : members) sum += isFree[i] ? units[i] * factors[i] : 0;
        return sum;
    }

    /**
     * Clamps the point to the variables' ranges. Whatever this adds to one member of a conserved sum is subtracted from
     * all its free members, in proportion to their sizes.
     */
    private void clamp(double[] mean) {
        boolean isRaised = false;
        for (int i = 0; i < size; i++) {
            double free = point[i];
            point[i] = variables.clamp(i, free);
            excess[i] = free - point[i];
            isRaised |= excess[i] < 0;
            // A variable that is clamped at its upper limit has grown by a smaller factor, and so has its standard
            // deviation.
            if (excess[i] > 0 && factors[i] > 1 && free > mean[i])
                factors[i] = 1 + (factors[i] - 1) * (point[i] - mean[i]) / (free - mean[i]);
        }
        for (int k = 0; k < variables.conserved.length && isRaised; k++) {
            int[] members = variables.conserved[k];
            double added = 0;
            for (int i : members) added -= isFree[i] ? Math.min(0, excess[i]) : 0;
            double part = added > 0 ? Math.min(1, added / Math.abs(sum(members, point))) : 0;
            for (int i : members) {
                double taken = isFree[i] ? point[i] - variables.clamp(i, (1 - part) * point[i]) : 0;
                point[i] -= taken;
                excess[i] += taken;
            }
        }
    }

    /**
     * Converts a gradient with respect to {@link #point} into one with respect to the step, by multiplying it by Dᵀ.
     */
    void pullBack(double[] gradient) {
        if (isStraight) return;
        for (int i = 0; i < size; i++) gradient[i] *= factors[i];
        for (int[] members : variables.conserved) {
            double shared = 0;
            for (int i : members) shared += shares[i] * gradient[i];
            for (int i : members) gradient[i] += shared * weights[i];
        }
    }

    /** Moves a belief's mean to {@link #point}, and transforms its covariance to DPDᵀ. */
    void move(Belief belief) {
        System.arraycopy(point, 0, belief.moments, 0, size);
        if (isStraight) return;
        for (int[] members : variables.conserved) belief.shear(members, shares, weights);
        belief.rescale(factors);
    }

    /**
     * Replaces a belief by the Gaussian that has the mean and the covariance of its mixture with another, in these
     * coordinates. The other belief is overwritten.
     *
     * @param share the other belief's fraction of the joint weight
     */
    void merge(Belief belief, Belief other, double share) {
        double[] first = belief.moments;
        double[] second = other.moments;
        isStraight = false;
        for (int i = 0; i < size; i++) {
            isFree[i] = variables.positive[i] && belief.variance(i) + other.variance(i) > 0;
            if (isFree[i]) {
                shifts[i] = Math.max(belief.unit(i) - first[i], other.unit(i) - second[i])
                        + MERGING_SHIFT * Math.max(Math.abs(first[i]), Math.abs(second[i]));
                units[i] = first[i] + shifts[i];
                double logRatio = Math.log((second[i] + shifts[i]) / units[i]);
                double growth = Maths.expm1(share * logRatio);
                factors[i] = 1 + growth;
                point[i] = first[i] + units[i] * growth;
                displacement[i] = units[i] * factors[i] * logRatio;
            } else {
                displacement[i] = second[i] - first[i];
                point[i] = first[i] + share * displacement[i];
            }
        }
        for (int[] members : variables.conserved) {
            double change = sum(members, second) - sum(members, first);
            double lacking = sum(members, first) + share * change - sum(members, point);
            double lackingApart = change - sum(members, displacement);
            double sum = shiftedSum(members);
            for (int i : members) {
                double own = isFree[i] ? units[i] * factors[i] / sum : 0;
                point[i] += own * lacking;
                displacement[i] += own * lackingApart;
            }
        }
        for (int i = 0; i < size; i++) point[i] = variables.clamp(i, point[i]);
        carry(belief);
        carry(other);
        if (belief.trace != null) belief.trace.merging(other, share, displacement);
        for (int k = size; k < first.length; k++) first[k] += share * (second[k] - first[k]);
        belief.covariance.addOuter(share * (1 - share), displacement);
    }

    /** Moves one of two merging beliefs to their common point. */
    private void carry(Belief belief) {
        for (int i = 0; i < size; i++) {
            units[i] = belief.moments[i] + shifts[i];
            factors[i] = isFree[i] ? (point[i] + shifts[i]) / units[i] : 1;
        }
        for (int[] members : variables.conserved) {
            double sum = shiftedSum(members);
            for (int i : members) {
                shares[i] = isFree[i] ? units[i] / sum : 0;
                weights[i] = 1 - factors[i];
            }
        }
        move(belief);
    }
}
