package org.episcope.parquet;

import io.airlift.compress.Decompressor;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.GZIPInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;

/**
 * Decompresses the pages of one file without using Hadoop, and enforces the table reader's limit on uncompressed size.
 */
final class Codecs implements CompressionCodecFactory {
    private static final long MOST_BYTES = 256L << 20;

    private long unpacked;

    private byte[] unpack(CompressionCodecName codec, byte[] page, int size) throws IOException {
        unpacked += size;
        if (size < 0 || unpacked > MOST_BYTES)
            throw new UnsupportedOperationException("a Parquet file may unpack to 256 MiB at most");
        if (codec == CompressionCodecName.UNCOMPRESSED) return page;
        if (codec == CompressionCodecName.GZIP) {
            try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(page))) {
                return in.readNBytes(size + 1);
            }
        }
        Decompressor decompressor =
                switch (codec) {
                    case SNAPPY -> new SnappyDecompressor();
                    case ZSTD -> new ZstdDecompressor();
                    case LZ4_RAW -> new Lz4Decompressor();
                    default ->
                        throw new UnsupportedOperationException(
                                "this Parquet file is compressed with " + codec + ", which is not read");
                };
        byte[] bytes = new byte[size];
        if (decompressor.decompress(page, 0, page.length, bytes, 0, size) != size)
            throw new IOException("a page is cut short");
        return bytes;
    }

    @Override
    public BytesInputDecompressor getDecompressor(CompressionCodecName codec) {
        return new BytesInputDecompressor() {
            @Override
            public BytesInput decompress(BytesInput page, int size) throws IOException {
                return BytesInput.from(unpack(codec, page.toInputStream().readAllBytes(), size));
            }

            @Override
            public void decompress(ByteBuffer input, int length, ByteBuffer output, int size) throws IOException {
                byte[] page = new byte[length];
                input.get(page);
                output.put(unpack(codec, page, size));
            }

            @Override
            public void release() {}
        };
    }

    @Override
    public BytesInputCompressor getCompressor(CompressionCodecName codec) {
        throw new IllegalStateException("nothing is written");
    }

    @Override
    public void release() {}
}
