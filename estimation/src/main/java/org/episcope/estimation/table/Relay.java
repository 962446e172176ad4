package org.episcope.estimation.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;

/** Has another thread take in one batch of a long sheet's lines, in order, while this one splits the next. */
final class Relay {
    /** A batch takes about this many bytes of memory. */
    private static final int BATCH = 1 << 21;

    private static final int BYTES_PER_CELL = 48;

    private final Consumer<Line> taker;
    private CompletableFuture<?> taking = CompletableFuture.completedFuture(null);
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
            relay.await();
            relay.batch.forEach(taker);
        }
    }

    private boolean add(Line line) {
        batch.add(line);
        bytes += BYTES_PER_CELL;
        for (String cell : line.cells()) bytes += BYTES_PER_CELL + cell.length();
        if (bytes < BATCH) return true;
        await();
        List<Line> full = batch;
        taking = CompletableFuture.runAsync(() -> full.forEach(taker));
        batch = new ArrayList<>();
        bytes = 0;
        return true;
    }

    private void await() {
        try {
            taking.join();
        } catch (CompletionException failure) {
            if (failure.getCause() instanceof Error error) throw error;
            throw failure.getCause() instanceof RuntimeException cause ? cause : failure;
        }
    }
}
