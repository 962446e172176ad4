package org.episcope.estimation.table;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.episcope.estimation.DataException;
import org.jspecify.annotations.Nullable;

/** Bytes that can be read more than once, under a name for messages. */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
public record Source(String name, @Nullable Path path, byte[] bytes) {
    private static final int MOST_PIPED_BYTES = 1 << 30;

    /** Takes a file. What is not a regular file, such as a pipe, is read at once. */
    public static Source of(Path path) throws IOException {
        if (Files.isRegularFile(path)) return new Source(path.toString(), path, new byte[0]);
        try (InputStream in = Files.newInputStream(path)) {
            return of(path.toString(), in);
        }
    }

    /** Reads a stream to its end. */
    public static Source of(String name, InputStream in) throws IOException {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        byte[] chunk = new byte[1 << 16];
        long lineLength = 0;
        for (int read = in.read(chunk); read >= 0; read = in.read(chunk)) {
            for (int i = 0; i < read; i++) lineLength = chunk[i] == '\n' || chunk[i] == '\r' ? 0 : lineLength + 1;
            all.write(chunk, 0, read);
            if (lineLength > 4L * Line.LONGEST_ROW)
                throw new DataException(name + ": a row may have " + Line.LONGEST_ROW + " characters at most");
            if (all.size() > MOST_PIPED_BYTES - chunk.length)
                throw new DataException(name + ": a stream may have 1 GiB at most; save it as a file");
        }
        return new Source(name, null, all.toByteArray());
    }

    InputStream open() throws IOException {
        return path == null ? new ByteArrayInputStream(bytes) : Files.newInputStream(path);
    }
}
