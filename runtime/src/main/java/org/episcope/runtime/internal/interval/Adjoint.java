package org.episcope.runtime.internal.interval;

import org.episcope.runtime.internal.numerics.Maths;

/**
 * Bounds a weighted sum of the variables at the end of a period by a weighted sum at its start, by integrating the
 * weights backwards in time. Let H(p) bound the rate at which the transfers increase p·x, per unit of each variable. If
 * the weights p satisfy −p′ ≥ H(p), then p·x never increases, since x is nonnegative.
 *
 * <p>H is convex, so a quadratic curve satisfies that inequality everywhere if it does at its three Bézier control
 * points. Each step checks those points, so the bound is free of integration error.
 */
final class Adjoint {
    /** The step length times the fastest rate. The bound's relative excess is about the square of this number. */
    private static final double STEP = 0.3;

    private static final int MOST_STEPS = 4000;
    private static final int MOST_RETRIES = 12;

    private final AbstractCountObserver observer;
    private final Pieces pieces;
    private final int[] steps;
    private final double[] slope;
    private final double[] middle;
    private final double[] endSlope;
    private final double[] next;
    private final double[] nextSlope;

    /** Takes the number of weights: one for each variable, and a constant. */
    Adjoint(AbstractCountObserver observer, Pieces pieces, int size) {
        this.observer = observer;
        this.pieces = pieces;
        steps = new int[pieces.least.length];
        slope = new double[size];
        middle = new double[size];
        endSlope = new double[size];
        next = new double[size];
        nextSlope = new double[size];
    }

    /** Chooses the number of steps in each piece, and returns false if the coefficients would need too many steps. */
    boolean plan() {
        double total = 0;
        for (int piece = 0; piece < pieces.count; piece++) {
            double wanted = Math.max(1, Math.ceil(pieces.length(piece) * fastestRate(piece) / STEP));
            total += wanted;
            steps[piece] = (int) wanted;
        }
        return total <= MOST_STEPS;
    }

    /** Estimates the fastest rate of the weights by power iteration on H. The result does not depend on the units. */
    private double fastestRate(int piece) {
        int variables = next.length - 1;
        for (int i = 0; i < variables; i++) next[i] = 1.5 + Math.cos(2.4 * i);
        double growth = 1;
        for (int power = 1; power <= 8; power++) {
            observer.computeAdjoint(next, pieces.least[piece], pieces.most[piece], slope);
            double norm = Maths.largest(slope, variables);
            if (norm == 0) return 0;
            for (int i = 0; i < variables; i++) next[i] = slope[i] / norm;
            if (power > 4) growth *= norm;
        }
        return Math.sqrt(Math.sqrt(growth));
    }

    /** Integrates the weights from the end of the period back to its start, and returns false if a step fails. */
    boolean carryBack(double[] weights) {
        for (int piece = pieces.count - 1; piece >= 0; piece--) {
            double[] least = pieces.least[piece];
            double[] most = pieces.most[piece];
            observer.computeAdjoint(weights, least, most, slope);
            int count = Maths.largest(slope, slope.length - 1) == 0 ? 1 : steps[piece];
            for (int step = 0; step < count; step++) {
                if (!step(weights, least, most, pieces.length(piece) / count / 2)) return false;
            }
        }
        return true;
    }

    private boolean step(double[] weights, double[] least, double[] most, double half) {
        for (int i = 0; i < weights.length; i++) middle[i] = weights[i] + half * slope[i];
        observer.computeAdjoint(middle, least, most, endSlope);
        for (int i = 0; i < weights.length; i++) endSlope[i] = 2 * endSlope[i] - slope[i];
        for (int retry = 0; retry < MOST_RETRIES; retry++) {
            for (int i = 0; i < weights.length; i++) next[i] = middle[i] + half * endSlope[i];
            observer.computeAdjoint(next, least, most, nextSlope);
            boolean holds = true;
            for (int i = 0; i < weights.length; i++) {
                double lacking = nextSlope[i] - endSlope[i];
                if (lacking <= 0) continue;
                endSlope[i] += (1.2 + retry) * lacking;
                // No rate depends on the constant term, so raising its slope needs no new check.
                holds &= i == weights.length - 1;
            }
            if (!holds) continue;
            int constant = weights.length - 1;
            next[constant] = middle[constant] + half * endSlope[constant];
            System.arraycopy(next, 0, weights, 0, weights.length);
            System.arraycopy(nextSlope, 0, slope, 0, weights.length);
            return true;
        }
        return false;
    }
}
