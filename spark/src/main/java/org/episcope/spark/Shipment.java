package org.episcope.spark;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.io.Serializable;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ForkJoinPool;
import org.episcope.estimation.Job;
import org.episcope.estimation.Settings;
import org.episcope.estimation.SplitTable;
import org.jspecify.annotations.Nullable;

/**
 * The settings, models and table layout that are sent to each executor. They are sent as bytes, so they do not depend
 * on Spark's choice of serializer. They are unpacked once on each executor, so that a compiled model is loaded and
 * optimised only once.
 */
final class Shipment implements Serializable {
    private static final long serialVersionUID = 1L;

    private final byte[] packed;
    private transient @Nullable Content content;

    private record Content(Job job, SplitTable table) {}

    Shipment(Settings settings, List<SparkJob.Observers> models, SplitTable table) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(settings);
            out.writeObject(models.toArray(SparkJob.Observers[]::new));
            out.writeObject(table);
        } catch (IOException failure) {
            throw new IllegalArgumentException(
                    "the maker of observers cannot be sent to the executors: " + failure, failure);
        }
        packed = bytes.toByteArray();
    }

    private synchronized Content content() {
        if (content != null) return content;
        try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(packed)) {
            /**
             * Uses the thread's context class loader, through which Spark provides the user's jars as well as this one.
             */
            @Override
            protected Class<?> resolveClass(ObjectStreamClass type) throws ClassNotFoundException {
                return Class.forName(
                        type.getName(), false, Thread.currentThread().getContextClassLoader());
            }
        }) {
            Job job = new Job((Settings) in.readObject(), List.of((SparkJob.Observers[]) in.readObject()));
            Content unpacked = new Content(job, (SplitTable) in.readObject());
            content = unpacked;
            return unpacked;
        } catch (IOException | ClassNotFoundException failure) {
            throw new IllegalStateException(
                    "an executor cannot load the model; add its jar with --jars: " + failure, failure);
        }
    }

    SplitTable table() {
        return content().table();
    }

    /** Runs some series on one core, since Spark gives the others to other tasks. */
    List<SplitTable.Part> run(List<List<List<String>>> series) {
        Content unpacked = content();
        ForkJoinPool core = new ForkJoinPool(1);
        try {
            return CompletableFuture.supplyAsync(() -> unpacked.table().run(unpacked.job(), series), core)
                    .get();
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("the task was stopped", interrupted);
        } catch (ExecutionException failure) {
            throw failure.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(failure);
        } finally {
            core.shutdownNow();
        }
    }
}
