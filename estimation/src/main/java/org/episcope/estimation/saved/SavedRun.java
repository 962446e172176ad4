package org.episcope.estimation.saved;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleConsumer;
import java.util.zip.CRC32;
import org.episcope.estimation.series.PreparedSeries;
import org.episcope.estimation.series.SeriesRows;
import org.episcope.estimation.series.Step;

/**
 * What is kept of one series from one run to the next.
 *
 * @param meaning the options that decided what the numbers mean
 * @param configuration a snapshot of the observer before it saw any data
 * @param steps how many steps it has taken, and {@code digest} their checksum
 */
@SuppressWarnings("ArrayRecordComponent")
public record SavedRun(String meaning, byte[] configuration, SeriesRows rows, int steps, long digest, byte[] snapshot) {
    static long digest(PreparedSeries series, int steps) {
        CRC32 crc = new CRC32();
        ByteBuffer number = ByteBuffer.allocate(Double.BYTES);
        DoubleConsumer add = value -> crc.update(number.clear().putDouble(value).flip());
        add.accept(series.start());
        for (Step step :
                series.steps().subList(0, Math.min(steps, series.steps().size()))) {
            add.accept(step.time());
            for (double value : step.values()) add.accept(value);
            for (double value : step.inputs()) add.accept(value);
            for (int output : step.open()) add.accept(output);
        }
        return crc.getValue();
    }

    void write(DataOutputStream out) throws IOException {
        out.writeUTF(meaning);
        writeBytes(out, configuration);
        writeColumns(out, List.of(rows.times()));
        writeColumns(out, rows.outputs());
        writeColumns(out, rows.inputs());
        out.writeInt(rows.parameters().size());
        for (Map.Entry<String, double[]> parameter : rows.parameters().entrySet()) {
            out.writeUTF(parameter.getKey());
            writeColumns(out, List.of(parameter.getValue()));
        }
        out.writeInt(steps);
        out.writeLong(digest);
        writeBytes(out, snapshot);
    }

    static SavedRun read(DataInputStream in) throws IOException {
        String meaning = in.readUTF();
        byte[] configuration = in.readNBytes(in.readInt());
        double[] times = readColumns(in).get(0);
        SeriesRows rows =
                new SeriesRows(times, new int[times.length], readColumns(in), readColumns(in), new LinkedHashMap<>());
        for (int left = in.readInt(); left > 0; left--)
            rows.parameters().put(in.readUTF(), readColumns(in).get(0));
        return new SavedRun(meaning, configuration, rows, in.readInt(), in.readLong(), in.readNBytes(in.readInt()));
    }

    private static void writeBytes(DataOutputStream out, byte[] bytes) throws IOException {
        out.writeInt(bytes.length);
        out.write(bytes);
    }

    private static void writeColumns(DataOutputStream out, List<double[]> columns) throws IOException {
        out.writeInt(columns.size());
        for (double[] column : columns) {
            ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * column.length);
            bytes.asDoubleBuffer().put(column);
            writeBytes(out, bytes.array());
        }
    }

    private static List<double[]> readColumns(DataInputStream in) throws IOException {
        List<double[]> columns = new ArrayList<>();
        for (int left = in.readInt(); left > 0; left--) {
            byte[] bytes = in.readNBytes(in.readInt());
            double[] column = new double[bytes.length / Double.BYTES];
            ByteBuffer.wrap(bytes).asDoubleBuffer().get(column);
            columns.add(column);
        }
        return columns;
    }
}
