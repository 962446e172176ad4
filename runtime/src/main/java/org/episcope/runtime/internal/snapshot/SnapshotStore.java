package org.episcope.runtime.internal.snapshot;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.zip.CRC32;

/**
 * The named sections of numbers that make up an observer's state: what an update rolls back, and what a snapshot holds.
 *
 * <p>A snapshot is big-endian: the bytes {@code EPIS}, the format version, the owner's name and fingerprint, the number
 * of sections, each one's name, length and doubles, and a CRC-32 of all that. Texts are written as by
 * {@link DataOutputStream#writeUTF}. Format 2 adds sections at the end, whose lengths may vary; format 1 has none of
 * them. Format 3 has the same layout, with a Kalman filter's section {@code mixture} in place of its {@code reports}.
 */
public final class SnapshotStore {
    private static final int MAGIC = 0x45504953;
    private static final int VERSION = 3;

    private final String owner;
    private final String fingerprint;

    /** For each section, the arrays that are concatenated to form it. */
    private final Map<String, List<double[]>> sections = new LinkedHashMap<>();

    /** The sections that later formats added. */
    private final Map<String, Added> added = new LinkedHashMap<>();

    private final Map<String, Consumer<double[]>> former = new LinkedHashMap<>();

    private record Added(Supplier<double[]> writer, Consumer<double[]> reader) {}

    private boolean wasFormat1;
    private double[][] live = new double[0][];
    private double[][] marked = new double[0][];

    /** The number of live arrays that {@link #mark} always copies, and the number that its last call copied. */
    private int always;

    private int markedCount;
    private BooleanSupplier areUsual = () -> false;
    private Runnable makeUsual = () -> {};

    /** Takes the name and the fingerprint that a snapshot must have to be read. */
    public SnapshotStore(String owner, String fingerprint) {
        this.owner = owner;
        this.fingerprint = fingerprint;
    }

    /** Appends an array to a section, registers it for rollback because updates change it, and returns it. */
    public double[] changing(String section, double[] values) {
        setting(section, values);
        return rolledBack(values);
    }

    /**
     * Adds an array that updates change as a section of its own, which format 1 lacks. If a snapshot has no such
     * section of the right length, {@code otherwise} fills the array.
     */
    public double[] addedChanging(String section, double[] values, Runnable otherwise) {
        added(section, () -> values, read -> {
            if (read.length == values.length) {
                System.arraycopy(read, 0, values, 0, read.length);
            } else {
                otherwise.run();
            }
        });
        return rolledBack(values);
    }

    /**
     * Registers arrays for {@link #rollBack} that are usually in one default state, and that a section serializes
     * itself. {@link #mark} copies them only when {@code areUsual} is false; otherwise a rollback calls
     * {@code makeUsual}. No other changing array may be added after these.
     */
    public void seldomChanging(List<double[]> arrays, BooleanSupplier areUsual, Runnable makeUsual) {
        always = live.length;
        arrays.forEach(this::rolledBack);
        this.areUsual = areUsual;
        this.makeUsual = makeUsual;
    }

    private double[] rolledBack(double[] values) {
        if (values.length == 0) return values;
        live = Arrays.copyOf(live, live.length + 1);
        marked = Arrays.copyOf(marked, marked.length + 1);
        live[live.length - 1] = values;
        marked[marked.length - 1] = values.clone();
        return values;
    }

    /** Appends arrays to a section without registering them for rollback, because only the caller changes them. */
    public void setting(String section, double[]... arrays) {
        sections.computeIfAbsent(section, unused -> new ArrayList<>()).addAll(List.of(arrays));
    }

    /**
     * Adds a section of variable length, which format 1 lacks. If a snapshot lacks it, the reader gets an empty array.
     */
    public void added(String section, Supplier<double[]> writer, Consumer<double[]> reader) {
        added.put(section, new Added(writer, reader));
    }

    /**
     * Registers the reader of a section that only earlier formats have. It runs after the others, and nothing writes
     * it.
     */
    public void former(String section, Consumer<double[]> reader) {
        former.put(section, reader);
    }

    /** Returns whether the last snapshot that was read had format 1, and forgets that. */
    public boolean takeWasFormat1() {
        boolean was = wasFormat1;
        wasFormat1 = false;
        return was;
    }

    /** Saves the changing arrays for {@link #rollBack}, without allocating. */
    public void mark() {
        markedCount = areUsual.getAsBoolean() ? always : live.length;
        for (int i = 0; i < markedCount; i++) System.arraycopy(live[i], 0, marked[i], 0, live[i].length);
    }

