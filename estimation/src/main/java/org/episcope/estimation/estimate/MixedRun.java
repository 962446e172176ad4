package org.episcope.estimation.estimate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.episcope.estimation.fit.Ensemble;
import org.episcope.estimation.fit.Problem;
import org.episcope.estimation.forecast.ForecastRows;
import org.episcope.estimation.run.Interrupts;
import org.episcope.estimation.run.ResultColumns;
import org.episcope.estimation.run.Run;
import org.episcope.estimation.run.RunOptions;
import org.episcope.estimation.run.RunResult;
import org.episcope.estimation.run.RunStart;
import org.episcope.estimation.run.UndefinedValues;
import org.episcope.estimation.series.PreparedSeries;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.Description;
import org.episcope.runtime.Observer;
import org.episcope.runtime.internal.observer.Reciprocals;

/**
 * Runs an observer over a series and its forecast periods, either once or for each member of an {@link Ensemble}. A
 * member is one draw of the uncertain parameters.
 */
public final class MixedRun {
    /**
     * The size of the pilot run for an ordered ensemble, which is one whose first members are representative of all.
     * The pilot run determines how many more members are needed.
     */
    private static final int FEWEST_MEMBERS = 12;

    /**
     * One member is enough if the standard deviation of the interval limits between members is this fraction of the
     * interval's width. The number of members needed grows with the square of that fraction.
     */
    private static final double SLIGHT_SCATTER = 0.04;

    private final RunOptions options;
    private final PreparedSeries series;

    public MixedRun(RunOptions options, PreparedSeries series) {
        this.options = options;
        this.series = series;
    }

    /**
     * Runs an observer once. It must already have been started, or restored to the state at which {@code start}
     * resumes.
     */
    public RunResult once(Observer observer, RunStart start) {
        return once(observer, start, result -> {});
    }

    private RunResult once(Observer observer, RunStart start, Consumer<RunResult> revision) {
        RunResult result = new Run(options, observer, series).from(start, revision);
        new ForecastRows(observer, result).extend(series, options.forecastPeriods());
        revision.accept(result);
        UndefinedValues.blank(result);
        return result;
    }

    /**
     * Runs the members of an ensemble, and returns the estimates and intervals of their mixture. The warnings come from
     * a run of {@code central}, which must be set to the ensemble's median values.
     */
    public RunResult mixed(Observer central, RunStart start, Problem problem, Ensemble ensemble) {
        if (ensemble.isSingle()) return once(central, start);
        ResultColumns columns = ResultColumns.of(central, options.forecastPeriods() > 0);
        List<List<double[]>> all = new ArrayList<>();
        int members = ensemble.members().size();
        Thread caller = Thread.currentThread();
        for (int wanted = ensemble.isOrdered() ? Math.min(FEWEST_MEMBERS, members) : members;
                all.size() < wanted;
                wanted = membersNeeded(columns, all, members)) {

            all.addAll(ensemble.members().subList(all.size(), wanted).parallelStream()
                    .map(member -> {
                        Interrupts.check(caller);
                        return rowsOf(problem, member, start);
                    })
                    .toList());
        }
        List<Integer> kept = IntStream.range(0, all.size())
                .filter(k -> !all.get(k).isEmpty())
                .boxed()
                .toList();
        List<double[]> rows = kept.isEmpty()
                ? List.of()
                : mix(
                        columns,
                        kept.stream().map(all::get).toList(),
                        kept.stream().map(ensemble.shares()::get).toList());
        RunResult result = once(central, start, done -> {
            for (int r = 0; r < Math.min(rows.size(), done.rows().size()); r++)
                System.arraycopy(rows.get(r), 0, done.rows().get(r), 0, rows.get(r).length);
        });
        ensemble.warnings().forEach(result::warn);
        if (kept.size() < 0.95 * all.size() && result.failure().isEmpty())
            result.warn("the filter failed for " + (all.size() - kept.size()) + " of " + all.size()
                    + " draws of the parameters, so the intervals are too narrow");
        result.carried(ensemble.estimated());
        return result;
    }

    /** Returns a member's rows, or none if it fails. */
    private List<double[]> rowsOf(Problem problem, Map<String, Double> member, RunStart start) {
        try {
            BayesianFilter filter = problem.begun(member);
            // The error from this looser tolerance is far smaller than the Monte Carlo error from using finitely many
            // draws.
            filter.setAccuracy(1e-4);
            RunResult result = new Run(options, filter, series).rowsFrom(new RunStart(0, start.after()));
            new ForecastRows(filter, result).extend(series, options.forecastPeriods());
            UndefinedValues.blank(result);
            return result.failure().isPresent() ? List.of() : result.rows();
        } catch (IllegalArgumentException refused) {
            return List.of();
        }
    }

