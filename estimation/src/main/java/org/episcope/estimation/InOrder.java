package org.episcope.estimation;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ForkJoinPool;
import java.util.function.Consumer;
import java.util.function.IntFunction;

/**
 * Runs numbered tasks on all cores and delivers their results in order, keeping only a few results in memory at a time.
 */
final class InOrder {
    private InOrder() {}

    static <T> void run(int count, IntFunction<T> task, Consumer<T> receiver) {
        if (count == 1) {
            receiver.accept(task.apply(0));
            return;
        }
        int threads = Runtime.getRuntime().availableProcessors();
        // A task's own parallel work stays in this pool, so there are never more busy threads than cores.
        ExecutorService pool = new ForkJoinPool(threads, ForkJoinPool.defaultForkJoinWorkerThreadFactory, null, true);
        try {
            Deque<CompletableFuture<T>> pending = new ArrayDeque<>();
            for (int next = 0; next < count || !pending.isEmpty(); ) {
                while (next < count && pending.size() < 8 * threads) {
                    int index = next++;
                    pending.add(CompletableFuture.supplyAsync(() -> task.apply(index), pool));
                }
                receiver.accept(pending.remove().get());
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new CancellationException("the work was interrupted");
        } catch (ExecutionException failure) {
            if (failure.getCause() instanceof Error error) throw error;
            throw failure.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(failure);
        } finally {
            pool.shutdownNow();
        }
    }
}
