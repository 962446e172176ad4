package org.episcope.estimation.forecast;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.fit.Ensemble;
import org.episcope.estimation.fit.Problem;
import org.episcope.estimation.run.Mixture;
import org.episcope.estimation.run.Run;
import org.episcope.estimation.run.RunOptions;
import org.episcope.estimation.run.RunResult;
import org.episcope.estimation.run.RunStart;
import org.episcope.estimation.run.UndefinedValues;
import org.episcope.estimation.series.PreparedSeries;
import org.episcope.estimation.series.Step;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.Description;
import org.episcope.runtime.EstimationException;
import org.jspecify.annotations.Nullable;

/**
 * Forecasts with one model from successive origins in a series, mixing over an ensemble of parameter draws. If the
 * earlier rows are unchanged since the previous origin, each member's filter resumes from its saved state.
 */
public final class EnsembleForecasts {
    private final ForecastOptions options;
    private final Ensemble ensemble;
    private final byte[][] snapshots;
    private @Nullable PreparedSeries before;

    public EnsembleForecasts(ForecastOptions options, Ensemble ensemble) {
        this.options = options;
        this.ensemble = ensemble;
        snapshots = new byte[ensemble.members().size()][0];
    }

    /**
     * Returns the forecast from the end of a series.
     *
     * @throws DataException if over a tenth of the members fail
     */
    public ForecastResult from(Problem given) {
        PreparedSeries series = Horizon.reopened(given.series(), given.filter().description());
        Problem problem = new Problem(given.filters(), series);
        Horizon horizon = Horizon.after(series, problem.filter().description(), options.horizon());
        int done =
                before != null && isContinuedBy(before, series) ? before.steps().size() : 0;
        before = series;
        String[] failure = {""};
        List<List<Outlook>> all = IntStream.range(0, snapshots.length)
                .parallel()
                .mapToObj(k -> {
                    BayesianFilter filter;
                    try {
                        filter = caughtUp(problem, k, snapshots[k].length > 0 ? done : 0);
                    } catch (EstimationException | IllegalArgumentException failed) {
                        snapshots[k] = new byte[0];
                        failure[0] = String.valueOf(failed.getMessage());
                        return List.<Outlook>of();
                    }
                    try {
                        return Projector.project(filter, options, horizon, pathsOf(k));
                    } catch (EstimationException failed) {
                        failure[0] = String.valueOf(failed.getMessage());
                        return List.<Outlook>of();
                    }
                })
                .toList();
        List<Integer> kept = IntStream.range(0, all.size())
                .filter(k -> !all.get(k).isEmpty())
                .boxed()
                .toList();
        if (kept.size() < 0.9 * all.size())
            throw new DataException(
                    "there is no forecast from " + series.axis().label(horizon.origin()) + ": " + failure[0]);
        if (all.size() == 1) return new ForecastResult(horizon, all.get(0));
        Mixture mixture = new Mixture(kept.stream().map(ensemble.shares()::get).toList());
        return new ForecastResult(
                horizon,
                IntStream.range(0, all.get(kept.get(0)).size())
                        .mapToObj(o -> filled(Outlook.mixed(
                                kept.stream().map(k -> all.get(k).get(o)).toList(), mixture)))
                        .toList());
    }

    /** Repeats sample paths to replace those of members that failed, so that the outlook has the requested number. */
    private Outlook filled(Outlook outlook) {
        double[][] paths = outlook.paths();
        if (paths.length == 0) return outlook;
        return outlook.with(
                outlook.quantiles(),
                IntStream.range(0, options.samples())
                        .mapToObj(k -> paths[k % paths.length])
                        .toArray(double[][]::new));
    }

    private int[] pathsOf(int member) {
        if (options.samples() == 0) return new int[0];
        long below = ensemble.shares().subList(0, member).stream()
                .mapToLong(share -> share)
                .sum();
        long total = ensemble.shares().stream().mapToLong(share -> share).sum();
        return IntStream.range((int) (below * options.samples() / total), (int)
                        ((below + ensemble.shares().get(member)) * options.samples() / total))
                .toArray();
    }

    private BayesianFilter caughtUp(Problem problem, int member, int done) {
        BayesianFilter filter = done == 0 ? problem.begun(ensemble.members().get(member)) : problem.filter();
        if (done > 0) {
            filter.restore(snapshots[member]);
            problem.series().giveTimes(filter);
        }
        for (Step step :
                problem.series().steps().subList(done, problem.series().steps().size())) step.apply(filter);
        snapshots[member] = filter.snapshot();
        return filter;
    }

    private static boolean isContinuedBy(PreparedSeries old, PreparedSeries now) {
        int size = old.steps().size();
        if (size > now.steps().size()
                || old.start() != now.start()
                || !old.parameters().equals(now.parameters())
                || !old.timetables().keySet().equals(now.timetables().keySet())) return false;
        double end = old.steps().get(size - 1).time();
        return IntStream.range(0, size).allMatch(k -> {
                    Step a = old.steps().get(k);
                    Step b = now.steps().get(k);
                    return a.time() == b.time()
                            && Arrays.equals(a.ends(false), b.ends(false))
                            && Arrays.equals(a.ends(true), b.ends(true))
                            && Arrays.equals(a.inputs(), b.inputs())
                            && a.open().equals(b.open());
                })
                && old.timetables().entrySet().stream()
                        .allMatch(input -> Arrays.equals(
                                input.getValue().upTo(end).toArray(),
                                Objects.requireNonNull(now.timetables().get(input.getKey()))
                                        .upTo(end)
                                        .toArray()));
    }

    /** Returns the warnings about the forecast from the end of a series. */
    public List<String> warnings(Problem problem) {
        BayesianFilter filter = problem.begun(ensemble.centre());
        RunResult run =
                new Run(new RunOptions(false, options.horizon()), filter, problem.series()).from(RunStart.BEGINNING);
        new ForecastRows(filter, run).extend(problem.series(), options.horizon());
        UndefinedValues.blank(run);
        List<String> warnings = new ArrayList<>(run.warnings());
        // The run above forecasts every output in the shortest reporting period, but this forecast uses each output's
        // own period. Replace the warnings that depend on the period.
        Description names = problem.filter().description();
        warnings.removeAll(Horizon.warnings(
                problem.series(), names, output -> problem.series().axis().period()));
        warnings.addAll(Horizon.warnings(problem.series(), names, problem.series()::period));
        warnings.addAll(ensemble.warnings());
        return warnings;
    }
}
