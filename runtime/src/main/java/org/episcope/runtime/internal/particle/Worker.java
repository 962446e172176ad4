package org.episcope.runtime.internal.particle;

import java.util.concurrent.RecursiveAction;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * One thread's share of a pass over the particles. Each thread takes the next block of particles when it is free. Each
 * block has its own random stream, so the result does not depend on which thread takes which block.
 */
@SuppressWarnings("serial") // It is a task only to reach the common pool.
final class Worker extends RecursiveAction {
    /** The number of particles in a block, small enough for its columns to stay in the fastest cache during a pass. */
    static final int BLOCK = 256;

    private static final int CORES = Runtime.getRuntime().availableProcessors();

    /** The number of filters that are in a pass now. Each takes fewer helper threads when others are running. */
    private static final AtomicInteger BUSY = new AtomicInteger();

    final Draws draws = new Draws();
    final PoissonTable inflows = new PoissonTable();
    final double[] workspace;

    private final Propagation work;
    private final AtomicInteger taken;

    private Worker(Propagation work, AtomicInteger taken, int workspace) {
        this.work = work;
        this.taken = taken;
        this.workspace = new double[workspace];
    }

    /** Returns a worker for each core. The first stands for the caller's own thread. */
    static Worker[] team(Propagation work, int workspace) {
        Worker[] team = new Worker[CORES];
        AtomicInteger taken = new AtomicInteger();
        for (int k = 0; k < CORES; k++) team[k] = new Worker(work, taken, workspace);
        return team;
    }

    /**
     * Runs one pass, with at most {@code mostHelpers} extra threads. It waits by yielding, since joining a task
     * allocates.
     */
    @SuppressWarnings("ThreadPriorityCheck") // The wait is for one block at most.
    static void pass(Worker[] team, int mostHelpers) {
        int helpers = Math.min(mostHelpers, CORES - BUSY.incrementAndGet());
        try {
            team[0].taken.set(0);
            for (int k = 1; k <= helpers; k++) {
                team[k].reinitialize();
                team[k].fork();
            }
            team[0].compute();
            for (int k = helpers; k > 0; k--) {
                while (!team[k].isDone() && !team[k].tryUnfork()) Thread.yield();
                if (team[k].isCompletedAbnormally()) team[k].join();
            }
        } finally {
            BUSY.decrementAndGet();
        }
    }

    @Override
    protected void compute() {
        int blocks = (work.variables[0].length + BLOCK - 1) / BLOCK;
        // Blocks are handed out from both ends in turn, since neighbours share a cache line.
        for (int k = taken.getAndIncrement(); k < blocks; k = taken.getAndIncrement())
            work.moveBlock(k % 2 == 0 ? k / 2 : blocks - 1 - k / 2, this);
    }
}
