package org.episcope.runtime.internal.ode;

import java.util.Arrays;
import org.episcope.runtime.internal.numerics.Dense;
import org.episcope.runtime.internal.numerics.Discontinuities;
import org.episcope.runtime.internal.numerics.Lu;

/**
 * The rates of a system in a sliding mode along some of its switches. They are the convex combination of the rates on
 * the two sides of each switch that keeps the solution on the switching surface (Filippov 1988). Switches that describe
 * the same surface slide as one group.
 */
final class Sliding {
    /** The most groups that slide at once. */
    private static final int MOST = 32;

    /** The switch that stands for each group. */
    final int[] leaders;

    /**
     * Each group's weight on the far side of its switch, at the last evaluation. Sliding ends when it leaves [0, 1].
     */
    final double[] shares;

    int groups;

    private final Ode ode;
    private final Discontinuities model;
    private final double[] modes;
    private final int firstMode;

    /** For each switch, its group's leader or -1, and its modes on the sides that it came from and was going to. */
    private final int[] leaderOf;

    private final double[] before;
    private final double[] after;

    private final double[][] changes;
    private final double[] baseSlopes;
    private final double[] slopes;
    private final Lu[] systems;

    Sliding(Ode ode, Discontinuities model, int size) {
        this.ode = ode;
        this.model = model;
        modes = model.modes();
        firstMode = model.timeSwitches();
        int switches = modes.length - firstMode;
        leaders = new int[Math.min(MOST, switches)];
        shares = new double[leaders.length];
        leaderOf = new int[switches];
        before = new double[switches];
        after = new double[switches];
        changes = new double[leaders.length][size];
        baseSlopes = new double[switches];
        slopes = new double[switches];
        systems = new Lu[leaders.length];
        Arrays.setAll(systems, k -> new Lu(k + 1));
    }

    void clear() {
        groups = 0;
        Arrays.fill(leaderOf, -1);
    }

    boolean hasRoom() {
        return groups < leaders.length;
    }

    boolean slides(int stateSwitch) {
        return leaderOf[stateSwitch] >= 0;
    }

    /** Adds a switch to a leader's group; the leader itself begins the group. */
    void add(int stateSwitch, int leader, double modeBefore, double modeAfter) {
        if (stateSwitch == leader) leaders[groups++] = leader;
        leaderOf[stateSwitch] = leader;
        before[stateSwitch] = modeBefore;
        after[stateSwitch] = modeAfter;
        modes[firstMode + stateSwitch] = modeBefore;
    }

    /** Ends one group's sliding, and puts its switches on the side that has the larger weight. */
    void release(int group) {
        setSide(leaders[group], shares[group] > 0.5 ? after : before);
        for (int k = 0; k < leaderOf.length; k++) {
            if (leaderOf[k] == leaders[group]) leaderOf[k] = -1;
        }
        leaders[group] = leaders[--groups];
        shares[group] = shares[groups];
    }

    private void setSide(int leader, double[] side) {
        for (int k = 0; k < leaderOf.length; k++) {
            if (leaderOf[k] == leader) modes[firstMode + k] = side[k];
        }
    }

    void derivatives(double t, double[] y, double[] rates) {
        ode.derivatives(t, y, rates);
        if (groups == 0) return;
        model.switchSlopes(t, y, rates, baseSlopes);
        Lu system = systems[groups - 1];
        for (int g = 0; g < groups; g++) {
            double[] change = changes[g];
            setSide(leaders[g], after);
            ode.derivatives(t, y, change);
            setSide(leaders[g], before);
            model.switchSlopes(t, y, change, slopes);
            for (int i = 0; i < change.length; i++) change[i] -= rates[i];
            for (int h = 0; h < groups; h++)
                system.matrix[h * groups + g] = slopes[leaders[h]] - baseSlopes[leaders[h]];
            shares[g] = -baseSlopes[leaders[g]];
        }
        if (!system.factor()) {
            // The two sides no longer differ, so the slide is over.
            Arrays.fill(shares, -1);
            return;
        }
        system.solve(shares);
        for (int g = 0; g < groups; g++) Dense.add(rates, shares[g], changes[g]);
    }
}
