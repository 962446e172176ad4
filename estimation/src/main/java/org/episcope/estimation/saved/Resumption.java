package org.episcope.estimation.saved;

import java.time.LocalDate;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.run.RunStart;
import org.episcope.estimation.series.PreparedSeries;
import org.episcope.estimation.series.SeriesRows;
import org.episcope.estimation.series.SeriesTable;
import org.episcope.estimation.series.Timetable;
import org.episcope.estimation.text.Decimals;
import org.episcope.runtime.Observer;
import org.jspecify.annotations.Nullable;

/**
 * Joins the saved rows of a series to those of a new table, and restores an observer to its state at the end of the
 * saved run.
 */
public final class Resumption {
    private final String meaning;
    private final SeriesRows rows;
    private final PreparedSeries series;
    private final Observer observer;
    private final byte[] configuration;
    private final RunStart start;
    private final Map<String, Timetable> inputs = new LinkedHashMap<>();

    /**
     * Prepares to resume one series of a table.
     *
     * @param saved the saved run of this series, or null if it has not been run before
     * @param earlier another run in the same state file, from which a new series takes its time origin; null if there
     *     is none
     * @throws DataException if earlier rows, the model or the options have changed
     */
    public Resumption(
            @Nullable SavedRun saved,
            @Nullable SavedRun earlier,
            SeriesTable data,
            int index,
            Function<PreparedSeries, ? extends Observer> observers) {
        meaning = data.meaning();
        if (saved != null && !saved.meaning().equals(meaning))
            throw new DataException("the options that say how to read the table have changed since the state was saved"
                    + StateFile.REMEDY);
        LocalDate origin = origin(saved != null ? saved : earlier, data).orElse(null);
        SeriesRows given = data.rows(index, origin);
        rows = saved == null ? given : joined(saved.rows(), given, data);
        PreparedSeries built = data.build(rows, origin, axis -> joined(saved, data.inputs(index, axis)));
        series = Objects.equals(origin, data.origin().orElse(null))
                ? built
                : built.warning("t = 0 on " + origin + ", as in the stored run");
        observer = observers.apply(series);
        series.requireSuits(observer.description());
        if (!series.parameters().isEmpty()) observer.set(series.parameters());
        if (origin != null) observer.setOrigin(origin);
        configuration = observer.snapshot();
        boolean isRescaled = saved != null && requireSame(saved.configuration(), origin);
        series.begin(observer);
        start = saved == null ? RunStart.BEGINNING : restore(saved, data, isRescaled);
    }

    /**
     * Returns the time origin to use. A state file of format 1 stores no origin: in that format, each series counts
     * time from 1 January of its own first year.
     */
    private static Optional<LocalDate> origin(@Nullable SavedRun saved, SeriesTable data) {
        if (saved == null
                || data.origin().isEmpty()
                || data.description().origin().isPresent()) return data.origin();
        return Optional.ofNullable(saved.origin())
                .or(() -> saved.meaning().equals(data.meaning()) ? data.ownOrigin(saved.rows()) : data.origin());
    }

    /** Joins the saved inputs to the new ones, since a table of inputs, like the data, may hold only the new rows. */
    private Map<String, Timetable> joined(@Nullable SavedRun saved, Map<String, Timetable> given) {
        inputs.putAll(given);
        if (saved == null) return inputs;
        saved.inputs().forEach((name, old) -> {
            if (!given.containsKey(name))
                throw new DataException(
                        "the state was saved with --inputs for `" + name + "`, which now has none" + StateFile.REMEDY);
            inputs.merge(name, old, Timetable::after);
        });
        return inputs;
    }

    public PreparedSeries series() {
        return series;
    }

    public Observer observer() {
        return observer;
    }

    public RunStart start() {
        return start;
    }

    /** Returns what to save once the observer has taken every step. */
    public SavedRun finished() {
        int steps = series.steps().size();
        return new SavedRun(
                meaning,
                configuration,
                rows,
                steps,
                SavedRun.digest(series, steps),
                observer.snapshot(),
                series.axis().zero(),
                inputs);
    }

