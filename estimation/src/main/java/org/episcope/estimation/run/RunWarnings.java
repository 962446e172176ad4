package org.episcope.estimation.run;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.episcope.estimation.Check;
import org.episcope.estimation.series.Step;
import org.episcope.estimation.text.Text;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.Description;
import org.episcope.runtime.Observer;
import org.episcope.runtime.ParticleFilter;
import org.episcope.runtime.internal.model.ChangingFactors;
import org.episcope.runtime.internal.observer.Capabilities;
import org.episcope.runtime.internal.observer.OutputEstimates;
import org.episcope.runtime.internal.observer.PopulationLimits;
import org.episcope.runtime.internal.observer.Surprises;

/** Finds signs that a run has gone wrong: suspect values, a poor fit and its cause, or no convergence. */
final class RunWarnings {
    /**
     * A mean error in log(count + 1) below this is considered harmless. Where the count is 0, it is under half a case.
     */
    private static final double QUIET = 0.4;

    private static final double SMALL_COUNT = 20;

    private final Observer observer;
    private final RunResult result;
    private final ResultColumns columns;
    private final Description description;
    private final List<String> coastedRows = new ArrayList<>();

    /**
     * Has an entry for each row in which the data corrected an observer that gives no intervals. The entry is the index
     * of a corrected state that is at a limit of its range, or -1 if there is none.
     */
    private final List<Integer> atEnd = new ArrayList<>();

    private final Optional<OutputEstimates> outputs;
    private final Optional<SuspectValues> suspects;
    private final Optional<MisfitCauses> causes;
    private final Optional<Collapse> collapse;
    private final ChangingFactors factors;

    /** How long each output's present period has lasted. */
    private final double[] periods;

    /** For an observer that gives no intervals, the pairs of reported and fitted values of each output. */
    private final List<List<double[]>> readAndFitted;

    RunWarnings(Observer observer, RunResult result) {
        this.observer = observer;
        this.result = result;
        columns = result.columns();
        description = observer.description();
        factors = new ChangingFactors(observer);
        periods = new double[description.outputs().size()];
        suspects = Capabilities.of(observer, Surprises.Factory.class)
                .map(factory -> new SuspectValues(factory.follow(), description, result));
        causes = Capabilities.of(observer, PopulationLimits.class)
                .map(limits -> new MisfitCauses(observer, limits, result));
        collapse = observer instanceof ParticleFilter filter
                ? Optional.of(new Collapse(filter, result))
                : Optional.empty();
        outputs = Capabilities.of(observer, OutputEstimates.class);
        readAndFitted = columns.stride() > 1 || outputs.isEmpty()
                ? List.of()
                : description.outputs().stream()
                        .<List<double[]>>map(unused -> new ArrayList<>())
                        .toList();
    }

    void recordStep(Step previous, Step step, double duration) {
        if (causes.isPresent()) causes.get().recordStep(duration, step.values());
        checkFactors(step, duration);
        if (collapse.isPresent()) collapse.get().recordStep(step);
        if (readAndFitted.isEmpty()) return;
        boolean allCounts = IntStream.range(0, readAndFitted.size()).allMatch(description::isCount);
        if (observer.isCoasting() && step.isComplete() && (allCounts || previous.isComplete()))
            coastedRows.add(result.axis().label(step.at()));
        if (!observer.isCoasting())
            atEnd.add(outputs.orElseThrow().correctedStates().stream()
                    .filter(this::isAtEnd)
                    .findFirst()
                    .orElse(-1));
        double[] fitted = new double[readAndFitted.size()];
        outputs.orElseThrow().fill(fitted, fitted);
        for (int j = 0; j < readAndFitted.size() && !observer.isCoasting(); j++) {
            if (!Double.isNaN(step.values()[j]))
                readAndFitted
                        .get(j)
                        .add(new double[] {step.values()[j], fitted[j] * (description.isCount(j) ? duration : 1)});
        }
    }

