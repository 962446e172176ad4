package org.episcope.estimation.table;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.episcope.estimation.DataException;
import org.jspecify.annotations.Nullable;

/**
 * Bytes that can be read more than once, with a name to use in messages.
 *
 * @param encoding the encoding of a text file, or null if it is to be detected
 * @param sheets the sheets of a workbook that the user chose; empty if none was chosen
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
public record Source(
        String name,
        @Nullable Path path,
        byte[] bytes,
        @Nullable Charset encoding,
        List<String> sheets) {
    private static final int MOST_PIPED_BYTES = 1 << 30;

    /**
     * Opens a file, and unpacks it if it is compressed. Anything other than a regular file, such as a pipe, is read
     * into memory at once.
     */
    public static Source of(Path path) throws IOException {
        if (Files.isRegularFile(path))
            return Archives.unpack(new Source(path.toString(), path, new byte[0], null, List.of()));
        try (InputStream in = Files.newInputStream(path)) {
            return of(path.toString(), in);
        }
    }

    /** Reads a stream to its end. */
    public static Source of(String name, InputStream in) throws IOException {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        byte[] chunk = new byte[1 << 16];
        long lineLength = 0;
        boolean isPacked = false;
        for (int read = in.read(chunk); read >= 0; read = in.read(chunk)) {
            for (int i = 0; i < read; i++) lineLength = chunk[i] == '\n' || chunk[i] == '\r' ? 0 : lineLength + 1;
            if (all.size() == 0) isPacked = chunk[0] == 0x1f || (chunk[0] == 'P' && chunk[1] == 'K');
            all.write(chunk, 0, read);
            if (lineLength > 4L * Line.LONGEST_ROW && !isPacked)
                throw new DataException(name + ": a row may have " + Line.LONGEST_ROW + " characters at most");
            if (all.size() > MOST_PIPED_BYTES - chunk.length)
                throw new DataException(name + ": a stream may have 1 GiB at most; save it as a file");
        }
        return Archives.unpack(new Source(name, null, all.toByteArray(), null, List.of()));
    }

    InputStream open() throws IOException {
        return path == null ? new ByteArrayInputStream(bytes) : Files.newInputStream(path);
    }

    /** Returns the same bytes, to be read in an encoding or from some sheets. */
    public Source readAs(@Nullable Charset charset, List<String> chosen) {
        // Text that was converted from another format, such as Parquet, keeps its known encoding.
        return new Source(name, path, bytes, encoding != null ? encoding : charset, List.copyOf(chosen));
    }

    /** Returns a source with another name and other bytes, but the same encoding and choice of sheets. */
    Source holding(String otherName, byte[] others) {
        return new Source(otherName, null, others, encoding, sheets);
    }

    byte[] head() throws IOException {
        try (InputStream in = open()) {
            return in.readNBytes(4096);
        }
    }
}
