package org.episcope.spark;

import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.episcope.runtime.CompiledClass;

/**
 * Compiles models with the copy of the {@code episcope} command that is packed into the jar. The command runs in a
 * separate JVM, because its libraries clash with Spark's.
 */
final class PackedCommand implements AutoCloseable {
    private final Path folder = Files.createTempDirectory("episcope");

    PackedCommand() throws IOException {
        InputStream packed = PackedCommand.class.getResourceAsStream("episcope.zip");
        if (packed == null) throw new IOException("this jar has no compiler; submit spark/target/episcope-spark.jar");
        try (ZipInputStream zip = new ZipInputStream(packed)) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                String name = entry.getName();
                if (name.endsWith(".jar")) Files.copy(zip, folder.resolve(name.substring(name.lastIndexOf('/') + 1)));
            }
        }
    }

    /**
     * Returns a model's compiled observer, or empty if compilation failed. The command prints the reason on standard
     * error.
     */
    Optional<CompiledClass<?>> compile(String model, String observer) throws IOException, InterruptedException {
        Path result = folder.resolve("observer");
        Process command = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-jar",
                        folder.resolve("episcope-cli.jar").toString(),
                        "compile",
                        "--observer=" + observer,
                        "--out=" + result,
                        "--",
                        model)
                .inheritIO()
                .start();
        if (command.waitFor() != 0) return Optional.empty();
        try (ObjectInputStream in = new ObjectInputStream(Files.newInputStream(result))) {
            return Optional.of((CompiledClass<?>) in.readObject());
        } catch (ClassNotFoundException failure) {
            throw new IOException(failure);
        }
    }

    @Override
    public void close() throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            for (Path file : files.toList()) Files.delete(file);
        }
        Files.delete(folder);
    }
}
