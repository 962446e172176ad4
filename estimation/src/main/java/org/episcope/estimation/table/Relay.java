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

/** Has another thread take in batches of a long sheet's lines, in order, while this one splits the next. */
final class Relay {
    /** A batch takes about this many bytes of memory. */
    private static final int BATCH = 1 << 20;

    /** With some batches in hand, neither thread waits each time the other is held up. */
    private static final int MOST_PENDING = 8;

    private static final int BYTES_PER_CELL = 48;

    private final Consumer<Line> taker;

    /** Its thread starts with the first full batch, so a short sheet has none. */
    private final ExecutorService helper = Executors.newSingleThreadExecutor();

    /** Each follows the one before, and so is passed over if that failed. */
    private final Deque<CompletableFuture<?>> pending = new ArrayDeque<>();

    private CompletableFuture<?> last = CompletableFuture.completedFuture(null);
    private List<Line> batch = new ArrayList<>();
    private int bytes;

    private Relay(Consumer<Line> taker) {
        this.taker = taker;
    }

    /** Hands over all lines. Of several faults, that of the earliest line is thrown. */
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
