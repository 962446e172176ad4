package org.episcope.estimation.saved;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.run.RunStart;
import org.episcope.estimation.series.PreparedSeries;
import org.episcope.estimation.series.SeriesRows;
import org.episcope.estimation.series.SeriesTable;
import org.episcope.estimation.series.Step;
import org.episcope.estimation.text.Decimals;
import org.episcope.runtime.Observer;
import org.jspecify.annotations.Nullable;

/** Joins the saved rows of a series to those of a new table, and puts an observer where the saved run ended. */
public final class Resumption {
    private final String meaning;
    private final SeriesRows rows;
    private final PreparedSeries series;
    private final Observer observer;
    private final byte[] configuration;
    private final RunStart start;

    /**
     * Prepares one series of a table; {@code saved} is null if it has not been run before.
     *
     * @throws DataException if earlier rows, the model or the options have changed
     */
    public Resumption(
            @Nullable SavedRun saved,
            SeriesTable data,
            int index,
            Function<PreparedSeries, ? extends Observer> observers) {
        meaning = data.meaning();
        if (saved != null && !saved.meaning().equals(meaning))
            throw new DataException("the options that say how to read the table have changed since the state was saved"
                    + StateFile.REMEDY);
        rows = saved == null ? data.rows(index) : joined(saved.rows(), data.rows(index), data);
        series = data.build(rows);
        observer = observers.apply(series);
        series.requireSuits(observer.description());
        if (!series.parameters().isEmpty()) observer.set(series.parameters());
        configuration = observer.snapshot();
        if (saved != null) requireSame(saved.configuration(), observer, configuration);
        series.begin(observer);
        start = saved == null ? RunStart.BEGINNING : restore(saved, series, observer);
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
        return new SavedRun(meaning, configuration, rows, steps, SavedRun.digest(series, steps), observer.snapshot());
    }

    /** A new row can change how earlier ones are read, such as the line through a missing input. Then all are run again. */
    private static RunStart restore(SavedRun saved, PreparedSeries series, Observer observer) {
        double lastSaved = series.steps().stream()
                .filter(Step::isRow)
                .toList()
                .get(saved.rows().times().length - 1)
                .at();
        if (SavedRun.digest(series, saved.steps()) != saved.digest()) return new RunStart(0, lastSaved);
        observer.restore(saved.snapshot());
        return new RunStart(saved.steps(), lastSaved);
    }

    private static void requireSame(byte[] saved, Observer observer, byte[] configuration) {
        try {
            observer.restore(saved);
        } catch (IllegalArgumentException other) {
            throw new DataException(
                    "the model has changed since the state was saved: " + other.getMessage() + StateFile.REMEDY);
        }
        if (!Arrays.equals(observer.snapshot(), configuration))
            throw new DataException(
                    "the parameters or first guesses have changed since the state was saved" + StateFile.REMEDY);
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
                throw new DataException(data.file() + ":" + now.lines()[k] + ": " + change + StateFile.REMEDY);
            }
        }
        return old.followedBy(now, first, shared);
    }

    private static String shown(double value) {
        return Double.isNaN(value) ? "missing" : Decimals.text(value);
    }
}
