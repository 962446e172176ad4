package org.episcope.estimation.estimate;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.episcope.estimation.fit.Ensemble;
import org.episcope.estimation.fit.Problem;
import org.episcope.estimation.forecast.ForecastRows;
import org.episcope.estimation.run.Mixture;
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

/** Runs an observer over a series and on into its forecast, once or for each member of an ensemble. */
public final class MixedRun {
    private final RunOptions options;
    private final PreparedSeries series;

    public MixedRun(RunOptions options, PreparedSeries series) {
        this.options = options;
        this.series = series;
    }

    /** Takes an observer that has been started, or restored to where the run takes up. */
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

    /** Takes an observer at the ensemble's centre, whose run gives the warnings; its estimates and bands are the mixture's. */
    public RunResult mixed(Observer central, RunStart start, Problem problem, Ensemble ensemble) {
        if (ensemble.isSingle()) return once(central, start);
        List<List<double[]>> all = ensemble.members().parallelStream()
                .map(member -> rowsOf(problem, member, start))
                .toList();
        List<Integer> kept = IntStream.range(0, all.size())
                .filter(k -> !all.get(k).isEmpty())
                .boxed()
                .toList();
        List<double[]> rows = kept.isEmpty()
                ? List.of()
                : mix(
                        ResultColumns.of(central, options.forecastPeriods() > 0),
                        kept.stream().map(all::get).toList(),
                        kept.stream().map(ensemble.shares()::get).toList());
        RunResult result = once(central, start, done -> {
            for (int r = 0; r < Math.min(rows.size(), done.rows().size()); r++)
                System.arraycopy(rows.get(r), 0, done.rows().get(r), 0, rows.get(r).length);
        });
        ensemble.warnings().forEach(result::warn);
        if (kept.size() < 0.95 * all.size() && result.failure().isEmpty())
            result.warn("the filter failed for " + (all.size() - kept.size()) + " of " + all.size()
                    + " draws of the parameters, so the bands leave their doubt out");
        result.carried(ensemble.learnt());
        return result;
    }

    /** Returns a member's rows, or none if it fails. */
    private List<double[]> rowsOf(Problem problem, Map<String, Double> member, RunStart start) {
        try {
            BayesianFilter filter = problem.begun(member);
            // What this loses is far below the error of drawing only some members.
            filter.setAccuracy(1e-5);
            RunResult result = once(filter, new RunStart(0, start.after()));
            return result.failure().isPresent() ? List.of() : result.rows();
        } catch (IllegalArgumentException refused) {
            return List.of();
        }
    }

    private static List<double[]> mix(ResultColumns columns, List<List<double[]>> runs, List<Integer> shares) {
        Mixture mixture = new Mixture(shares);
        Description description = columns.description();
        return IntStream.range(0, runs.get(0).size())
                .parallel()
                .mapToObj(r -> {
                    double[][] rows = runs.stream().map(run -> run.get(r)).toArray(double[][]::new);
                    double[] mixed = rows[0].clone();
                    int last = mixed.length - 1;
                    if (columns.hasExtinction())
                        mixed[last] = IntStream.range(0, rows.length)
                                        .mapToDouble(k -> shares.get(k) * rows[k][last])
                                        .sum()
                                / shares.stream().mapToInt(share -> share).sum();
                    for (int i = 0; i < description.estimates().size(); i++) mix(rows, 3 * i, 0, mixture, mixed);
                    for (int j = 0; j < description.outputs().size(); j++) {
                        int at = columns.output(j) + 1;
                        mix(rows, at, description.isCount(j) ? 1 : 0, mixture, mixed);
                        if (Arrays.stream(rows).anyMatch(row -> row[at + 1] % 1 != 0 || row[at + 2] % 1 != 0)) continue;
                        mixed[at + 1] = Math.rint(mixed[at + 1]);
                        mixed[at + 2] = Math.rint(mixed[at + 2]);
                    }
                    return mixed;
                })
                .toList();
    }

    /** No end of a mixture lies beyond that of all its members, which keeps it within the ranges and the population. */
    private static void mix(double[][] rows, int at, double shift, Mixture mixture, double[] mixed) {
        double[] quantiles = mixture.quantiles(
                (law, z) -> Mixture.ofBand(rows[law][at], rows[law][at + 1], rows[law][at + 2], shift, z),
                0.5,
                0.025,
                0.975);
        for (int part = 0; part < 3; part++) {
            int column = at + part;
            DoubleSummaryStatistics range = Arrays.stream(rows)
                    .mapToDouble(row -> row[column])
                    .filter(value -> !Double.isNaN(value))
                    .summaryStatistics();
            mixed[column] = Math.max(range.getMin(), Math.min(range.getMax(), quantiles[part]));
        }
    }
}