    /**
     * Restores the saved observer, and returns where to resume. A new row can change how earlier rows are read, for
     * example through the interpolation of a missing input. In that case all rows are run again.
     */
    private RunStart restore(SavedRun saved, SeriesTable data, boolean isRescaled) {
        double[] times = saved.rows().times();
        double lastSaved = data.printedTime(times[times.length - 1], series);
        // In a state file of format 1, a date in the model was evaluated as a subtraction (2020 - 3 - 1), so the saved
        // estimates are wrong.
        boolean misreadDates =
                saved.origin() == null && data.description().origin().isPresent();
        if (isRescaled || misreadDates || SavedRun.digest(series, saved.steps()) != saved.digest())
            return new RunStart(0, lastSaved);
        observer.restore(saved.snapshot());
        series.giveTimes(observer);
        return new RunStart(saved.steps(), lastSaved);
    }

    /**
     * Throws if the observer's settings differ from the saved ones. Only the parameters that the model computes from
     * the table, such as weekday factors, may change as rows arrive.
     *
     * @return whether any of those parameters has changed
     */
    private boolean requireSame(byte[] saved, @Nullable LocalDate origin) {
        byte[] present = withoutAccuracy();
        try {
            observer.restore(saved);
        } catch (IllegalArgumentException other) {
            throw new DataException(
                    "the model has changed since the state was saved: " + other.getMessage() + StateFile.REMEDY);
        }
        if (origin != null) observer.setOrigin(origin);
        Map<String, Double> rescaled = new LinkedHashMap<>(series.parameters());
        rescaled.entrySet()
                .removeIf(now -> observer.description().fromData(now.getKey()).isEmpty()
                        || now.getValue().equals(observer.get(now.getKey())));
        if (!rescaled.isEmpty()) observer.set(rescaled);
        if (!Arrays.equals(withoutAccuracy(), present))
            throw new DataException(
                    "the parameters or initial estimates have changed since the state was saved" + StateFile.REMEDY);
        observer.restore(configuration);
        return !rescaled.isEmpty();
    }

    /**
     * Returns a snapshot taken with a fixed integration tolerance. The tolerance may differ between releases, and that
     * must not count as a change of settings.
     */
    private byte[] withoutAccuracy() {
        observer.setAccuracy(1e-6);
        return observer.snapshot();
    }

    private static SeriesRows joined(SeriesRows old, SeriesRows now, SeriesTable data) {
        List<double[]> before = old.columns();
        List<double[]> after = now.columns();
        boolean sameColumns = before.size() == after.size()
                && old.parameters().keySet().equals(now.parameters().keySet())
                && IntStream.range(0, before.size())
                        .allMatch(c -> (before.get(c).length == 0) == (after.get(c).length == 0));
        if (!sameColumns)
            throw new DataException("the model, or the columns that are read, have changed since the state was saved"
                    + StateFile.REMEDY);
        if (data.hasIncrements()) refuseShrunk(old, now, data);
        if (data.isRevised()) return old.revisedBy(now);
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
                throw new DataException(data.place(now.lines()[k]) + ": " + change + StateFile.REMEDY);
            }
        }
        for (int k = 0; k < shared; k++) {
            for (int j = 0; j < old.outputs().size(); j++) {
                SeriesRows.Place place = new SeriesRows.Place(j, now.times()[k]);
                if (!Objects.equals(old.ranges().get(place), now.ranges().get(place)))
                    throw new DataException(data.place(now.lines()[k]) + ": the censored values or replicates of "
                            + data.label(now.times()[k]) + " have changed since the state was saved"
                            + StateFile.REMEDY);
            }
        }
        return old.followedBy(now, first, shared);
    }

    /**
     * Throws if the increments for some time add up to less than the saved count. Their sum replaces the saved count,
     * so a table that had only the newest increments would lose cases.
     */
    private static void refuseShrunk(SeriesRows old, SeriesRows now, SeriesTable data) {
        for (int row = 0; row < now.times().length; row++) {
            int stored = Arrays.binarySearch(old.times(), now.times()[row]);
            for (int j = 0; stored >= 0 && j < now.outputs().size(); j++) {
                if (now.outputs().get(j)[row] < old.outputs().get(j)[stored]
                        && data.description().isCount(j))
                    throw new DataException(
                            data.place(now.lines()[row]) + ": the increments of " + data.label(now.times()[row])
                                    + " come to less than was saved; with --increments, the table must hold all the rows of each of its times");
            }
        }
    }

    private static String shown(double value) {
        return Double.isNaN(value) ? "missing" : Decimals.text(value);
    }
}
