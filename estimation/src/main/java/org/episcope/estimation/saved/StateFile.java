package org.episcope.estimation.saved;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import org.episcope.estimation.DataException;

/**
 * The format of a {@code --state} file. The bytes are big-endian: {@code EPST}, the format version, the number of series,
 * each one's names and {@link SavedRun}, and a CRC-32 of all that. Format 2 ends each run with its origin and its timetables, and format 3 adds its censored values and replicates.
 */
public final class StateFile {
    static final String REMEDY = "; remove the state file to run all rows again";

    private static final int MAGIC = 0x45505354;
    private static final int VERSION = 3;

    private StateFile() {}

    /** Returns the run of each series, by its names; {@code name} is what messages call the file. */
    public static Map<List<String>, SavedRun> read(byte[] bytes, String name) {
        int end = bytes.length - Integer.BYTES;
        ByteBuffer whole = ByteBuffer.wrap(bytes);
        if (end < 12 || whole.getInt(0) != MAGIC)
            throw new DataException(name + ": this is not a state file of Episcope");
        if (whole.getInt(4) > VERSION)
            throw new DataException(name + ": this state file is from a later release of Episcope");
        Map<List<String>, SavedRun> runs = new HashMap<>();
        try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes, 8, end - 8))) {
            if (whole.getInt(end) != checksum(bytes, end)) throw new IOException("checksum");
            for (int left = in.readInt(); left > 0; left--) {
                List<String> group = new ArrayList<>();
                for (int names = in.readInt(); names > 0; names--)
                    group.add(new String(in.readNBytes(in.readInt()), StandardCharsets.UTF_8));
                runs.put(group, SavedRun.read(in, whole.getInt(4)));
            }
        } catch (IOException damaged) {
            throw new DataException(name + ": this state file is damaged" + REMEDY);
        }
        return runs;
    }

    /** Returns the bytes, with the series in the order of their names. */
    public static byte[] write(Map<List<String>, SavedRun> runs) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            out.writeInt(MAGIC);
            out.writeInt(VERSION);
            out.writeInt(runs.size());
            for (Map.Entry<List<String>, SavedRun> run : runs.entrySet().stream()
                    .sorted(Comparator.comparing(entry -> entry.getKey().toString()))
                    .toList()) {
                out.writeInt(run.getKey().size());
                for (String name : run.getKey()) {
                    byte[] text = name.getBytes(StandardCharsets.UTF_8);
                    out.writeInt(text.length);
                    out.write(text);
                }
                run.getValue().write(out);
            }
            out.writeInt(checksum(bytes.toByteArray(), bytes.size()));
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return bytes.toByteArray();
    }

    private static int checksum(byte[] bytes, int length) {
        CRC32 crc = new CRC32();
        crc.update(bytes, 0, length);
        return (int) crc.getValue();
    }
}
