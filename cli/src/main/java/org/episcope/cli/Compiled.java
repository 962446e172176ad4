package org.episcope.cli;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostic;
import org.episcope.generator.diagnostics.Position;

/**
 * A compiled class of a model, as the cache holds it.
 *
 * @param classes the bytes of the class and of those nested in it
 */
record Compiled(String className, Map<String, byte[]> classes, List<Diagnostic> warnings) {
    byte[] encode() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        DataOutputStream out = new DataOutputStream(bytes);
        out.writeUTF(className);
        out.writeInt(classes.size());
        for (Map.Entry<String, byte[]> entry : classes.entrySet()) {
            out.writeUTF(entry.getKey());
            out.writeInt(entry.getValue().length);
            out.write(entry.getValue());
        }
        out.writeInt(warnings.size());
        for (Diagnostic warning : warnings) {
            out.writeUTF(warning.code().name());
            out.writeInt(warning.position().line());
            out.writeInt(warning.position().column());
            out.writeUTF(warning.message());
            out.writeUTF(warning.remedy());
        }
        out.writeLong(checksum(bytes.toByteArray(), bytes.size()));
        return bytes.toByteArray();
    }

    static Compiled decode(byte[] bytes) throws IOException {
        int end = bytes.length - Long.BYTES;
        if (end < 0 || ByteBuffer.wrap(bytes).getLong(end) != checksum(bytes, end)) throw new IOException("damaged");
        DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes));
        Compiled compiled = new Compiled(in.readUTF(), new HashMap<>(), new ArrayList<>());
        for (int left = in.readInt(); left > 0; left--) compiled.classes.put(in.readUTF(), in.readNBytes(in.readInt()));
        for (int left = in.readInt(); left > 0; left--) {
            compiled.warnings.add(new Diagnostic(
                    false,
                    Code.valueOf(in.readUTF()),
                    new Position(in.readInt(), in.readInt()),
                    in.readUTF(),
                    in.readUTF()));
        }
        return compiled;
    }

    private static long checksum(byte[] bytes, int length) {
        CRC32 crc = new CRC32();
        crc.update(bytes, 0, length);
        return crc.getValue();
    }
}
