package org.episcope.estimation.run;

import org.episcope.runtime.internal.observer.Capabilities;
import java.util.Optional;
import org.episcope.runtime.internal.observer.OutputEstimates;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.episcope.estimation.Check;
import org.episcope.estimation.series.Step;
import org.episcope.estimation.text.Decimals;
import org.episcope.estimation.text.Text;
import org.episcope.runtime.Description;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.Observer;

/** Finds signs that a run has gone wrong: a poor fit, no convergence, or a population that has grown. */
final class RunWarnings {
    private final Observer observer;
    private final RunResult result;
    private final ResultColumns columns;
    private final Description description;
    private final List<String> coastedRows = new ArrayList<>();

    /** For each row that corrected an observer without bands, a corrected state at an end of its range, or -1. */
    private final List<Integer> atEnd = new ArrayList<>();

    private final Optional<OutputEstimates> outputs;

    /** For an observer without bands, each value that was read and the output at the estimate. */
    private final List<List<double[]>> readAndFitted;

    RunWarnings(Observer observer, RunResult result) {
        this.observer = observer;
        this.result = result;
        columns = result.columns();
        description = observer.description();
        outputs = Capabilities.of(observer, OutputEstimates.class);
        readAndFitted = columns.stride() > 1 || outputs.isEmpty()
                ? List.of()
                : description.outputs().stream()
                        .<List<double[]>>map(unused -> new ArrayList<>())
                        .toList();
    }

    void recordStep(Step previous, Step step, double duration) {
        if (readAndFitted.isEmpty()) return;
        boolean allCounts = IntStream.range(0, readAndFitted.size()).allMatch(description::isCount);
        if (observer.isCoasting() && step.isComplete() && (allCounts || previous.isComplete()))
            coastedRows.add(result.axis().label(step.at()));
        if (!observer.isCoasting())
            atEnd.add(outputs.orElseThrow().correctedStates().stream().filter(this::isAtEnd).findFirst().orElse(-1));
        double[] fitted = new double[readAndFitted.size()];
        outputs.orElseThrow().fill(fitted, fitted);
        for (int j = 0; j < readAndFitted.size() && !observer.isCoasting(); j++) {
            if (!Double.isNaN(step.values()[j]))
                readAndFitted
                        .get(j)
                        .add(new double[] {step.values()[j], fitted[j] * (description.isCount(j) ? duration : 1)});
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
                            + " is held at an end of its range. Unless the truth is there too, the observer has not converged, or the model does not suit the data");
        }
        if (!coastedRows.isEmpty()) {
            result.warn("in " + Text.count(coastedRows.size(), "row") + " (" + Text.list(coastedRows, 5)
                    + ") nobody is infected, so the data cannot show the state, and the observer coasts on the model");
        }
        if (observer instanceof BayesianFilter && result.failure().isEmpty()) warnOfGrownTotal();
        for (int j = 0; j < description.outputs().size(); j++) {
            String name = description.outputs().get(j);
            if (observer instanceof BayesianFilter) {
                Check check = PredictionCheck.of(name, description.isCount(j), result.rows(), columns.output(j));
                result.addCheck(check);
                if (!check.fits()) {
                    result.warn("the model does not fit `" + name + "`: "
                            + (check.inside() < 0.8 * check.rows()
                                    ? "too many values lie outside the predicted band"
                                    : "it predicts far worse than \"same as last period\"")
                            + ". Distrust the estimates, and check the parameters, the noise and the first guesses");
                }
            } else if (!readAndFitted.isEmpty() && missesTheData(readAndFitted.get(j))) {
                result.warn(
                        "the estimate does not follow `" + name
                                + "`, so the observer has not converged; try a higher speed, other poles or a better first guess");
            }
        }
    }

    /** A first guess with no {@code sd} gets half its value as one, which lets a filter put more people in than there are. */
    private void warnOfGrownTotal() {
        List<Description.Flow> flows = description.flows();
        if (result.rows().isEmpty() || flows.stream().anyMatch(flow -> flow.source() < 0)) return;
        int[] compartments = flows.stream()
                .flatMapToInt(flow -> IntStream.of(flow.source(), flow.target()))
                .filter(state -> state >= 0)
                .distinct()
                .toArray();
        double[] last = result.rows().get(result.rows().size() - 1);
        double now = Arrays.stream(compartments)
                .mapToDouble(i -> last[i * columns.stride()])
                .sum();
        double first = Arrays.stream(compartments)
                .mapToDouble(i -> observer.initial(description.states().get(i)))
                .sum();
        if (first > 0 && now > 1.1 * first) {
            result.warn(
                    "the compartments end with " + Decimals.text(Decimals.round(now, 3)) + " in all, but began with "
                            + Decimals.text(Decimals.round(first, 3))
                            + ", and no flow brings any in. If that total is known, give the largest compartment a small `sd`; the default is half its value");
        }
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
