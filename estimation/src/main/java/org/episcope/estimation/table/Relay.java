package org.episcope.estimation.table;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;

/**
 * Pipelines the reading of a long sheet. A helper thread consumes batches of lines in order, while the calling thread
 * parses the next batch.
 */
final class Relay {
    /** A batch takes about this many bytes of memory. */
    private static final int BATCH = 1 << 20;

    /**
     * The most batches that may be queued. The queue lets either thread keep working when the other is briefly delayed.
     */
    private static final int MOST_PENDING = 8;

    private static final int BYTES_PER_CELL = 48;

    private final Consumer<Line> taker;

    /** The helper thread starts only with the first full batch, so a short sheet needs no thread. */
    private final ExecutorService helper = Executors.newSingleThreadExecutor();

    /** The queued batches. Each is chained to the previous one, and so is skipped if that one failed. */
    private final Deque<CompletableFuture<?>> pending = new ArrayDeque<>();

    private CompletableFuture<?> last = CompletableFuture.completedFuture(null);
    private List<Line> batch = new ArrayList<>();
    private int bytes;

    private Relay(Consumer<Line> taker) {
        this.taker = taker;
    }

    /**
     * Passes every line of a sheet to {@code taker}. If several lines cause errors, the error of the earliest is
     * thrown.
     */
    static void read(Sheet sheet, Consumer<Line> taker) throws IOException {
        Relay relay = new Relay(taker);
        try {
            sheet.read(relay::add);
        } finally {
            relay.finish();
        }
    }

    private boolean add(Line line) {
        batch.add(line);
        bytes += BYTES_PER_CELL;
        for (String cell : line.cells()) bytes += BYTES_PER_CELL + cell.length();
        if (bytes < BATCH) return true;
        if (pending.size() == MOST_PENDING) await(pending.remove());
        List<Line> full = batch;
        last = last.thenRunAsync(() -> full.forEach(taker), helper);
        pending.add(last);
        batch = new ArrayList<>(full.size());
        bytes = 0;
        return true;
    }

    private void finish() {
        try {
            await(last);
        } finally {
            helper.shutdown();
        }
        batch.forEach(taker);
    }

    private static void await(CompletableFuture<?> taking) {
        try {
            taking.join();
        } catch (CompletionException failure) {
            if (failure.getCause() instanceof Error error) throw error;
            throw failure.getCause() instanceof RuntimeException cause ? cause : failure;
        }
    }
}
