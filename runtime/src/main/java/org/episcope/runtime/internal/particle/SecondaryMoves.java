package org.episcope.runtime.internal.particle;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.episcope.runtime.Description;
import org.episcope.runtime.internal.numerics.Indices;

/**
 * The secondary moves of a step, which follow from the exits that were drawn first. People who arrive in a compartment
 * may leave it within the same step, people who leave a declared total are replaced, and a flow with a negative rate
 * moves people backwards.
 *
 * <p>This class uses extra columns after the layout's moves. They hold each flow's hazard, the arrivals in each
 * compartment with exits, and the <em>debt</em> of each exchange: the number who have left a total and are still to be
 * replaced.
 */
final class SecondaryMoves {
    /** The compartment of people that each flow leaves and enters, or -1. */
    final int[] sources;

    private final int[] targets;
    private final int[][] exits;
    private final int[] reversible;
    private final boolean[] isReversible;
    private final boolean[] isProportional;
    private final int[][] leaving;
    private final int[][] replacing;

    /** For each flow, the columns of arrivals and of debts that its people add to. */
    private final int[][] feeds;

    /** The flows into and out of each state. */
    private final int[][] into;

    private final int[][] outOf;
    private final int firstHazard;
    private final int firstArrival;
    private final int firstDebt;

    SecondaryMoves(ParticleLayout layout, List<Description.Flow> flows, boolean[] isWhole) {
        PassageLayout own = layout.passages();
        sources = flows.stream()
                .mapToInt(flow -> flow.source() >= 0 && isWhole[flow.source()] ? flow.source() : -1)
                .toArray();
        targets = flows.stream()
                .mapToInt(flow -> flow.target() >= 0 && isWhole[flow.target()] ? flow.target() : -1)
                .toArray();
        exits = Indices.arrays(layout.exits());
        reversible = Indices.array(own.reversible());
        isReversible = Indices.mask(own.reversible(), sources.length);
        isProportional = Indices.mask(own.proportional(), sources.length);
        leaving = Indices.arrays(own.leaving());
        replacing = Indices.arrays(own.replacing());
        firstHazard = layout.moves();
        firstArrival = firstHazard + sources.length;
        firstDebt = firstArrival + exits.length;
        int[] groupOf = new int[isWhole.length];
        Arrays.fill(groupOf, -1);
        for (int g = 0; g < exits.length; g++) {
            if (sources[exits[g][0]] >= 0) groupOf[sources[exits[g][0]]] = g;
        }
        List<List<Integer>> fed = lists(sources.length);
        List<List<Integer>> entering = lists(isWhole.length);
        List<List<Integer>> exiting = lists(isWhole.length);
        for (int f = 0; f < sources.length; f++) {
            int mover = own.echoed().get(f) < 0 ? f : own.echoed().get(f);
            if (sources[f] == targets[f]) continue;
            if (sources[f] >= 0) exiting.get(sources[f]).add(f);
            if (targets[f] >= 0) entering.get(targets[f]).add(mover);
            if (targets[f] >= 0 && groupOf[targets[f]] >= 0) fed.get(mover).add(firstArrival + groupOf[targets[f]]);
        }
        for (int e = 0; e < leaving.length; e++) {
            for (int f : leaving[e]) fed.get(f).add(firstDebt + e);
        }
        feeds = Indices.arrays(fed);
        into = Indices.arrays(entering);
        outOf = Indices.arrays(exiting);
    }

    private static List<List<Integer>> lists(int count) {
        List<List<Integer>> lists = new ArrayList<>();
        while (lists.size() < count) lists.add(new ArrayList<>());
        return lists;
    }

    /** Returns how many columns of moves there must be. */
    int columns() {
        return firstDebt + leaving.length;
    }

    /** Saves a flow's hazards, if they will be needed later, before the drawn counts overwrite them. */
    void keepHazards(int flow, boolean arrivalsMove, double[][] moves, int from, int to) {
        if (arrivalsMove || isReversible[flow])
            System.arraycopy(moves[flow], from, moves[firstHazard + flow], from, to - from);
    }

    /** Returns a flow's rate, given its hazard. */
    double rate(int flow, double hazard, double[][] variables, int p) {
        if (sources[flow] < 0) return hazard;
        double people = variables[sources[flow]][p];
        if (hazard >= 0 || isProportional[flow]) return people == 0 ? 0 : hazard * people;
        return hazard * Math.max(1, people);
    }

    /** Returns whether a flow has anybody to move backwards. */
    boolean canReverse(int flow, double[][] variables, int p) {
        return targets[flow] < 0 || variables[targets[flow]][p] > 0;
    }

    /**
     * Saves the hazards of the replacing flows and sets their moves to 0, since these flows are not drawn
     * independently.
     */
    void setAsideReplacements(double[][] moves, int from, int to) {
        for (int[] group : replacing) {
            for (int f : group) {
                keepHazards(f, true, moves, from, to);
                Arrays.fill(moves[f], from, to, 0);
            }
        }
    }

