package org.episcope.testing;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;

/** Reads the thread's allocation counter. */
final class Allocation {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    private Allocation() {}

    /**
     * Returns the bytes that a piece of work allocates each time it runs. The JVM itself allocates on this thread when
     * it links a class or deoptimizes a method, so the minimum of a few runs is taken.
     */
    static long bytes(Runnable work) {
        long least = Long.MAX_VALUE;
        for (int run = 0; run < 5 && least > 0; run++) {
            long before = THREADS.getCurrentThreadAllocatedBytes();
            work.run();
            least = Math.min(least, THREADS.getCurrentThreadAllocatedBytes() - before);
        }
        return least;
    }
}
