package org.episcope.runtime.internal.interval;

import java.util.Arrays;
import org.episcope.runtime.internal.numerics.Indices;

/**
 * Bounds quantities at the end of a period by Lagrangian duality. The slack of each output's constraint is nonnegative,
 * so any multiple of it may be added to a quantity before the {@link Adjoint} bounds that quantity, and every choice of
 * multipliers gives a valid bound. The bound is convex in the multipliers, so a simple line search finds good ones.
 */
final class DualBounds {
    private static final double COARSEST = 4;
    private static final double FINEST = 1.08;

    /**
     * A relative safety margin. It also covers the numerical error of a simulation that is compared with the bounds.
     */
    private static final double MARGIN = 1e-9;

    private final Adjoint adjoint;
    private final RowConstraints row;
    private final int[] targets;
    private final int[][] sums;
    private final int states;
    private final int variables;
    private final double[] weights;
    private final double[] multiples;

    /** The best multipliers for each bound of each target in the previous cell, which is usually a neighbour. */
    private final double[][] last;

    private final Region start;

    DualBounds(Adjoint adjoint, RowConstraints row, CountLayout layout, int states, Region start) {
        this.adjoint = adjoint;
        this.row = row;
        this.states = states;
        this.start = start;
        targets = Indices.array(layout.targets());
        sums = Indices.arrays(layout.sums());
        variables = states + layout.counterOutputs().size();
        weights = new double[variables + 1];
        multiples = new double[row.low.length];
        last = new double[2 * targets.length][multiples.length];
    }

    void beginRow() {
        for (double[] best : last) Arrays.fill(best, 0);
    }

    /** Narrows the region at the end of the row, and returns whether any of it is left. */
    boolean narrow(Region end) {
        if (!adjoint.plan()) return true;
        for (int k = 0; k < targets.length; k++) {
            int target = targets[k];
            end.narrow(target, Double.NaN, most(target, 1, last[2 * k], end));
            end.narrow(target, -most(target, -1, last[2 * k + 1], end), Double.NaN);
            if (!row.constrain(end)) return false;
        }
        return true;
    }

    private double most(int target, int side, double[] before, Region end) {
        Arrays.fill(multiples, 0);
        double best = bound(target, side);
        // The data bound a counter directly, and no multiplier would improve on that.
        if (target >= states && target < variables) return best;
        double enough = side > 0 ? end.low[target] : -end.high[target];
        for (int j = 0; j < multiples.length; j++) {
            if (!row.isGiven(j) || best < enough) continue;
            double unit = Math.min(Math.abs(best), end.high[target] - end.low[target])
                    / (Math.abs(row.high[j]) + Math.abs(row.low[j]));
            best = search(target, side, j, before[j], unit > 0 && Double.isFinite(unit) ? unit : 1, best, enough);
            before[j] = multiples[j];
        }
        return best;
    }

    /**
     * Searches for the best multiplier of one output, stores it in {@link #multiples}, and returns its bound. A bound
     * below {@code enough} proves that the cell is empty, and ends the search.
     */
    private double search(int target, int side, int output, double first, double unit, double without, double enough) {
        double best = without;
        double at = 0;
        double factor = FINEST;
        for (int attempt = first == 0 ? 1 : 0; attempt < 3 && at == 0; attempt++) {
            multiples[output] = attempt == 0 ? first : (attempt == 1 ? 1e-3 : -1e-3) * unit;
            double bound = bound(target, side);
            if (bound < best) {
                best = bound;
                at = multiples[output];
                factor = attempt == 0 ? FINEST : COARSEST;
            }
        }
        // If a state has no upper bound at the start, as in a delay, only a large enough multiplier gives a finite
        // bound.
        for (double size = 1e-2; best == Double.POSITIVE_INFINITY && size < 1e7; size *= 10) {
            multiples[output] = size * unit;
            best = bound(target, side);
            at = best < Double.POSITIVE_INFINITY ? multiples[output] : 0;
            factor = COARSEST;
        }
        // A step that fails to improve the bound reverses the search, and two failures in a row shorten the step.
        for (int tries = 0, failures = 0, moves = 0; at != 0 && tries < 40 && !(best < enough); tries++) {
            multiples[output] = at * factor;
            double bound = bound(target, side);
            if (bound < best) {
                best = bound;
                at = multiples[output];
                failures = 1;
                if (++moves % 2 == 0 && Math.max(factor, 1 / factor) < COARSEST) {
                    factor *= factor;
                    failures = 0;
                }
            } else if (++failures < 2) {
                factor = 1 / factor;
            } else if (Math.max(factor, 1 / factor) > 1.03 * FINEST) {
                factor = Math.sqrt(factor);
                failures = 0;
                moves = 0;
            } else {
                break;
            }
        }
        multiples[output] = at;
        return best;
    }

    private double bound(int target, int side) {
        Arrays.fill(weights, 0);
        if (target < variables) {
            weights[target] = side;
        } else {
            for (int i : sums[target - variables]) weights[i] = side;
        }
        for (int j = 0; j < multiples.length; j++) {
            if (multiples[j] != 0) row.addRoom(j, multiples[j], weights);
        }
        double given = Math.abs(weights[variables]);
        if (!adjoint.carryBack(weights)) return Double.POSITIVE_INFINITY;
        double bound = weights[variables] + start.most(weights);
        bound += MARGIN * (Math.abs(bound) + given + Math.abs(weights[variables]));
        return Math.abs(bound) < Math.sqrt(Pieces.HUGE) ? bound : Double.POSITIVE_INFINITY;
    }
}
