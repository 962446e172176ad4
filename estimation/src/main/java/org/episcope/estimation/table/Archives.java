package org.episcope.estimation.table;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.episcope.estimation.DataException;
import org.episcope.estimation.text.Text;
import org.jspecify.annotations.Nullable;

/** Takes a table out of a gzip or zip file, within the limit on unpacked size. */
final class Archives {
    private static final long MOST_UNPACKED_BYTES = 256L << 20;
    private static final int MOST_LAYERS = 3;
    private static final Pattern CLUTTER =
            Pattern.compile("(?i)(?:.*/)?(?:__MACOSX/.*|\\.[^/]*|(?:readme|licen[cs]e)[^/]*)");
    private static final Pattern TABLE = Pattern.compile("(?i).*\\.(?:csv|tsv|tab|txt|dat|xls[xm]|gz|parquet)");

    private long unpacked;

    private interface Packed {
        InputStream open() throws IOException;
    }

    private Archives() {}

    /** Returns the text file or workbook inside a source, or the source itself if it is not packed. */
    static Source unpack(Source packed) throws IOException {
        Archives archives = new Archives();
        Source source = packed;
        for (int layer = 0; layer <= MOST_LAYERS; layer++) {
            Source inner = archives.inner(source);
            if (inner == null) return source;
            source = inner;
        }
        throw new DataException(packed.name() + ": this is packed over " + MOST_LAYERS + " times; unpack it first");
    }

    static ZipFile zip(Source source) throws IOException {
        Path path = source.path();
        return (path == null
                        ? ZipFile.builder().setByteArray(source.bytes())
                        : ZipFile.builder().setPath(path))
                .get();
    }

    private @Nullable Source inner(Source source) throws IOException {
        FileKind kind = FileKind.of(source);
        if (kind == FileKind.PARQUET) return ParquetFiles.asText(source, MOST_UNPACKED_BYTES);
        try {
            if (kind == FileKind.GZIP)
                return source.holding(source.name(), bytes(source, () -> new GZIPInputStream(source.open(), 1 << 16)));
            if (kind != FileKind.ZIP) return null;
            try (ZipFile zip = zip(source)) {
                return entry(source, zip);
            }
        } catch (DataException refused) {
            throw refused;
        } catch (IOException | RuntimeException damaged) {
            throw new DataException(
                    source.name() + ": this " + (kind == FileKind.GZIP ? "gzip file" : "workbook or zip file")
                            + " is damaged, cut short or encrypted; fetch it again, or save the table as .xlsx or CSV");
        }
    }

    /** Returns the one table of an archive, or null if the archive is a workbook. */
    private @Nullable Source entry(Source source, ZipFile zip) throws IOException {
        List<ZipArchiveEntry> entries = Collections.list(zip.getEntries());
        List<String> names = entries.stream().map(ZipArchiveEntry::getName).toList();
        FileKind.refuseOtherPackages(source, names);
        if (names.stream().anyMatch("[Content_Types].xml"::equalsIgnoreCase)) {
            for (ZipArchiveEntry entry : entries) measure(source, () -> checked(zip, entry));
            return null;
        }
        List<ZipArchiveEntry> files = entries.stream()
                .filter(entry -> !entry.isDirectory()
                        && !CLUTTER.matcher(entry.getName()).matches())
                .toList();
        List<ZipArchiveEntry> tables = files.size() == 1
                ? files
                : files.stream()
                        .filter(entry -> TABLE.matcher(entry.getName()).matches())
                        .toList();
        if (tables.size() != 1) {
            throw new DataException(source.name() + ": this zip file holds "
                    + (tables.isEmpty()
                            ? "no table"
                            : "several tables, "
                                    + Text.quote(tables.stream()
                                            .map(ZipArchiveEntry::getName)
                                            .toList()) + "; unpack it, and name one"));
        }
        String name = source.name() + "/" + tables.get(0).getName().replaceAll("\\p{Cntrl}", " ");
        return source.holding(name, bytes(source, () -> checked(zip, tables.get(0))));
    }

    /**
     * Opens an entry as a stream that throws at its end if the checksum is wrong. The zip library leaves that check to
     * its caller.
     */
    private static InputStream checked(ZipFile zip, ZipArchiveEntry entry) throws IOException {
        return new CheckedInputStream(zip.getInputStream(entry), new CRC32()) {
            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                int read = super.read(into, offset, length);
                if (read < 0 && getChecksum().getValue() != entry.getCrc()) throw new IOException("wrong checksum");
                return read;
            }
        };
    }

    private byte[] bytes(Source source, Packed packed) throws IOException {
        byte[] bytes = new byte[measure(source, packed)];
        try (InputStream in = packed.open()) {
            if (in.readNBytes(bytes, 0, bytes.length) < bytes.length) throw new IOException("it has changed");
        }
        return bytes;
    }

    /**
     * Returns the unpacked size, measured by unpacking and discarding the bytes, because the size that an archive
     * declares can be false.
     */
    private int measure(Source source, Packed packed) throws IOException {
        long before = unpacked;
        byte[] chunk = new byte[1 << 16];
        try (InputStream in = packed.open()) {
            for (int read = 0; read >= 0 && unpacked <= MOST_UNPACKED_BYTES; read = in.read(chunk)) unpacked += read;
        }
        if (unpacked > MOST_UNPACKED_BYTES)
            throw new DataException(source.name()
                    + ": a workbook or an archive may unpack to 256 MiB at most; save the table as plain CSV");
        return (int) (unpacked - before);
    }
}
