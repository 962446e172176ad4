package org.episcope.estimation;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.episcope.estimation.estimate.MixedRun;
import org.episcope.estimation.fit.Ensemble;
import org.episcope.estimation.fit.Problem;
import org.episcope.estimation.saved.Resumption;
import org.episcope.estimation.saved.SavedRun;
import org.episcope.estimation.saved.StateFile;
import org.episcope.estimation.text.Text;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.Observer;
import org.episcope.runtime.internal.model.Declarations;
import org.jspecify.annotations.Nullable;

/**
 * The saved state of an observer for each series, with the rows that it has processed, so that a later run can resume
 * when new data arrive. Several threads may resume different series at once.
 */
public final class SavedRuns {
    private final Map<List<String>, SavedRun> runs = new ConcurrentHashMap<>();

    /** The earliest of the runs that were read. A new series takes its time origin from this run. */
    private @Nullable SavedRun earliest;

    /** Starts with nothing saved. */
    public SavedRuns() {}

    /**
     * Reads the output of {@link #toBytes}; {@code name} identifies the file in error messages.
     *
     * @throws DataException if the bytes are damaged or are not a state file
     */
    public static SavedRuns fromBytes(byte[] bytes, String name) {
        SavedRuns saved = new SavedRuns();
        saved.runs.putAll(StateFile.read(bytes, name));
        saved.earliest = saved.runs.values().stream()
                .min(Comparator.comparingDouble(run -> run.rows().times()[0]))
                .orElse(null);
        return saved;
    }

    /** Serializes all the saved runs, including those of series that were absent from the latest table. */
    public byte[] toBytes() {
        return StateFile.write(runs);
    }

    /**
     * Resumes one series from its saved state, and saves the new state unless the run fails. The table may repeat the
     * earlier rows or hold only the new ones. The result has the new rows, exactly as one run over all rows would give
     * them.
     *
     * @param observers creates a new observer for a series, configured as in the earlier runs. Each parameter that has
     *     a prior needs a value, or draws in the estimator
     * @throws DataException if earlier rows, the model or the options have changed
     */
    public Estimates resume(
            Estimator estimator, DataSet data, int index, Function<Series, ? extends Observer> observers) {
        if (estimator.options.smooths())
            throw new IllegalArgumentException(
                    "smoothing changes earlier rows, so it cannot resume from saved observers");
        Resumption resumed = new Resumption(runs.get(data.group(index)), earliest, data.table, index, series -> {
            Observer observer = observers.apply(new Series(series));
            Problem.apply(Ensemble.medians(estimator.draws), observer);
            return observer;
        });
        MixedRun run = new MixedRun(estimator.options, resumed.series());
        Estimates estimates;
        if (resumed.observer() instanceof BayesianFilter filter) {
            List<String> unestimated = new Declarations(filter).unestimated();
            if (!unestimated.isEmpty()) {
                throw new IllegalArgumentException(
                        "--state needs fitted values or draws for " + Text.quote(unestimated)
                                + ", since estimating them again would change earlier rows. Run `fit`, and give its output or its --draws to --parameters");
            }
            Problem problem =
                    new Problem(() -> (BayesianFilter) observers.apply(new Series(resumed.series())), resumed.series());
            estimates = new Estimates(
                    run.mixed(filter, resumed.start(), problem, Ensemble.of(problem, estimator.draws, 1, count -> {})));
        } else {
            estimates = new Estimates(run.once(resumed.observer(), resumed.start()));
        }
        if (estimates.failure().isEmpty()) runs.put(data.group(index), resumed.finished());
        return estimates;
    }
}
