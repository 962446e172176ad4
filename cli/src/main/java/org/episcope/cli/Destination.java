package org.episcope.cli;

import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermission;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * The destination of a command's results: an open stream, or a file that is replaced atomically. If the path is a
 * symbolic link, its target is replaced and the link is kept.
 */
final class Destination implements AutoCloseable {
    private final OutputStream stream;
    private final @Nullable Path file;
    private final @Nullable Path partial;

    private Destination(OutputStream stream, @Nullable Path file, @Nullable Path partial) {
        this.stream = new BufferedOutputStream(stream, 1 << 16);
        this.file = file;
        this.partial = partial;
    }

    static Destination of(@Nullable Path file, Terminal terminal) {
        return file == null || file.toString().equals("-") ? new Destination(terminal.out(), null, null) : of(file);
    }

    static Destination of(Path file) {
        try {
            if (Files.isDirectory(file)) throw new IOException("it is a folder");
            Path target = Links.target(file);
            if (Links.isDescriptor(target)) return ofDescriptor(file, target);
            // A device or a pipe cannot be replaced.
            if (Files.exists(target) && !Files.isRegularFile(target))
                return new Destination(Files.newOutputStream(target), file, null);
            Path partial = target.resolveSibling(".episcope-" + Long.toHexString(new Random().nextLong()) + ".partial");
            OutputStream stream = Files.newOutputStream(partial, StandardOpenOption.CREATE_NEW);
            partial.toFile().deleteOnExit();
            if (Files.exists(target)
                    && target.getFileSystem().supportedFileAttributeViews().contains("posix")) {
                Files.setPosixFilePermissions(partial, Files.getPosixFilePermissions(target));
            }
            return new Destination(stream, target, partial);
        } catch (IOException failure) {
            throw Failure.of("write", file, failure);
        }
    }

    /**
     * Opens a file descriptor, such as {@code /dev/fd/3}. The shell opened the underlying file, which may be a log, so
     * it is appended to and never replaced.
     */
    private static Destination ofDescriptor(Path file, Path descriptor) throws IOException {
        if (Links.isOwnDescriptor(descriptor, 1))
            return new Destination(new FileOutputStream(FileDescriptor.out), null, null);
        if (Links.isOwnDescriptor(descriptor, 2))
            return new Destination(new FileOutputStream(FileDescriptor.err), null, null);
        // Java can reach the descriptor only by opening its file again. Linux allows that for writing even if the
        // descriptor is read-only, like one that the JVM holds on a jar, so check the descriptor's mode first.
        if (!Files.exists(descriptor, LinkOption.NOFOLLOW_LINKS)
                || !Files.getPosixFilePermissions(descriptor, LinkOption.NOFOLLOW_LINKS)
                        .contains(PosixFilePermission.OWNER_WRITE))
            throw new IOException("that descriptor is not open for writing");
        return new Destination(Files.newOutputStream(descriptor, StandardOpenOption.APPEND), file, null);
    }

    static void createFolderOf(Path file) {
        try {
            Files.createDirectories(file.toAbsolutePath().getParent());
        } catch (IOException failure) {
            throw Failure.of("write", file, failure);
        }
    }

    /** Refuses outputs that would overwrite an input, or each other. */
    static void refuseOverlap(List<String> inputs, @Nullable Path... outputs) {
        List<Path> used = new ArrayList<>(inputs.stream()
                .map(input -> input.equals("-") ? Path.of("/dev/stdin") : Path.of(input))
                .filter(Files::isRegularFile)
                .toList());
        for (Path output : outputs) {
            if (output == null) continue;
            if (used.stream().anyMatch(other -> isSame(other, output))) {
                throw new Failure(
                        Failure.BAD_USAGE, "will not write over " + output + ", which this command already uses");
            }
            used.add(output);
        }
    }

    private static boolean isSame(Path one, Path other) {
        try {
            return Links.target(one).equals(Links.target(other)) || Files.isSameFile(one, other);
        } catch (IOException absent) {
            return one.toAbsolutePath()
                    .normalize()
                    .equals(other.toAbsolutePath().normalize());
        }
    }

    Destination write(String text) {
        return write(text.getBytes(StandardCharsets.UTF_8));
    }

    Destination write(byte[] bytes) {
        try {
            stream.write(bytes);
        } catch (IOException failure) {
            throw failed(failure);
        }
        return this;
    }

    /** Returns a stream that writes to this destination. It reports an I/O error as a {@link Failure}. */
    OutputStream stream() {
        return new OutputStream() {
            @Override
            public void write(int value) {
                write(new byte[] {(byte) value});
            }

            @Override
            public void write(byte[] bytes) {
                Destination.this.write(bytes);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) {
                write(Arrays.copyOfRange(bytes, offset, offset + length));
            }
        };
    }

    /** Returns a destination that keeps nothing. */
    static Destination nowhere() {
        return new Destination(OutputStream.nullOutputStream(), null, null);
    }

    boolean isFile() {
        return partial != null;
    }

    /** Makes the result visible. Without this call a file is left as it was. */
    void commit() {
        try {
            stream.flush();
            if (partial != null && file != null) {
                stream.close();
                Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
            }
        } catch (IOException failure) {
            throw failed(failure);
        }
    }

    private Failure failed(IOException cause) {
        // A broken pipe means that a reader such as `head` has stopped reading, which is not an error.
        if (file == null && String.valueOf(cause.getMessage()).contains("Broken pipe")) return new Failure(0, "");
        return Failure.of("write", file == null ? "the results" : file, cause);
    }

    @Override
    public void close() {
        try {
            if (file != null) stream.close();
        } catch (IOException alreadyReported) {
            // Either commit() has already reported the error, or the file is being discarded.
        }
        if (partial != null) partial.toFile().delete();
    }
}
