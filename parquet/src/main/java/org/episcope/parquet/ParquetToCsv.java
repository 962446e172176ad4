package org.episcope.parquet;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReadStoreImpl;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.example.DummyRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.FileMetaData;
import org.apache.parquet.io.DelegatingSeekableInputStream;
import org.apache.parquet.io.InputFile;
import org.apache.parquet.io.SeekableInputStream;

/**
 * Converts the bytes of a Parquet file to lines of CSV, beginning with the header. Columns that hold lists are left
 * out.
 */
public final class ParquetToCsv implements BiConsumer<byte[], Consumer<String>> {
    /** Creates the converter. The table reader calls this constructor by reflection. */
    public ParquetToCsv() {}

    @Override
    public void accept(byte[] file, Consumer<String> lines) {
        ParquetReadOptions options = ParquetReadOptions.builder(new PlainParquetConfiguration())
                .withCodecFactory(new Codecs())
                .usePageChecksumVerification(true)
                .build();
        try (ParquetFileReader reader = ParquetFileReader.open(new InMemory(file), options)) {
            FileMetaData about = reader.getFileMetaData();
            List<ColumnDescriptor> columns = about.getSchema().getColumns().stream()
                    .filter(column -> column.getMaxRepetitionLevel() == 0)
                    .toList();
            lines.accept(columns.stream()
                    .map(column -> Cells.quoted(String.join(".", column.getPath())))
                    .collect(Collectors.joining(",")));
            for (PageReadStore pages = reader.readNextRowGroup(); pages != null; pages = reader.readNextRowGroup()) {
                ColumnReadStoreImpl store = new ColumnReadStoreImpl(
                        pages,
                        new DummyRecordConverter(about.getSchema()).getRootConverter(),
                        about.getSchema(),
                        about.getCreatedBy());
                List<ColumnReader> readers =
                        columns.stream().map(store::getColumnReader).toList();
                for (long row = 0; row < pages.getRowCount(); row++) lines.accept(line(readers));
            }
        } catch (IOException damaged) {
            throw new UncheckedIOException(damaged);
        }
    }

    private static String line(List<ColumnReader> readers) {
        StringBuilder line = new StringBuilder();
        for (Iterator<ColumnReader> each = readers.iterator(); each.hasNext(); line.append(each.hasNext() ? "," : "")) {
            ColumnReader column = each.next();
            if (column.getCurrentDefinitionLevel() == column.getDescriptor().getMaxDefinitionLevel())
                line.append(Cells.text(column));
            column.consume();
        }
        return line.toString();
    }

    private static final class InMemory implements InputFile {
        private final byte[] bytes;

        InMemory(byte[] bytes) {
            this.bytes = bytes;
        }

        @Override
        public long getLength() {
            return bytes.length;
        }

        @Override
        public SeekableInputStream newStream() {
            InputStream in = new ByteArrayInputStream(bytes);
            return new DelegatingSeekableInputStream(in) {
                @Override
                public long getPos() throws IOException {
                    return bytes.length - (long) in.available();
                }

                @Override
                public void seek(long position) throws IOException {
                    in.reset();
                    in.skipNBytes(position);
                }
            };
        }
    }
}
