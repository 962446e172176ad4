package org.episcope.cli;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/**
 * Locks a state file against other processes from before it is read until it has been written. Saving replaces the
 * state file, so the lock is held on a separate file beside it. The operating system releases the lock if the process
 * is killed.
 */
final class StateLock implements AutoCloseable {
    private final Path file;
    private final FileChannel channel;

    private StateLock(Path file, FileChannel channel) {
        this.file = file;
        this.channel = channel;
    }

    /** Takes the lock, or fails at once if another run has it. */
    static StateLock take(Path state) {
        try {
            Path target = Links.target(state);
            if (Links.isDescriptor(target) || (Files.exists(target) && !Files.isRegularFile(target)))
                throw new IOException("it is not a regular file");
            Path file = target.resolveSibling("." + target.getFileName() + ".episcope-lock");
            FileChannel channel = FileChannel.open(
                    file, StandardOpenOption.CREATE, StandardOpenOption.WRITE, LinkOption.NOFOLLOW_LINKS);
            boolean isTaken = false;
            try {
                isTaken = channel.tryLock() != null && channel.size() == 0;
            } finally {
                if (!isTaken) channel.close();
            }
            if (isTaken) return new StateLock(file, channel);
        } catch (IOException failure) {
            throw Failure.of("keep the state in", state, failure);
        }
        throw new Failure(
                Failure.BAD_INPUT,
                state
                        + " is in use by another run, so this one has changed nothing; run it again when the other has ended");
    }

    @Override
    public void close() {
        try (channel) {
            Files.delete(file);
            // A run that opened the lock file just before it was deleted can still lock it. Writing a byte marks the
            // file as stale, because take() accepts only an empty one.
            channel.write(ByteBuffer.allocate(1));
        } catch (IOException harmless) {
            // An empty lock file that stays behind is used by the next run.
        }
    }
}
