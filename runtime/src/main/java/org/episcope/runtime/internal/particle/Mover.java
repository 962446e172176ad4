package org.episcope.runtime.internal.particle;

import java.util.Arrays;
import java.util.List;
import org.episcope.runtime.Description;
import org.episcope.runtime.internal.numerics.Indices;
import org.episcope.runtime.internal.numerics.Maths;
import org.jspecify.annotations.Nullable;

/**
 * Advances a block of particles through one step or jump, a flow at a time. It first draws the exits of the people who
 * were in each compartment at the start of the step, and {@link SecondaryMoves} then adds the moves that follow from those.
 */
final class Mover {
    final ExitTables[] tables;

    /** Whether there is environmental noise. */
    boolean isNoisy;

    /**
     * Whether to correct the steps so that the mean growth rate is preserved. It is true unless the observer sets a
     * {@code step}.
     */
    boolean keepsMeans;

    final SecondaryMoves secondary;

    private final AbstractParticleFilter filter;
    private final InitialDistribution ranges;
    private final int flows;
    private final int[][] exits;
    private final int[] tableOf;
    private final int[][] jumps;
    private final boolean[] isShare;
    private final int[][] wandering;

    private final int[] sources;
    private final int[] levels;
    private final int firstDeviation;
    private final @Nullable ExactEvents events;

    Mover(
            AbstractParticleFilter filter,
            ParticleLayout layout,
            List<Description.Flow> allFlows,
            InitialDistribution ranges) {
        this.filter = filter;
        this.ranges = ranges;
        flows = allFlows.size();
        exits = Indices.arrays(layout.exits());
        tableOf = Indices.array(layout.tables());
        jumps = Indices.arrays(layout.jumps());
        isShare = Indices.mask(layout.shares(), flows);
        wandering = Indices.arrays(layout.wandering());
        levels = Indices.array(layout.passages().levels());
        firstDeviation = flows + layout.passages().levelCount();
        secondary = new SecondaryMoves(layout, allFlows, ranges.isWhole);
        sources = secondary.sources;
        events = layout.isSimulation() ? new ExactEvents(filter, layout, secondary) : null;
        int count = 0;
        for (int table : tableOf) count = Math.max(count, table + 1);
        tables = new ExitTables[count];
        for (int k = 0; k < count; k++) tables[k] = new ExitTables();
    }

    /** Takes one step that is centred on time t. */
    void step(double t, double step, int from, int to, double[][] variables, Worker worker) {
        if (events == null) {
            leap(t, step, true, from, to, variables, worker);
            return;
        }
        for (int p = from; p < to; p++) {
            double left = events.advance(t, step, p, variables, worker);
            if (left > 0) leap(t, left, left == step, p, p + 1, variables, worker);
        }
    }

    private void leap(double t, double step, boolean tablesFit, int from, int to, double[][] variables, Worker worker) {
        double[][] moves = filter.moves;
        Draws draws = worker.draws;
        filter.computeHazards(t, step, from, to, variables, moves, worker.workspace);
        secondary.setAsideReplacements(moves, from, to);
        for (int g = 0; g < exits.length; g++) {
            int[] group = exits[g];
            int source = sources[group[0]];
            int table = tablesFit ? tableOf[g] : -1;
            for (int f : group) {
                if (levels[f] > 0 || (levels[f] == 0 && isNoisy)) {
                    perturb(moves[f], moves[flows + levels[f]], keepsMeans && source >= 0, step, from, to, draws);
                    table = -1;
                }
                secondary.keepHazards(f, keepsMeans, moves, from, to);
            }
            double[] moved = moves[group[0]];
            if (source < 0) {
                enter(moved, step, from, to, worker);
            } else if (group.length == 2) {
                competeInPair(moves[group[0]], moves[group[1]], table, variables[source], step, from, to, draws);
            } else if (group.length > 2) {
                compete(group, table, variables[source], step, from, to, draws);
            } else if (table >= 0) {
                byTable(tables[table], variables[source], moved, from, to, draws);
            } else {
                byHazard(variables[source], moved, step, from, to, draws);
            }
        }
        secondary.follow(keepsMeans ? step : 0, variables, moves, from, to, draws);
        secondary.reverse(step, variables, moves, from, to, draws);
        filter.computeMoves(from, to, variables, moves, worker.workspace);
        for (int k = 0; k < wandering.length; k++) wander(k, variables, step, from, to, draws);
    }

    /**
     * Multiplies hazards by gamma white noise (Bretó et al. 2009), with the same variance as in the Kalman filter.
     * Noise of intensity s lowers the mean exit rate from h to log(1 + h s²) / s². If {@code makesUp} is true, the
     * hazard is raised to compensate.
     */
    private static void perturb(
            double[] hazards, double[] levels, boolean makesUp, double step, int from, int to, Draws draws) {
        boolean isShared = isSame(levels, from, to);
        for (int p = from; p < to && (makesUp || !isShared); p++) {
            if (!(hazards[p] > 0)) continue;
            double variance = levels[p] * levels[p];
            if (makesUp) hazards[p] *= 1 + hazards[p] * variance * (0.5 + hazards[p] * variance / 6);
            if (!isShared) hazards[p] *= draws.gamma(variance / step);
        }
        if (isShared) draws.scaleByGamma(levels[from] * levels[from] / step, hazards, from, to);
    }

