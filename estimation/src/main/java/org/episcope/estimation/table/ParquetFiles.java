package org.episcope.estimation.table;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.episcope.estimation.DataException;

/**
 * Converts a Parquet file to CSV. The converter is loaded by reflection, so that runs without a Parquet file never load
 * its library.
 */
final class ParquetFiles {
    private static final String CONVERTER = "org.episcope.parquet.ParquetToCsv";

    private ParquetFiles() {}

    /** Returns the table as CSV in UTF-8. Neither the file nor the text may exceed {@code mostBytes}. */
    static Source asText(Source source, long mostBytes) throws IOException {
        BiConsumer<byte[], Consumer<String>> converter = converter(source);
        String tooLarge = source.name()
                + ": a Parquet file may have 256 MiB at most, as it is and as text; save the rows and columns that you need as CSV";
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        try (InputStream in = source.open()) {
            byte[] file = in.readNBytes((int) mostBytes + 1);
            if (file.length > mostBytes) throw new DataException(tooLarge);
            converter.accept(file, line -> {
                text.writeBytes((line + "\n").getBytes(StandardCharsets.UTF_8));
                if (text.size() > mostBytes) throw new DataException(tooLarge);
            });
        } catch (DataException refused) {
            throw refused;
        } catch (RuntimeException | OutOfMemoryError failure) {
            // A corrupt length field can request any amount of memory, so OutOfMemoryError is treated as a damaged file
            // too.
            for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
                if (cause instanceof UnsupportedOperationException
                        && String.valueOf(cause.getMessage()).contains("Parquet file"))
                    throw new DataException(source.name() + ": " + cause.getMessage() + "; save the table as CSV");
            }
            throw new DataException(source.name()
                    + ": this Parquet file is damaged or cut short; fetch it again, or save the table as CSV");
        }
        return new Source(source.name(), null, text.toByteArray(), StandardCharsets.UTF_8, List.of());
    }

    @SuppressWarnings("unchecked") // That class is ours, and has this type.
    private static BiConsumer<byte[], Consumer<String>> converter(Source source) {
        try {
            return Class.forName(CONVERTER)
                    .asSubclass(BiConsumer.class)
                    .getConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException | LinkageError absent) {
            throw new DataException(
                    source.name()
                            + ": this is a Parquet file; to read it, put episcope-parquet and its dependencies on the class path");
        }
    }
}
