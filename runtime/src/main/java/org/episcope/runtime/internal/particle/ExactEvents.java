package org.episcope.runtime.internal.particle;

import java.util.Arrays;
import org.episcope.runtime.internal.numerics.Indices;

/**
 * Simulates one particle through a step, event by event (Gillespie 1977). The rates are recomputed after each event,
 * with the time fixed at the middle of the step.
 */
final class ExactEvents {
    /** If more events than this are expected in a step, drawing them together (tau-leaping) is as good, and quicker. */
    private static final double FEW = 16;

    private final AbstractParticleFilter filter;
    private final SecondaryMoves secondary;
    private final int[] drawn;

    /** The rate of each drawn flow, which is negative if it runs backwards. */
    private final double[] rates;

    ExactEvents(AbstractParticleFilter filter, ParticleLayout layout, SecondaryMoves secondary) {
        this.filter = filter;
        this.secondary = secondary;
        drawn = Arrays.stream(Indices.arrays(layout.exits()))
                .flatMapToInt(Arrays::stream)
                .toArray();
        rates = new double[drawn.length];
    }

    /**
     * Simulates the step, and returns the time that remains if it stopped early because the events were too frequent.
     */
    double advance(double middle, double step, int p, double[][] variables, Worker worker) {
        double[][] moves = filter.moves;
        double left = step;
        for (int events = 0; left > 0; events++) {
            double total = readRates(middle, p, variables, worker);
            if (!(total * step <= (events == 0 ? FEW : 100 * FEW))) return left;
            double wait = total > 0 ? -Math.log(1 - worker.draws.uniform()) / total : left;
            filter.computeHazards(middle, Math.min(wait, left), p, p + 1, variables, moves, worker.workspace);
            secondary.setAsideReplacements(moves, p, p + 1);
            for (int f : drawn) moves[f][p] = 0;
            if (wait < left) {
                int k = choose(worker.draws.uniform() * total);
                moves[drawn[k]][p] = Math.signum(rates[k]);
                secondary.follow(0, variables, moves, p, p + 1, worker.draws);
            }
            filter.computeMoves(p, p + 1, variables, moves, worker.workspace);
            left -= wait;
        }
        return 0;
    }

    private double readRates(double time, int p, double[][] variables, Worker worker) {
        filter.computeHazards(time, 0, p, p + 1, variables, filter.moves, worker.workspace);
        double total = 0;
        for (int k = 0; k < drawn.length; k++) {
            rates[k] = secondary.rate(drawn[k], filter.moves[drawn[k]][p], variables, p);
            if (rates[k] < 0 && !secondary.canReverse(drawn[k], variables, p)) rates[k] = 0;
            total += Math.abs(rates[k]);
        }
        return total;
    }

    private int choose(double place) {
        int chosen = 0;
        double below = 0;
        for (int k = 0; k < rates.length && below <= place; k++) {
            if (rates[k] != 0) chosen = k;
            below += Math.abs(rates[k]);
        }
        return chosen;
    }
}
