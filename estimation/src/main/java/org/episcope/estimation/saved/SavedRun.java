package org.episcope.estimation.saved;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleConsumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import org.episcope.estimation.series.PreparedSeries;
import org.episcope.estimation.series.Range;
import org.episcope.estimation.series.SeriesRows;
import org.episcope.estimation.series.Step;
import org.episcope.estimation.series.Timetable;
import org.episcope.runtime.InputKind;
import org.jspecify.annotations.Nullable;

/**
 * The saved state of one series between runs.
 *
 * @param meaning the options that determined how the table was interpreted
 * @param configuration a snapshot of the observer before it processed any data
 * @param steps how many steps the observer has taken
 * @param digest a checksum of those steps
 * @param origin the date of the row at {@code t} = 0; null if there are no dates, and in format 1
 * @param inputs the values from the tables of inputs
 */
@SuppressWarnings("ArrayRecordComponent")
public record SavedRun(
        String meaning,
        byte[] configuration,
        SeriesRows rows,
        int steps,
        long digest,
        byte[] snapshot,
        @Nullable LocalDate origin,
        Map<String, Timetable> inputs) {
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
            step.censored()
                    .forEach((output, range) ->
                            DoubleStream.of(output, range.low(), range.high()).forEach(add));
        }
        double end =
                series.steps().get(Math.min(steps, series.steps().size()) - 1).time();
        new TreeMap<>(series.timetables())
                .values()
                .forEach(timetable -> timetable.upTo(end).forEach(add));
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
        out.writeUTF(origin == null ? "" : origin.toString());
        out.writeInt(inputs.size());
        for (Map.Entry<String, Timetable> input : inputs.entrySet()) {
            out.writeUTF(input.getKey());
            out.writeUTF(input.getValue().kind().name());
            writeColumns(out, List.of(input.getValue().times(), input.getValue().values()));
        }
        writeColumns(
                out,
                rows.ranges().entrySet().stream()
                        .map(entry -> DoubleStream.concat(
                                        DoubleStream.of(
                                                entry.getKey().output(),
                                                entry.getKey().time()),
                                        entry.getValue().stream()
                                                .flatMapToDouble(range -> DoubleStream.of(range.low(), range.high())))
                                .toArray())
                        .toList());
    }

    static SavedRun read(DataInputStream in, int version) throws IOException {
        String meaning = in.readUTF();
        byte[] configuration = in.readNBytes(in.readInt());
        double[] times = readColumns(in).get(0);
        SeriesRows rows =
                new SeriesRows(times, new int[times.length], readColumns(in), readColumns(in), new LinkedHashMap<>());
        for (int left = in.readInt(); left > 0; left--)
            rows.parameters().put(in.readUTF(), readColumns(in).get(0));
        int steps = in.readInt();
        long digest = in.readLong();
        byte[] snapshot = in.readNBytes(in.readInt());
        String origin = version < 2 ? "" : in.readUTF();
        Map<String, Timetable> inputs = new LinkedHashMap<>();
        for (int left = version < 2 ? 0 : in.readInt(); left > 0; left--) {
            String name = in.readUTF();
            InputKind kind = InputKind.valueOf(in.readUTF());
            List<double[]> columns = readColumns(in);
            inputs.put(name, new Timetable(kind, columns.get(0), columns.get(1)));
        }
        for (double[] packed : version < 3 ? List.<double[]>of() : readColumns(in))
            rows.ranges()
                    .put(
                            new SeriesRows.Place((int) packed[0], packed[1]),
                            IntStream.range(1, packed.length / 2)
                                    .mapToObj(k -> new Range(packed[2 * k], packed[2 * k + 1]))
                                    .toList());
        return new SavedRun(
                meaning,
                configuration,
                rows,
                steps,
                digest,
                snapshot,
                origin.isEmpty() ? null : LocalDate.parse(origin),
                inputs);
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
