package org.episcope.estimation;

import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.episcope.estimation.plan.Planning;
import org.episcope.estimation.report.PlanPage;
import org.episcope.estimation.text.CsvText;
import org.episcope.estimation.text.Decimals;
import org.episcope.runtime.Model;
import org.episcope.runtime.Observer;

/**
 * Ranks candidate measurements, before any data are collected, by how precisely an observer would then estimate some
 * targets at a given time.
 */
public final class Planner {
    private final double until;
    private final double every;
    private final List<String> targets;

    /**
     * Creates a planner. Outputs that no candidate names are assumed to be measured in every regular row.
     *
     * @param until the time at which the targets are estimated, counted from time 0
     * @param every the time between regular rows, counted from time 0
     * @param targets the states, tracked parameters or derived values to estimate; empty for all of them
     */
    public Planner(double until, double every, List<String> targets) {
        this.until = until;
        this.every = every;
        this.targets = List.copyOf(targets);
    }

    /**
     * Returns the precision of each target under each candidate. The baseline with no extra measurements comes first,
     * under the name {@code none}. The candidates follow from best to worst, as judged by the first target.
     *
     * @param models supplies the observer's model with the same parameters, which is needed for an interval observer
     * @param warnings receives a warning if any simulated outbreaks had to be left out
     * @throws IllegalArgumentException if a name or a time does not suit the model
     */
    public List<Precision> run(
            Supplier<? extends Observer> observers,
            Supplier<? extends Model> models,
            List<Candidate> candidates,
            Consumer<String> warnings) {
        return new Planning(observers, models, until, every, targets).rank(candidates, warnings);
    }

    /** Returns a self-contained HTML page that plots the results. */
    public static String html(String title, List<Precision> results) {
        return PlanPage.of(title, results);
    }

    /** Returns some results as CSV. */
    public static String csv(List<Precision> results) {
        return results.stream()
                .map(result -> CsvText.cell(result.candidate()) + "," + CsvText.cell(result.target()) + ","
                        + Decimals.text(Decimals.round(result.relativeError(), 4)) + "\n")
                .collect(Collectors.joining("", "candidate,target,relative_error\n", ""));
    }
}
