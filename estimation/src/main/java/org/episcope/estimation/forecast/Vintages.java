package org.episcope.estimation.forecast;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.series.PreparedSeries;
import org.episcope.estimation.series.Range;
import org.episcope.estimation.series.SeriesTable;
import org.episcope.estimation.series.Step;
import org.episcope.estimation.text.Decimals;
import org.episcope.estimation.time.Period;

/**
 * A table as it was known at each publication. Its incomplete counts are corrected by a {@link ReportingDelay} that is
 * estimated from the publications up to that one.
 */
public final class Vintages {
    /** The delay is estimated from this many of the most recent publications that added a new time. */
    private static final int MEMORY = 30;

    /**
     * A series is considered to have ended if its last report is more than this many periods before the table's latest
     * time.
     */
    private static final int MOST_PERIODS_BEHIND = 12;

    private final SeriesTable table;

    /**
     * The latest time with a report in each publication. {@code delays} holds each output's estimated delay at that
     * publication.
     */
    private final Map<Integer, Double> latest = new HashMap<>();

    private final Map<Integer, List<ReportingDelay>> delays = new HashMap<>();

    /**
     * The revisions between two publications that are {@code stride} periods apart, indexed by output and then by age.
     */
    private record Change(int stride, List<List<List<ReportingDelay.Revision>>> revisions) {}

    /** Estimates the reporting delays at each publication from index {@code first} onwards. */
    public Vintages(SeriesTable table, int first) {
        this.table = table;
        List<Change> changes = new ArrayList<>();
        List<Optional<PreparedSeries>> before = List.of();
        double lastBefore = Double.NEGATIVE_INFINITY;
        for (int publication = Math.max(0, first - 7 * MEMORY);
                publication < table.publications().size();
                publication++) {
            SeriesTable known = table.asOf(publication);
            List<Optional<PreparedSeries>> now = IntStream.range(0, table.size())
                    .parallel()
                    .mapToObj(s -> usable(known, s))
                    .toList();
            double last = now.stream()
                    .flatMap(Optional::stream)
                    .mapToDouble(Vintages::lastReport)
                    .max()
                    .orElse(Double.NEGATIVE_INFINITY);
            latest.put(publication, last);
            if (last > lastBefore) {
                if (!before.isEmpty()) changes.add(change(before, lastBefore, now, last));
                if (changes.size() > MEMORY) changes.remove(0);
                before = now;
                lastBefore = last;
            }
            if (publication >= first) delays.put(publication, estimateDelays(changes));
        }
    }

    private static int age(PreparedSeries series, Step step, double last) {
        return (int) Math.round((last - step.at()) / series.axis().period().mean());
    }

    private Change change(
            List<Optional<PreparedSeries>> before, double lastBefore, List<Optional<PreparedSeries>> now, double last) {
        List<List<List<ReportingDelay.Revision>>> revisions = new ArrayList<>();
        int stride = 1;
        for (int j = 0; j < table.description().outputs().size(); j++) {
            List<List<ReportingDelay.Revision>> byAge = new ArrayList<>();
            revisions.add(byAge);
            for (int s = 0; s < now.size() && table.description().isCount(j); s++) {
                if (before.get(s).isEmpty() || now.get(s).isEmpty()) continue;
                PreparedSeries then = before.get(s).get();
                stride = (int) Math.max(
                        1, Math.round((last - lastBefore) / then.axis().period().mean()));
                for (Step step : then.steps()) {
                    int age = age(then, step, lastBefore);
                    // Late reports affect only recent counts. A change to an older count is a correction, and is
                    // ignored.
                    if (age < 0 || age >= 2 * MEMORY * stride) continue;
                    double revised = stepAt(now.get(s).get(), step.at()).values()[j];
                    if (Double.isNaN(step.values()[j] + revised)) continue;
                    while (byAge.size() <= age) byAge.add(new ArrayList<>());
                    byAge.get(age).add(new ReportingDelay.Revision(s, step.values()[j], revised));
                }
            }
        }
        return new Change(stride, revisions);
    }

    /**
     * Estimates each output's delay. Only pairs of publications at the median spacing are used, because the link ratios
     * of a chain ladder must all span the same time.
     */
    private List<ReportingDelay> estimateDelays(List<Change> changes) {
        int[] strides = changes.stream().mapToInt(Change::stride).sorted().toArray();
        int stride = strides.length == 0 ? 1 : strides[(strides.length - 1) / 2];
        return IntStream.range(0, table.description().outputs().size())
                .mapToObj(j -> {
                    List<List<ReportingDelay.Revision>> byAge = new ArrayList<>();
                    for (Change change : changes) {
                        for (int age = 0;
                                change.stride == stride
                                        && age < change.revisions.get(j).size();
                                age++) {
                            if (byAge.size() == age) byAge.add(new ArrayList<>());
                            byAge.get(age).addAll(change.revisions.get(j).get(age));
                        }
                    }
                    return new ReportingDelay(byAge, stride, table.size());
                })
                .toList();
    }

