package org.episcope.estimation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.episcope.estimation.table.Decimals;
import org.episcope.estimation.table.Text;
import org.episcope.runtime.Description;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.Observer;

/** Watches a run for what its reader should be warned of. */
final class Cautions {
    private final Observer observer;
    private final Estimates estimates;
    private final Readout readout;
    private final Description description;
    private final List<String> blind = new ArrayList<>();

    /** For each row that corrected an observer of points, a corrected state at an end of its range, or -1. */
    private final List<Integer> atEnd = new ArrayList<>();

    private final int[] corrected;

    /** For an observer of points, each value that was read and what the estimate made of it. */
    private final List<List<double[]>> pairs;

    Cautions(Observer observer, Estimates estimates) {
        this.observer = observer;
        this.estimates = estimates;
        readout = estimates.readout;
        description = observer.description();
        corrected = Inspection.table(observer, "corrected");
        pairs = readout.stride() > 1
                ? List.of()
                : description.outputs().stream()
                        .<List<double[]>>map(unused -> new ArrayList<>())
                        .toList();
    }

    void watch(Step previous, Step step, double duration) {
        if (pairs.isEmpty()) return;
        boolean allCounts = IntStream.range(0, pairs.size()).allMatch(description::isCount);
        if (observer.isCoasting() && step.isComplete() && (allCounts || previous.isComplete()))
            blind.add(estimates.clock.label(step.at()));
        if (!observer.isCoasting())
            atEnd.add(Arrays.stream(corrected).filter(this::isAtEnd).findFirst().orElse(-1));
        double[] fitted = Inspection.reported(observer);
        for (int j = 0; j < pairs.size() && !observer.isCoasting(); j++) {
            if (!Double.isNaN(step.values()[j]))
                pairs.get(j)
                        .add(new double[] {step.values()[j], fitted[2 * j] * (description.isCount(j) ? duration : 1)});
        }
    }

    private boolean isAtEnd(int state) {
        String name = description.states().get(state);
        return observer.estimate(state) == observer.minimum(name) || observer.estimate(state) == observer.maximum(name);
    }

    void judge() {
        List<Integer> later = atEnd.subList(atEnd.size() / 2, atEnd.size());
        List<String> held = later.stream()
                .filter(state -> state >= 0)
                .map(description.states()::get)
                .toList();
        if (held.size() >= Math.max(3, later.size() / 4)) {
            estimates.warnings.add(
                    "in " + held.size() + " of the last " + later.size() + " rows the estimate of "
                            + Text.quote(held.stream().distinct().toList())
                            + " is held at an end of its range. Unless the truth is there too, the observer has not converged, or the model does not suit the data");
        }
        if (!blind.isEmpty()) {
            estimates.warnings.add("in " + Text.count(blind.size(), "row") + " (" + Text.list(blind, 5)
                    + ") nobody is infected, so the data cannot show the state, and the observer coasts on the model");
        }
        if (observer instanceof KalmanFilter && estimates.failure == null) doubtTotal();
        for (int j = 0; j < description.outputs().size(); j++) {
            String name = description.outputs().get(j);
            if (observer instanceof KalmanFilter) {
                Check check = Check.of(name, description.isCount(j), estimates.rows, readout.output(j));
                estimates.checks.add(check);
                if (!check.fits()) {
                    estimates.warnings.add("the model does not fit `" + name + "`: "
                            + (check.inside() < 0.8 * check.rows()
                                    ? "too many values lie outside the predicted band"
                                    : "it predicts far worse than \"same as last period\"")
                            + ". Distrust the estimates, and check the parameters, the noise and the first guesses");
                }
            } else if (!pairs.isEmpty() && isLost(pairs.get(j))) {
                estimates.warnings.add(
                        "the estimate does not follow `" + name
                                + "`, so the observer has not converged; try a higher speed, other poles or a better first guess");
            }
        }
    }

    /** A first guess with no {@code sd} is doubted by half, which lets a filter put more people in than there are. */
    private void doubtTotal() {
        List<Description.Flow> flows = description.flows();
        if (estimates.rows.isEmpty() || flows.stream().anyMatch(flow -> flow.source() < 0)) return;
        int[] compartments = flows.stream()
                .flatMapToInt(flow -> IntStream.of(flow.source(), flow.target()))
                .filter(state -> state >= 0)
                .distinct()
                .toArray();
        double[] last = estimates.rows.get(estimates.rows.size() - 1);
        double now = Arrays.stream(compartments)
                .mapToDouble(i -> last[i * readout.stride()])
                .sum();
        double first = Arrays.stream(compartments)
                .mapToDouble(i -> observer.initial(description.states().get(i)))
                .sum();
        if (first > 0 && now > 1.1 * first) {
            estimates.warnings.add(
                    "the compartments end with " + Decimals.text(Decimals.round(now, 3)) + " in all, but began with "
                            + Decimals.text(Decimals.round(first, 3))
                            + ", and no flow brings any in. If that total is known, give the largest compartment a small `sd`; the default is half its value");
        }
    }

    /** Returns whether, over the later half of the rows, the estimate is typically off by a factor of 4. */
    private static boolean isLost(List<double[]> all) {
        List<double[]> later = all.subList(all.size() / 2, all.size());
        return later.size() >= 5
                && later.stream()
                                .mapToDouble(pair ->
                                        Math.abs(pair[0] - pair[1]) - 0.6 * (Math.abs(pair[0]) + Math.abs(pair[1])))
                                .sum()
                        > 0;
    }

    /** A derived value such as I / N has no value where N is 0. Its cells are left empty, with a warning. */
    void blankUndefined() {
        int stride = readout.stride();
        boolean mayBeInfinite = readout.isGuaranteed();
        for (int i = 0; i < description.estimates().size(); i++) {
            int count = 0;
            for (double[] row : estimates.rows) {
                boolean undefined = false;
                for (int c = stride * i; c < stride * (i + 1); c++) {
                    if (Double.isFinite(row[c]) || (mayBeInfinite && c % 3 != 0)) continue;
                    row[c] = Double.NaN;
                    undefined = true;
                }
                count += undefined ? 1 : 0;
            }
            if (count > 0) {
                estimates.warnings.add("`" + description.estimates().get(i)
                        + (mayBeInfinite ? "` has no finite bound in " : "` or its band is undefined in ")
                        + Text.count(count, "row")
                        + (mayBeInfinite
                                ? "; give each state a finite range, or a first box with --initial X=lo..hi"
                                : ", whose cells are left empty"));
            }
        }
    }
}