    private static List<double[]> mix(ResultColumns columns, List<List<double[]>> runs, List<Integer> shares) {

        Description description = columns.description();
        return IntStream.range(0, runs.get(0).size())
                .parallel()
                .mapToObj(r -> {
                    double[][] rows = across(runs, r);
                    double[] mixed = rows[0].clone();
                    MixedIntervals mixture = new MixedIntervals(shares);
                    int last = mixed.length - 1;
                    if (columns.hasExtinction())
                        mixed[last] = IntStream.range(0, rows.length)
                                        .mapToDouble(k -> shares.get(k) * rows[k][last])
                                        .sum()
                                / shares.stream().mapToInt(share -> share).sum();
                    for (int i = 0; i < description.estimates().size(); i++) mixture.mix(rows, 3 * i, 0, mixed);
                    columns.divisors()
                            .forEach((i, divisor) ->
                                    invert(rows[0][3 * i] * rows[0][3 * divisor], 3 * divisor, 3 * i, mixed));
                    for (int j = 0; j < description.outputs().size(); j++) {
                        int at = columns.output(j) + 1;
                        mixture.mix(rows, at, description.isCount(j) ? 1 : 0, mixed);
                        if (Arrays.stream(rows).anyMatch(row -> row[at + 1] % 1 != 0 || row[at + 2] % 1 != 0)) continue;
                        mixed[at + 1] = Math.rint(mixed[at + 1]);
                        mixed[at + 2] = Math.rint(mixed[at + 2]);
                    }
                    return mixed;
                })
                .toList();
    }

    /**
     * Returns how many members the mixture needs, judged by how much the intervals vary between the runs so far. Few
     * are needed if the filter's own uncertainty outweighs that of the parameters. All are needed if some estimate
     * depends on the parameters alone. The variation is the larger of its mean over all rows and its value in the last
     * row.
     */
    private static int membersNeeded(ResultColumns columns, List<List<double[]>> runs, int members) {
        if (runs.size() == members || runs.stream().anyMatch(List::isEmpty)) return members;
        Description description = columns.description();
        double[][][] rows = IntStream.range(0, runs.get(0).size())
                .mapToObj(r -> across(runs, r))
                .toArray(double[][][]::new);
        double most = 0;
        for (int at : IntStream.concat(
                        IntStream.range(0, description.estimates().size())
                                .filter(i -> !columns.divisors().containsKey(i))
                                .map(i -> 3 * i),
                        IntStream.range(0, description.outputs().size()).map(j -> columns.output(j) + 1))
                .toArray()) {
            double sum = 0;
            for (double[][] row : rows) sum += Math.min(1, squaredScatter(row, at));
            most = Math.max(most, Math.max(sum / rows.length, squaredScatter(rows[rows.length - 1], at)));
        }
        // If the members' intervals overlap, the mixture is smooth. An ordered ensemble is then as accurate as a random
        // sample three times its size, so a third of the members is the most that is needed.
        return most >= 1 ? members : (int) Math.min(members / 3.0, most / (SLIGHT_SCATTER * SLIGHT_SCATTER));
    }

    /**
     * Returns the variance between runs of an interval's limits, averaged over the two limits and divided by the square
     * of the interval's mean width.
     */
    private static double squaredScatter(double[][] runs, int at) {
        double variance = 0;
        double[] means = new double[2];
        for (int side = 0; side < 2; side++) {
            for (double[] run : runs) means[side] += run[at + 1 + side] / runs.length;
            for (double[] run : runs) {
                double apart = run[at + 1 + side] - means[side];
                variance += apart * apart / (2 * runs.length);
            }
        }
        double width = means[1] - means[0];
        return variance > 1e-20 * means[1] * means[1] ? variance / (width * width) : 0;
    }

    /** Returns one row of each run. */
    private static double[][] across(List<List<double[]>> runs, int row) {
        double[][] rows = new double[runs.size()][];
        for (int k = 0; k < rows.length; k++) rows[k] = runs.get(k).get(row);
        return rows;
    }

    /**
     * Fills the three columns at {@code to} with {@code constant} divided by the estimate at {@code from}, and with the
     * corresponding interval. An example is a doubling time, which is log 2 divided by the growth rate.
     */
    private static void invert(double constant, int from, int to, double[] row) {
        double first = Reciprocals.of(constant, row[from], row[from + 1]);
        double second = Reciprocals.of(constant, row[from], row[from + 2]);
        row[to] = constant / row[from];
        row[to + 1] = Math.min(first, second);
        row[to + 2] = Math.max(first, second);
    }
}
