package org.episcope.runtime.internal.particle;

import org.episcope.runtime.EstimationException;
import org.episcope.runtime.internal.numerics.Discontinuities;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.observer.AbstractObserver;
import org.episcope.runtime.internal.ode.PiecewiseStepper;
import org.episcope.runtime.internal.ode.TimeSwitches;

/**
 * Propagates the particles from one row to the next. It stops at each time-dependent switch, jump and breakpoint of an
 * input, and divides the time between stops into equal steps. State-dependent switches are re-evaluated at each step.
 */
final class Propagation {
    private static final double MOST_STEPS = 2e6;

    /** An automatically chosen step size is chosen again after this many steps. */
    private static final int STEPS_PER_CHOICE = 256;

    /**
     * The automatic step is at most this fraction of the fastest time scale (see {@link FastestRate}), in a filter and in a
     * simulation.
     */
    private static final double FILTER_SHARE = 0.15;

    private static final double SIMULATION_SHARE = 0.03;

    /** The upper limit of the automatic step, so that rates which depend explicitly on time are resolved. */
    private static final double LONGEST_STEP = 0.25;

    /** The number of particles that are examined to choose the step. */
    private static final int SAMPLE = 16;

    /** A pass gets one extra thread for every this many particle-steps, since waking a thread takes time. */
    private static final int STEPS_PER_THREAD = 6_000;

    final Mover mover;

    /** The high and low 32 bits of the random stream's number. */
    final double[] stream = new double[2];

    private final Discontinuities model;
    private final TimeSwitches switches;
    private final double[] settings;
    private final Worker[] team;
    private final FastestRate fastestRate;
    private final double share;

    /** The number of the current pass over the particles. A pass with no steps applies the jumps that are due. */
    private double pass;

    private double start;
    private double step;
    private int steps;
    double[][] variables = {};

    Propagation(
            AbstractParticleFilter filter,
            Mover mover,
            FastestRate fastestRate,
            Discontinuities model,
            double[] settings,
            int workspace) {
        this.mover = mover;
        this.fastestRate = fastestRate;
        share = filter.own.isSimulation() ? SIMULATION_SHARE : FILTER_SHARE;
        this.model = model;
        this.settings = settings;
        team = Worker.team(this, workspace);
        switches = new TimeSwitches(model.modes(), model.timeSwitches(), model::timeModes);
    }

    long seed() {
        return Draws.mix(Double.doubleToLongBits(settings[ParticleLayout.SEED] + 1))
                + ((long) stream[0] << 32)
                + (long) stream[1];
    }

    /**
     * Propagates the particles, given the number of the previous pass, and returns the number of the last pass made. A
     * jump at {@code to} is not applied.
     */
    double advance(double from, double to, double[][] columns, double lastPass) {
        variables = columns;
        pass = lastPass;
        mover.isNoisy = settings[ParticleLayout.ENVIRONMENTAL] > 0;
        mover.keepsMeans = settings[AbstractObserver.FIXED_STEP] == 0;
        double end = to - TimeSwitches.resolution(to);
        double jumpedUntil = from - TimeSwitches.resolution(from);
        double taken = 0;
        for (double t = from; t < to; ) {
            double after = t + TimeSwitches.resolution(t);
            double stop = Math.min(model.layInputs(after), model.nextJump(after));
            if (model.markJumps(jumpedUntil, Math.min(after, end))) run(t + PiecewiseStepper.JUST_AFTER, 0);
            jumpedUntil = after;
            stop = switches.lock(t, stop < end ? stop : to);
            double fixed = settings[AbstractObserver.FIXED_STEP];
            double longest = fixed > 0 ? fixed : longestStep(t + PiecewiseStepper.JUST_AFTER);
            if (!(taken + (to - t) / longest <= MOST_STEPS)) {
                throw new EstimationException(
                        t,
                        "from t = " + Maths.show(t)
                                + " the next row is over 2 million steps away. Check the unit of time and the fastest rate, or give a longer `step`");
            }
            if (fixed == 0) stop = Math.min(stop, t + STEPS_PER_CHOICE * longest);
            int count = (int) Math.max(1, Math.ceil((stop - t) / longest - 1e-6));
            step = (stop - t) / count;
            for (int k = 0; k < mover.tables.length; k++)
                mover.tables[k].prepare(step * settings[ParticleLayout.FIXED_HAZARDS + k]);
            run(t, count);
            taken += count;
            t = stop;
        }
        return pass;
    }

    /**
     * Returns the automatic step, rounded down to a power of 2 so that it seldom changes and the exit tables stay
     * valid.
     */
    private double longestStep(double t) {
        int n = variables[0].length;
        double fastest = share / LONGEST_STEP;
        for (int p = 0; p < n; p += n / SAMPLE + 1) fastest = fastestRate.of(t, variables, p, fastest);
        return Math.scalb(1.0, Math.getExponent(share / fastest));
    }

    private void run(double time, int count) {
        pass++;
        start = time;
        steps = count;
        long n = variables[0].length;
        Worker.pass(team, (int) Math.min((n - 1) / Worker.BLOCK, n * count / STEPS_PER_THREAD));
    }

    void moveBlock(int block, Worker worker) {
        int from = block * Worker.BLOCK;
        int to = Math.min(from + Worker.BLOCK, variables[0].length);
        worker.draws.start(seed(), pass, block);
        if (steps == 0) mover.jump(start, from, to, variables, worker);
        for (int k = 0; k < steps; k++) mover.step(start + (k + 0.5) * step, step, from, to, variables, worker);
    }
}