    /**
     * Adds the moves that follow from the drawn ones.
     *
     * @param exposure the length of the step, or 0 if people who arrive cannot leave again until the next step
     */
    void follow(double exposure, double[][] variables, double[][] moves, int from, int to, Draws draws) {
        if (exposure == 0 && leaving.length == 0) return;
        for (int column = firstArrival; column < columns(); column++) Arrays.fill(moves[column], from, to, 0);
        for (int[] group : exits) {
            for (int f : group) {
                for (int column : feeds[f]) {
                    for (int p = from; p < to; p++) moves[column][p] += moves[f][p];
                }
            }
        }
        for (boolean moved = true; moved; ) {
            moved = false;
            for (int e = 0; e < leaving.length; e++) {
                for (int p = from; p < to; p++) replace(e, variables, moves, p, draws);
            }
            for (int g = 0; exposure > 0 && g < exits.length; g++)
                moved |= passOn(g, exposure, variables, moves, from, to, draws);
        }
    }

    /**
     * Moves on some of those who arrived during the step, and returns whether anybody moved. With x = hazard × step, a
     * person who arrives at a uniformly distributed time leaves again with probability 1 − (1 − exp(−x)) / x.
     */
    private boolean passOn(int g, double step, double[][] variables, double[][] moves, int from, int to, Draws draws) {
        int[] group = exits[g];
        double[] arrivals = moves[firstArrival + g];
        boolean moved = false;
        for (int p = from; p < to; p++) {
            if (!(arrivals[p] > 0)) continue;
            double rest = 0;
            for (int f : group) rest += Math.max(0, moves[firstHazard + f][p]);
            double x = Math.min(rest * step, 1e3);
            double chance = x < 0.25 ? x * (0.5 - x * (1.0 / 6 - x * (1.0 / 24 - x / 120))) : 1 + Draws.expm1(-x) / x;
            double left = draws.binomial(arrivals[p], chance);
            arrivals[p] = 0;
            if (left > 0 && leaving.length > 0) left = Math.min(left, held(sources[group[0]], variables, moves, p));
            for (int k = 0; k < group.length && left > 0; k++) {
                double hazard = Math.max(0, moves[firstHazard + group[k]][p]);
                double taken = hazard >= rest * (1 - 1e-12) ? left : draws.binomial(left, hazard / rest);
                add(group[k], taken, moves, p);
                moved = true;
                left -= taken;
                rest -= hazard;
            }
        }
        return moved;
    }

    /**
     * Replaces those who left a total, dividing them among the replacing flows in proportion to their rates. Departures
     * that cannot be replaced are cancelled.
     */
    private void replace(int exchange, double[][] variables, double[][] moves, int p, Draws draws) {
        double owed = moves[firstDebt + exchange][p];
        if (!(owed > 0)) return;
        double rest = 0;
        for (int f : replacing[exchange]) rest += Math.max(0, rate(f, moves[firstHazard + f][p], variables, p));
        for (int round = 0; round < 2; round++) {
            for (int f : replacing[exchange]) {
                double rate = Math.max(0, rate(f, moves[firstHazard + f][p], variables, p));
                if (!(rate > 0 && owed > 0)) continue;
                double wanted = round > 0 || rate >= rest * (1 - 1e-12) ? owed : draws.binomial(owed, rate / rest);
                double taken = Math.min(wanted, held(sources[f], variables, moves, p));
                add(f, taken, moves, p);
                owed -= taken;
                rest -= rate;
            }
        }
        for (int f : leaving[exchange]) {
            double kept = Math.min(Math.min(owed, moves[f][p]), held(targets[f], variables, moves, p));
            add(f, -kept, moves, p);
            owed -= kept;
        }
        moves[firstDebt + exchange][p] = 0;
    }

    /** Moves people backwards along each flow whose rate is negative. */
    void reverse(double step, double[][] variables, double[][] moves, int from, int to, Draws draws) {
        for (int f : reversible) {
            double[] hazards = moves[firstHazard + f];
            for (int p = from; p < to; p++) {
                if (hazards[p] < 0)
                    moves[f][p] = -Math.min(
                            draws.poisson(-rate(f, hazards[p], variables, p) * step),
                            held(targets[f], variables, moves, p));
            }
        }
    }

    private void add(int flow, double people, double[][] moves, int p) {
        moves[flow][p] += people;
        for (int column : feeds[flow]) moves[column][p] += people;
    }

    /** Returns the number in a compartment after the moves so far, or infinity for -1, which is outside the model. */
    private double held(int state, double[][] variables, double[][] moves, int p) {
        if (state < 0) return Double.POSITIVE_INFINITY;
        double people = variables[state][p];
        for (int f : into[state]) people += moves[f][p];
        for (int f : outOf[state]) people -= moves[f][p];
        return Math.max(0, people);
    }
}
