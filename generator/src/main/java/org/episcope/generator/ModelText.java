package org.episcope.generator;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.episcope.generator.diagnostics.Limits;

/**
 * The source text of a model.
 *
 * @param file the file name that is shown in errors and warnings
 */
public record ModelText(String file, String text) {
    /** Reads a file. */
    public static ModelText read(Path path) throws IOException {
        try (InputStream in = Files.newInputStream(path)) {
            return read(path.toString(), in);
        }
    }

    /**
     * Reads a stream. If the stream exceeds the size limit, only enough is read for the generator to reject it as too
     * large.
     */
    public static ModelText read(String file, InputStream in) throws IOException {
        return of(file, in.readNBytes(4 * Limits.FILE_BYTES + 8));
    }

    /** Decodes UTF-8, UTF-16 or, where the bytes are neither, Windows-1252. */
    public static ModelText of(String file, byte[] bytes) {
        int lead = bytes.length < 2 ? 0xffff : ((bytes[0] & 0xff) << 8) | (bytes[1] & 0xff);
        String text;
        if (lead == 0xfeff || lead < 0x100) {
            text = new String(bytes, StandardCharsets.UTF_16BE);
        } else if (lead == 0xfffe || (lead & 0xff) == 0) {
            text = new String(bytes, StandardCharsets.UTF_16LE);
        } else {
            try {
                text = StandardCharsets.UTF_8
                        .newDecoder()
                        .decode(ByteBuffer.wrap(bytes))
                        .toString();
            } catch (CharacterCodingException notUtf8) {
                text = new String(bytes, Charset.forName("windows-1252"));
            }
        }
        return new ModelText(file, text.startsWith("\ufeff") ? text.substring(1) : text);
    }
}