    /** Goes back to the last mark. */
    public void rollBack() {
        for (int i = 0; i < markedCount; i++) System.arraycopy(marked[i], 0, live[i], 0, live[i].length);
        if (markedCount < live.length) makeUsual.run();
    }

    /** Returns a copy of the changing arrays. */
    public double[][] copy() {
        return Arrays.stream(live).map(double[]::clone).toArray(double[][]::new);
    }

    /** Goes back to a copy. */
    public void load(double[][] copy) {
        for (int i = 0; i < live.length; i++) System.arraycopy(copy[i], 0, live[i], 0, live[i].length);
    }

    private static int length(List<double[]> arrays) {
        return arrays.stream().mapToInt(array -> array.length).sum();
    }

    /** Returns a snapshot. */
    public byte[] write() {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            out.writeInt(MAGIC);
            out.writeInt(VERSION);
            out.writeUTF(owner);
            out.writeUTF(fingerprint);
            out.writeInt(sections.size() + added.size());
            for (Map.Entry<String, List<double[]>> section : sections.entrySet()) {
                out.writeUTF(section.getKey());
                out.writeInt(length(section.getValue()));
                for (double[] array : section.getValue()) {
                    for (double value : array) out.writeDouble(value);
                }
            }
            for (Map.Entry<String, Added> section : added.entrySet()) {
                double[] values = section.getValue().writer().get();
                out.writeUTF(section.getKey());
                out.writeInt(values.length);
                for (double value : values) out.writeDouble(value);
            }
            out.writeInt(checksum(bytes.toByteArray(), bytes.size()));
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return bytes.toByteArray();
    }

    /** Restores a snapshot. It validates the whole snapshot before it changes anything. */
    public void read(byte[] snapshot) {
        List<Runnable> assignments = new ArrayList<>();
        try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(snapshot))) {
            int version = checkHeader(snapshot, in);
            assignments.add(() -> wasFormat1 = version == 1);
            int more = in.readInt() - sections.size();
            requireIntact(more >= 0);
            for (Map.Entry<String, List<double[]>> section : sections.entrySet()) {
                requireIntact(in.readUTF().equals(section.getKey()) && in.readInt() == length(section.getValue()));
                for (double[] array : section.getValue()) {
                    double[] values = readDoubles(in, array.length);
                    assignments.add(() -> System.arraycopy(values, 0, array, 0, array.length));
                }
            }
            Map<String, double[]> found = new HashMap<>();
            for (int k = 0; k < more; k++) found.put(in.readUTF(), readDoubles(in, in.readInt()));
            for (String name : found.keySet()) requireIntact(added.containsKey(name) || former.containsKey(name));
            added.forEach((name, section) ->
                    assignments.add(() -> section.reader().accept(found.getOrDefault(name, new double[0]))));
            former.forEach((name, reader) -> {
                double[] values = found.get(name);
                if (values != null) assignments.add(() -> reader.accept(values));
            });
        } catch (IOException truncated) {
            throw new IllegalArgumentException("the snapshot is damaged", truncated);
        }
        assignments.forEach(Runnable::run);
    }

    private static double[] readDoubles(DataInputStream in, int count) throws IOException {
        requireIntact(count >= 0 && count <= in.available() / Double.BYTES);
        double[] values = new double[count];
        for (int i = 0; i < count; i++) values[i] = in.readDouble();
        return values;
    }

    /** Returns the format's version. */
    private int checkHeader(byte[] snapshot, DataInputStream in) throws IOException {
        if (snapshot.length < 12 || in.readInt() != MAGIC)
            throw new IllegalArgumentException("these bytes are not a snapshot of an observer");
        int version = in.readInt();
        if (version > VERSION)
            throw new IllegalArgumentException(
                    "the snapshot has format " + version + ", from a later release of Episcope");
        int end = snapshot.length - Integer.BYTES;
        requireIntact(ByteBuffer.wrap(snapshot).getInt(end) == checksum(snapshot, end));
        String writer = in.readUTF();
        if (!writer.equals(owner) || !in.readUTF().equals(fingerprint)) {
            throw new IllegalArgumentException("the snapshot is from "
                    + (writer.equals(owner) ? "another version of the model of " + owner : writer + ", not " + owner));
        }
        return version;
    }

    private static void requireIntact(boolean condition) {
        if (!condition) throw new IllegalArgumentException("the snapshot is damaged");
    }

    private static int checksum(byte[] bytes, int length) {
        CRC32 crc = new CRC32();
        crc.update(bytes, 0, length);
        return (int) crc.getValue();
    }
}