    private static Optional<PreparedSeries> usable(SeriesTable known, int series) {
        try {
            return Optional.of(known.series(series)).filter(its -> Double.isFinite(lastReport(its)));
        } catch (DataException notYet) {
            return Optional.empty();
        }
    }

    private static double lastReport(PreparedSeries series) {
        return series.steps().stream()
                .filter(step -> Arrays.stream(step.ends(false)).anyMatch(value -> !Double.isNaN(value)))
                .mapToDouble(Step::at)
                .max()
                .orElse(Double.NEGATIVE_INFINITY);
    }

    /** Returns the position of the step at a value of the time column, or -1. */
    static int positionOf(PreparedSeries series, double at) {
        double near = 1e-3 * series.axis().period().mean();
        List<Step> steps = series.steps();
        int low = 0;
        for (int high = steps.size() - 1; low < high; ) {
            int middle = (low + high) / 2;
            if (steps.get(middle).at() < at - near) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return Math.abs(steps.get(low).at() - at) <= near ? low : -1;
    }

    private static Step stepAt(PreparedSeries series, double at) {
        int position = positionOf(series, at);
        return position >= 0
                ? series.steps().get(position)
                : Step.blank(at, series.axis(), series.steps().get(0).values().length);
    }

    /** Returns whether a publication adds a new time, as opposed to only revising earlier values. */
    boolean isNews(int publication) {
        return Objects.requireNonNull(latest.get(publication))
                > latest.getOrDefault(publication - 1, Double.NEGATIVE_INFINITY);
    }

    /**
     * Returns a series as of a publication, with each incomplete count censored to the likely range of its final value.
     *
     * @throws DataException if the series had no rows then, or they cannot be used
     */
    public PreparedSeries corrected(int publication, int index) {
        PreparedSeries known = table.asOf(publication).series(index);
        double last = Objects.requireNonNull(latest.get(publication));
        List<Step> steps = new ArrayList<>(known.steps());
        for (int j = 0; j < table.description().outputs().size(); j++) {
            ReportingDelay delay =
                    Objects.requireNonNull(delays.get(publication)).get(j);
            double newest = Double.NaN;
            int incomplete = 0;
            for (int k = 0; k < steps.size(); k++) {
                int age = age(known, steps.get(k), last);
                double value = steps.get(k).values()[j];
                if (age < 0 || age >= delay.ages() || Double.isNaN(value)) continue;
                Range expected = delay.finalCount(age, index, value);
                if (!expected.equals(new Range(value, value)))
                    steps.set(k, steps.get(k).corrected(j, expected));
                newest = delay.factor(age, index);
                if (Math.abs(newest - 1) >= 0.1) incomplete++;
            }
            if (incomplete > 0 && Math.abs(newest - 1) >= 0.1)
                known = known.warning("the last " + (incomplete == 1 ? "value" : incomplete + " values") + " of `"
                        + table.description().outputs().get(j)
                        + "` will be revised: earlier publications show that the latest count ends at "
                        + Decimals.text(Decimals.round(newest, 3)) + " times what is first published. "
                        + "The filter allows for that, and for its uncertainty");
        }
        return known.with(steps);
    }

    /**
     * Returns a {@link #corrected} series, extended with empty rows to the latest time of any series. A series that has
     * ended is not extended.
     */
    public PreparedSeries series(int publication, int index) {
        PreparedSeries known = corrected(publication, index);
        double last = Objects.requireNonNull(latest.get(publication));
        Period period = known.axis().period();
        double near = 1e-3 * period.mean();
        if (lastReport(known) < period.shift(last, -MOST_PERIODS_BEHIND)) return known;
        List<Step> steps = new ArrayList<>(
                known.steps().stream().filter(step -> step.at() <= last + near).toList());
        for (double at = period.shift(steps.get(steps.size() - 1).at(), 1);
                at <= last + near;
                at = period.shift(at, 1)) {
            steps = new ArrayList<>(
                    Horizon.reopened(known.with(steps), table.description()).steps());
            steps.add(Step.blank(at, known.axis(), steps.get(0).values().length));
        }
        return known.with(steps);
    }
}