    private void checkFactors(Step step, double duration) {
        for (int j = 0; j < periods.length; j++) {
            periods[j] += duration;
            if (step.open().contains(j)) continue;
            if (!Double.isNaN(step.values()[j]))
                factors.check(
                                j,
                                step.time() - periods[j],
                                step.time(),
                                () -> result.axis().label(step.at()))
                        .ifPresent(result::warn);
            periods[j] = 0;
        }
    }

    private boolean isAtEnd(int state) {
        String name = description.states().get(state);
        return observer.estimate(state) == observer.minimum(name) || observer.estimate(state) == observer.maximum(name);
    }

    void addToResult() {
        List<Integer> later = atEnd.subList(atEnd.size() / 2, atEnd.size());
        List<String> held = later.stream()
                .filter(state -> state >= 0)
                .map(description.states()::get)
                .toList();
        if (held.size() >= Math.max(3, later.size() / 4)) {
            result.warn(
                    "in " + held.size() + " of the last " + later.size() + " rows the estimate of "
                            + Text.quote(held.stream().distinct().toList())
                            + " is held at an end of its range. Unless the truth is there too, the observer has not converged, or the model does not suit the data. `episcope tune` chooses its speed");
        }
        if (!coastedRows.isEmpty()) {
            result.warn(
                    "in " + Text.count(coastedRows.size(), "row") + " (" + Text.list(coastedRows, 5)
                            + ") there are too few cases or nobody is infected, so the state is not observable, and the observer runs on the model without corrections");
        }
        suspects.ifPresent(SuspectValues::addToResult);
        collapse.ifPresent(Collapse::addToResult);
        if (result.failure().isEmpty()) FewCases.warning(result).ifPresent(result::warn);
        for (int j = 0; columns.isPredicted() && j < description.outputs().size(); j++)
            result.addCheck(PredictionCheck.of(
                    description.outputs().get(j), description.isCount(j), result.completeRows(), columns.output(j)));
        boolean[] explained = causes.map(found -> found.warn(result.checks()))
                .orElseGet(() -> new boolean[description.outputs().size()]);
        for (int j = 0; j < description.outputs().size(); j++) {
            String name = description.outputs().get(j);
            if (observer instanceof BayesianFilter) {
                Check check = result.checks().get(j);
                if (description.isCount(j) && !explained[j])
                    PredictionCheck.ofWidth(check, result.completeRows(), columns.output(j))
                            .ifPresent(result::warn);
                // Excuse a particle filter's error on a series of very small counts. In a run of zeros no model can
                // beat "same as last period", and predicting a small probability of a case is not a fault.
                boolean isQuiet = collapse.isPresent()
                        && description.isCount(j)
                        && check.inside() >= 0.8 * check.rows()
                        && (check.error() < QUIET || staysSmall(j));
                if (!check.fits() && !explained[j] && !isQuiet) {
                    result.warn(
                            "the model does not fit `" + name + "`: "
                                    + (check.inside() < 0.8 * check.rows()
                                            ? "too many values lie outside the predicted interval"
                                            : "it predicts far worse than \"same as last period\"")
                                    + ". Distrust the estimates, and check the parameters, the noise and the initial estimates");
                }
            } else if (!readAndFitted.isEmpty() && missesTheData(readAndFitted.get(j))) {
                result.warn(
                        "the estimate does not follow `" + name
                                + "`, so the observer has not converged. Its speed may be too high or too low: have `episcope tune` choose it, or use an `ekf`");
            }
        }
    }

    private boolean staysSmall(int output) {
        return result.rows().stream().noneMatch(row -> row[columns.output(output)] > SMALL_COUNT);
    }

    /** Returns whether, over the later half of the rows, the estimate is typically off by a factor of 4. */
    private static boolean missesTheData(List<double[]> all) {
        List<double[]> later = all.subList(all.size() / 2, all.size());
        return later.size() >= 5
                && later.stream()
                                .mapToDouble(pair ->
                                        Math.abs(pair[0] - pair[1]) - 0.6 * (Math.abs(pair[0]) + Math.abs(pair[1])))
                                .sum()
                        > 0;
    }
}