    private static boolean isSame(double[] values, int from, int to) {
        for (int p = from + 1; p < to; p++) {
            if (values[p] != values[from]) return false;
        }
        return true;
    }

    /** Draws the Poisson count of an inflow. It uses a lookup table if many particles have the same rate. */
    private static void enter(double[] moved, double step, int from, int to, Worker worker) {
        double mean = moved[from] * step;
        if (to - from >= Worker.BLOCK / 4 && mean > 1 && mean < PoissonTable.LARGEST_MEAN && isSame(moved, from, to)) {
            worker.inflows.fill(mean, moved, from, to, worker.draws);
        } else {
            for (int p = from; p < to; p++) moved[p] = worker.draws.poisson(moved[p] * step);
        }
    }

    /**
     * Does what {@link #compete} does for the usual two exits, in two short loops that the processor overlaps better.
     */
    private void competeInPair(
            double[] first, double[] second, int table, double[] people, double step, int from, int to, Draws draws) {
        for (int p = from; p < to; p++) {
            double other = second[p] < 0 ? 0 : second[p];
            double both = (first[p] < 0 ? 0 : first[p]) + other;
            second[p] = other / both;
            first[p] = table < 0 ? draws.leaving(people[p], both * step) : tables[table].leaving(people[p], draws);
        }
        for (int p = from; p < to; p++) {
            second[p] = first[p] == 0 ? 0 : draws.binomial(first[p], second[p]);
            first[p] -= second[p];
        }
    }

    private static void byTable(ExitTables table, double[] people, double[] moved, int from, int to, Draws draws) {
        for (int p = from; p < to; p++) moved[p] = table.leaving(people[p], draws);
    }

    private static void byHazard(double[] people, double[] moved, double step, int from, int to, Draws draws) {
        for (int p = from; p < to; p++) moved[p] = draws.leaving(people[p], moved[p] * step);
    }

    private void compete(int[] group, int table, double[] people, double step, int from, int to, Draws draws) {
        double[][] moves = filter.moves;
        for (int p = from; p < to; p++) {
            double rest = 0;
            for (int f : group) rest += Math.max(0, moves[f][p]);
            double left = table < 0 ? draws.leaving(people[p], rest * step) : tables[table].leaving(people[p], draws);
            for (int f : group) {
                double hazard = Math.max(0, moves[f][p]);
                moves[f][p] = left == 0 || hazard >= rest * (1 - 1e-12) ? left : draws.binomial(left, hazard / rest);
                left -= moves[f][p];
                rest -= hazard;
            }
        }
    }

    /**
     * Adds diffusion or drift to one variable. A number of people changes by the difference of two Poisson counts,
     * which has the requested variance, and any other variable changes by a normal draw.
     */
    private void wander(int k, double[][] variables, double step, int from, int to, Draws draws) {
        int i = wandering[k][0];
        int partner = wandering[k][1];
        double[] values = variables[i];
        double[] deviations = filter.moves[firstDeviation + k];
        for (int p = from; p < to; p++) {
            double variance = deviations[p] * deviations[p] * step;
            if (variance == 0) continue;
            double change = ranges.isWhole[i] ? draws.poisson(variance / 2) : Math.sqrt(variance) * draws.normal();
            if (ranges.isWhole[i]) change -= draws.poisson(variance / 2);
            double most = partner < 0 ? ranges.highest[i] : values[p] + variables[partner][p] - ranges.lowest[partner];
            double next = Maths.clamp(values[p] + change, ranges.lowest[i], most);
            if (ranges.isWhole[i]) next = Math.floor(next);
            if (partner >= 0) variables[partner][p] -= next - values[p];
            values[p] = next;
        }
    }

    void jump(double t, int from, int to, double[][] variables, Worker worker) {
        double[][] moves = filter.moves;
        for (double[] column : moves) Arrays.fill(column, from, to, 0);
        filter.computeJumpAmounts(t, from, to, variables, moves, worker.workspace);
        for (int p = from; p < to; p++) {
            // Each rounding error is carried to the next flow, so that a whole number taken from several stages is
            // preserved.
            double carry = worker.draws.uniform();
            for (int[] group : jumps) {
                double left = sources[group[0]] < 0 ? Double.POSITIVE_INFINITY : variables[sources[group[0]]][p];
                double rest = left;
                for (int f : group) {
                    double amount = moves[f][p];
                    double taken = Math.floor(carry + amount);
                    if (isShare[f]) {
                        taken = amount == 0 ? 0 : worker.draws.binomial(left, amount / Math.max(amount, rest));
                    } else {
                        carry += amount - taken;
                    }
                    moves[f][p] = Math.min(left, taken);
                    left -= moves[f][p];
                    rest -= amount;
                }
            }
        }
        filter.computeMoves(from, to, variables, moves, worker.workspace);
    }
}
