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
import org.episcope.estimation.series.SeriesTable;
import org.episcope.estimation.series.Step;
import org.episcope.estimation.time.Period;

/**
 * A table as it was known at each publication, with the latest counts scaled by how such counts had been revised until then.
 * Each series learns from its own revisions, and from those of all the others while it has few.
 */
public final class Vintages {
    /** How many periods at the end are scaled, and over how many publications that is learnt. */
    private static final int AGES = 2;

    private static final int MEMORY = 30;

    /** A revision weighs half of what it can at this count, and is cut off at this factor either way. */
    private static final double HALF_WEIGHT = 30;

    private static final double LARGEST_REVISION = 2;

    /** The weight that all series together have beside one's own revisions, and that no revision has beside them. */
    private static final double POOLED_WEIGHT = 3;

    private static final double UNREVISED_WEIGHT = 2;

    /** A series whose last row is further behind the table's than this has ended. */
    private static final int MOST_PERIODS_BEHIND = 12;

    private final SeriesTable table;

    /** For each publication: the latest time in it, each series' last steps, and its factor for each age and output. */
    private final Map<Integer, Double> latest = new HashMap<>();

    private final Map<Integer, List<List<Step>>> ends = new HashMap<>();
    private final Map<Integer, double[][][]> factors = new HashMap<>();

    /** Learns the revisions for the publications from one on. */
    public Vintages(SeriesTable table, int first) {
        this.table = table;
        for (int publication = Math.max(0, first - MEMORY);
                publication < table.publications().size();
                publication++) {
            SeriesTable known = table.asOf(publication);
            List<Optional<PreparedSeries>> all = IntStream.range(0, table.size())
                    .parallel()
                    .mapToObj(s -> usable(known, s))
                    .toList();
            double last = all.stream()
                    .flatMap(Optional::stream)
                    .mapToDouble(Vintages::lastReport)
                    .max()
                    .orElse(Double.NEGATIVE_INFINITY);
            latest.put(publication, last);
            if (publication >= first) factors.put(publication, learn(publication, all));
            ends.put(
                    publication,
                    all.stream()
                            .map(series -> series.map(its -> IntStream.range(0, AGES)
                                            .mapToObj(age -> stepAt(
                                                    its, its.axis().period().shift(last, -age)))
                                            .toList())
                                    .orElse(List.of()))
                            .toList());
        }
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
                .filter(step -> Arrays.stream(step.values()).anyMatch(value -> !Double.isNaN(value)))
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

    private double[][][] learn(int publication, List<Optional<PreparedSeries>> now) {
        int outputs = table.description().outputs().size();
        double[][][] learnt = new double[now.size()][AGES][outputs];
        for (int age = 0; age < AGES; age++) {
            for (int j = 0; j < outputs; j++) {
                double[] sums = new double[now.size()];
                double[] weights = new double[now.size()];
                for (int earlier = Math.max(0, publication - MEMORY);
                        earlier < publication && table.description().isCount(j);
                        earlier++) {
                    for (int s = 0; s < now.size(); s++) {
                        List<Step> then =
                                Objects.requireNonNull(ends.get(earlier)).get(s);
                        if (then.isEmpty() || now.get(s).isEmpty()) continue;
                        double first = then.get(age).values()[j];
                        double revised =
                                stepAt(now.get(s).get(), then.get(age).at()).values()[j];
                        if (Double.isNaN(first + revised)) continue;
                        double weight = (first + revised) / (first + revised + 2 * HALF_WEIGHT);
                        sums[s] += weight
                                * Math.log(Math.max(
                                        1 / LARGEST_REVISION, Math.min(LARGEST_REVISION, (revised + 1) / (first + 1))));
                        weights[s] += weight;
                    }
                }
                double pooled =
                        Arrays.stream(sums).sum() / (Arrays.stream(weights).sum() + UNREVISED_WEIGHT);
                for (int s = 0; s < now.size(); s++)
                    learnt[s][age][j] = Math.exp((sums[s] + POOLED_WEIGHT * pooled) / (weights[s] + POOLED_WEIGHT));
            }
        }
        return learnt;
    }

    /** Returns whether a publication has a later time than all before it, and does not only revise them. */
    boolean isNews(int publication) {
        return Objects.requireNonNull(latest.get(publication))
                > latest.getOrDefault(publication - 1, Double.NEGATIVE_INFINITY);
    }

    /** Returns the factor by which a series' latest count of an output is scaled. */
    public double factor(int publication, int series, int output) {
        return Objects.requireNonNull(factors.get(publication))[series][0][output];
    }

    /**
     * Returns a series as of a publication, scaled, and running to the latest time of all series.
     *
     * @throws DataException if it had no rows then, or they cannot be used
     */
    public PreparedSeries series(int publication, int index) {
        PreparedSeries known = table.asOf(publication).series(index);
        double last = Objects.requireNonNull(latest.get(publication));
        Period period = known.axis().period();
        double near = 1e-3 * period.mean();
        if (lastReport(known) < period.shift(last, -MOST_PERIODS_BEHIND)) return known;
        List<Step> steps = new ArrayList<>(
                known.steps().stream().filter(step -> step.at() <= last + near).toList());
        for (int age = 0; age < AGES; age++) {
            Step step = stepAt(known, period.shift(last, -age));
            double[] factor = Objects.requireNonNull(factors.get(publication))[index][age];
            double[] scaled = IntStream.range(0, factor.length)
                    .mapToDouble(j -> step.values()[j] % 1 == 0
                            ? Math.rint(factor[j] * step.values()[j])
                            : factor[j] * step.values()[j])
                    .toArray();
            steps.replaceAll(old -> old.at() == step.at() ? old.with(scaled) : old);
        }
        for (double at = period.shift(steps.get(steps.size() - 1).at(), 1); at <= last + near; at = period.shift(at, 1))
            steps.add(Step.blank(at, known.axis(), steps.get(0).values().length));
        return new PreparedSeries(
                known.axis(),
                known.start(),
                steps,
                known.parameters(),
                known.timetables(),
                known.warnings(),
                known.readFor());
    }
}
