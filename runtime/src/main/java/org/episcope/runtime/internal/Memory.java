package org.episcope.runtime.internal;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32;

/**
 * The named arrays that make up an observer's state: what an update rolls back, and what a snapshot holds.
 *
 * <p>A snapshot is big-endian: the bytes {@code EPIS}, the format version, the owner's name and fingerprint, the number
 * of arrays, each array's name, length and doubles, and a CRC-32 of all that. Texts are written as by
 * {@link DataOutputStream#writeUTF}.
 */
final class Memory {
    private static final int MAGIC = 0x45504953;
    private static final int VERSION = 1;

    private final List<Section> sections = new ArrayList<>();
    private double[][] live = new double[0][];
    private double[][] saved = new double[0][];

    private record Section(String name, DoubleBuffer values) {}

    /** Adds an array that updates change. */
    double[] changing(String name, double[] values) {
        return changing(name, values, values.length);
    }

    /** Adds the head of such an array. */
    double[] changing(String name, double[] values, int length) {
        live = Arrays.copyOf(live, live.length + 1);
        saved = Arrays.copyOf(saved, saved.length + 1);
        live[live.length - 1] = values;
        saved[saved.length - 1] = values.clone();
        setting(name, values, length);
        return values;
    }

    /** Adds the head of an array that only the caller changes. */
    void setting(String name, double[] values, int length) {
        sections.add(new Section(name, DoubleBuffer.wrap(values, 0, length)));
    }

    void mark() {
        for (int i = 0; i < live.length; i++) System.arraycopy(live[i], 0, saved[i], 0, live[i].length);
    }

    void rollBack() {
        for (int i = 0; i < live.length; i++) System.arraycopy(saved[i], 0, live[i], 0, live[i].length);
    }

    byte[] write(String owner, String fingerprint) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (DataOutputStream out = new DataOutputStream(bytes)) {
            out.writeInt(MAGIC);
            out.writeInt(VERSION);
            out.writeUTF(owner);
            out.writeUTF(fingerprint);
            out.writeInt(sections.size());
            for (Section section : sections) {
                out.writeUTF(section.name());
                out.writeInt(section.values().limit());
                for (int i = 0; i < section.values().limit(); i++)
                    out.writeDouble(section.values().get(i));
            }
            out.writeInt(checksum(bytes.toByteArray(), bytes.size()));
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return bytes.toByteArray();
    }

    /** Checks the whole snapshot before it changes anything. */
    void read(byte[] snapshot, String owner, String fingerprint) {
        List<double[]> read = new ArrayList<>();
        try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(snapshot))) {
            if (snapshot.length < 12 || in.readInt() != MAGIC) {
                throw new IllegalArgumentException("these bytes are not a snapshot of an observer");
            }
            int version = in.readInt();
            if (version > VERSION) {
                throw new IllegalArgumentException(
                        "the snapshot has format " + version + ", from a later release of Episcope");
            }
            int end = snapshot.length - Integer.BYTES;
            requireIntact(ByteBuffer.wrap(snapshot).getInt(end) == checksum(snapshot, end));
            String writer = in.readUTF();
            if (!writer.equals(owner) || !in.readUTF().equals(fingerprint)) {
                throw new IllegalArgumentException("the snapshot is from "
                        + (writer.equals(owner)
                                ? "another version of the model of " + owner
                                : writer + ", not " + owner));
            }
            requireIntact(in.readInt() == sections.size());
            for (Section section : sections) {
                double[] values = new double[section.values().limit()];
                requireIntact(in.readUTF().equals(section.name()) && in.readInt() == values.length);
                for (int i = 0; i < values.length; i++) values[i] = in.readDouble();
                read.add(values);
            }
        } catch (IOException truncated) {
            throw new IllegalArgumentException("the snapshot is damaged", truncated);
        }
        for (int i = 0; i < read.size(); i++) sections.get(i).values().put(0, read.get(i));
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
