package org.episcope.estimation;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import org.episcope.estimation.table.Decimals;
import org.episcope.runtime.Observer;

/**
 * Observers saved from week to week, one for each series, with the rows that they have seen. Several threads may resume
 * different series at once.
 *
 * <p>The bytes are big-endian: {@code EPST}, the format version, the number of series, each one's names and
 * {@link SavedRun}, and a CRC-32 of all that.
 */
public final class SavedRuns {
    private static final int MAGIC = 0x45505354;
    private static final int VERSION = 1;
    private static final String REMEDY = "; remove the state file to run all rows again";

    private final Map<List<String>, SavedRun> runs = new ConcurrentHashMap<>();

    /** Starts with nothing saved. */
    public SavedRuns() {}

    /**
     * Reads what {@link #toBytes} gave; {@code name} is what messages call it.
     *
     * @throws DataException if it is damaged or something else
     */
    public static SavedRuns fromBytes(byte[] bytes, String name) {
        int end = bytes.length - Integer.BYTES;
        ByteBuffer whole = ByteBuffer.wrap(bytes);
        if (end < 12 || whole.getInt(0) != MAGIC)
            throw new DataException(name + ": this is not a state file of Episcope");
        if (whole.getInt(4) > VERSION)
            throw new DataException(name + ": this state file is from a later release of Episcope");
        SavedRuns saved = new SavedRuns();
        try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes, 8, end - 8))) {
            if (whole.getInt(end) != checksum(bytes, end)) throw new IOException("checksum");
            for (int left = in.readInt(); left > 0; left--) {
                List<String> group = new ArrayList<>();
                for (int names = in.readInt(); names > 0; names--)
                    group.add(new String(in.readNBytes(in.readInt()), StandardCharsets.UTF_8));
                saved.runs.put(group, SavedRun.read(in));
            }
        } catch (IOException damaged) {
            throw new DataException(name + ": this state file is damaged" + REMEDY);
        }
        return saved;
    }

    /** Returns all that is saved, the series that the last table did not have included. */
    public byte[] toBytes() {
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

    /**
     * Goes on with one series from where it was saved, and saves it again unless it fails. The table may repeat the earlier
     * rows or hold the new ones alone. The result has the new rows, exactly as one run over all rows would give them.
     *
     * @param observers makes the observer for a series, configured as in the earlier runs
     * @throws DataException if earlier rows, the model or the options have changed
     */
    public Estimates resume(
            Estimator estimator, DataSet data, int index, Function<Series, ? extends Observer> observers) {
        if (estimator.smooths)
            throw new IllegalArgumentException(
                    "smoothing changes earlier rows, so it cannot resume from saved observers");
        SavedRun saved = runs.get(data.group(index));
        if (saved != null && !saved.meaning().equals(data.meaning()))
            throw new DataException(
                    "the options that say how to read the table have changed since the state was saved" + REMEDY);
        Rows rows = saved == null ? data.rows(index) : joined(saved.rows(), data.rows(index), data);
        Series series = data.build(rows);
        Observer observer = observers.apply(series);
        series.requireSuits(observer.description());
        if (!series.parameters().isEmpty()) observer.set(series.parameters());
        byte[] configuration = observer.snapshot();
        if (saved != null) requireSame(saved.configuration(), observer, configuration);
        // A new row can change how earlier ones are read, such as the line through a missing input. Then all are run
        // again.
        boolean continues = saved != null && SavedRun.digest(series, saved.steps()) == saved.digest();
        series.begin(observer);
        if (saved != null && continues) observer.restore(saved.snapshot());
        double after = saved == null
                ? Double.NEGATIVE_INFINITY
                : series.steps.stream()
                        .filter(Step::isRow)
                        .toList()
                        .get(saved.rows().times().length - 1)
                        .at();
        Estimates estimates =
                new Run(estimator, observer, series).over(saved != null && continues ? saved.steps() : 0, after);
        if (estimates.failure == null) {
            runs.put(
                    data.group(index),
                    new SavedRun(
                            data.meaning(),
                            configuration,
                            rows,
                            series.steps.size(),
                            SavedRun.digest(series, series.steps.size()),
                            observer.snapshot()));
        }
        return estimates;
    }

    private static void requireSame(byte[] saved, Observer observer, byte[] configuration) {
        try {
            observer.restore(saved);
        } catch (IllegalArgumentException other) {
            throw new DataException("the model has changed since the state was saved: " + other.getMessage() + REMEDY);
        }
        if (!Arrays.equals(observer.snapshot(), configuration))
            throw new DataException("the parameters or first guesses have changed since the state was saved" + REMEDY);
    }

    private static Rows joined(Rows old, Rows now, DataSet data) {
        List<double[]> before = old.columns();
        List<double[]> after = now.columns();
        boolean sameColumns = before.size() == after.size()
                && old.parameters().keySet().equals(now.parameters().keySet())
                && IntStream.range(0, before.size())
                        .allMatch(c -> (before.get(c).length == 0) == (after.get(c).length == 0));
        if (!sameColumns)
            throw new DataException(
                    "the model, or the columns that are read, have changed since the state was saved" + REMEDY);
        int first = (int)
                Arrays.stream(old.times()).filter(time -> time < now.times()[0]).count();
        int shared = Math.min(old.times().length - first, now.times().length);
        for (int k = 0; k < shared; k++) {
            for (int c = 0; c < before.size(); c++) {
                if (before.get(c).length == 0 || Double.compare(before.get(c)[first + k], after.get(c)[k]) == 0)
                    continue;
                String change = c == 0
                        ? "the rows up to " + data.label(now.times()[k]) + " are not those that were saved"
                        : "the row of " + data.label(now.times()[k]) + " has changed from "
                                + shown(before.get(c)[first + k]) + " to " + shown(after.get(c)[k])
                                + " since the state was saved";
                throw new DataException(data.file() + ":" + now.lines()[k] + ": " + change + REMEDY);
            }
        }
        return old.followedBy(now, first, shared);
    }

    private static String shown(double value) {
        return Double.isNaN(value) ? "missing" : Decimals.text(value);
    }
}
