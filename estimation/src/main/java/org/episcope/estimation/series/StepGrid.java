package org.episcope.estimation.series;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.episcope.estimation.time.TimeAxis;
import org.episcope.estimation.time.TimeFormat;

/**
 * Determines the updates of one series. Their times depend only on the reported values, so that a row without a report
 * changes no estimate. Such a row either coincides with an update that happens anyway, or is listed in
 * {@link Step#passed} of the next update.
 */
final class StepGrid {
    private final TimeAxis axis;
    private final List<OutputColumn> outputs;
    private final double start;
    private final double[] rows;
    private final double[] times;

    /** For each output, the times at which one of its periods ends with no report. */
    private final List<double[]> emptyEnds = new ArrayList<>();

    /** The tolerance within which two times are treated as equal. */
    private final double slack;

    /**
     * Determines the update times.
     *
     * @param rows the times of all rows, in order
     * @param isChosen whether the user chose the start
     */
    StepGrid(TimeAxis axis, List<OutputColumn> outputs, double[] rows, double start, boolean isChosen) {
        this.axis = axis;
        this.outputs = outputs;
        this.rows = rows;
        this.start = start;
        double period = axis.period().mean();
        slack = (axis.scale() == TimeFormat.Scale.DECIMAL_YEARS ? 0.1 : 1e-6) * period;
        double end = rows[rows.length - 1];
        double[] found =
                Doubles.union(outputs.stream().map(output -> output.times).toList());
        for (OutputColumn output : outputs) {
            double[] fixed = found;
            // End an empty period at the time of another output's report, if one is near. The windows of a rolling sum
            // are exact, so they are not adjusted.
            double reach = output.cover == OutputColumn.Cover.WINDOW ? slack : period / 4;
            double[] ends = Doubles.union(List.of(output.emptyPeriods(start, isChosen, end)
                    .map(time -> nearest(fixed, time, reach))
                    .filter(time -> time > start && time <= end + slack)
                    .toArray()));
            emptyEnds.add(ends);
            if (ends.length > 0) found = Doubles.union(List.of(found, ends));
        }
        // The last update is at the last row, even if that row has no report.
        if (found.length == 0 || found[found.length - 1] < end - slack)
            found = Doubles.union(List.of(found, new double[] {end}));
        DoubleStream.Builder inGaps = DoubleStream.builder();
        OutputColumn.gap(start, found[0], axis.period()).forEach(inGaps);
        for (int k : Spacing.gapEnds(found, axis.period()))
            OutputColumn.gap(found[k - 1], found[k], axis.period()).forEach(inGaps);
        times = Doubles.union(List.of(found, inGaps.build().toArray()));
    }

    /**
     * Returns the element of {@code sorted} nearest to {@code time} if it is within {@code reach}, and otherwise
     * {@code time} itself.
     */
    private static double nearest(double[] sorted, double time, double reach) {
        int found = Arrays.binarySearch(sorted, time);
        if (found >= 0) return time;
        double above = -found - 1 < sorted.length ? sorted[-found - 1] : Double.POSITIVE_INFINITY;
        double below = -found - 2 >= 0 ? sorted[-found - 2] : Double.NEGATIVE_INFINITY;
        double best = above - time < time - below ? above : below;
        return Math.abs(best - time) <= reach ? best : time;
    }

    /** Returns whether the observer is updated at every one of the given times. */
    boolean stopsAt(double[] others) {
        return Arrays.stream(others).allMatch(time -> Arrays.binarySearch(times, nearest(times, time, slack)) >= 0);
    }

    /** Returns the steps, given the inputs at any time. */
    List<Step> steps(DoubleFunction<double[]> inputs) {
        List<Integer> counts = IntStream.range(0, outputs.size())
                .filter(j -> outputs.get(j).cover != OutputColumn.Cover.INSTANT)
                .boxed()
                .toList();
        return steps(inputs, counts);
    }

    private List<Step> steps(DoubleFunction<double[]> inputs, List<Integer> counts) {
        List<Step> steps = new ArrayList<>(times.length);
        boolean hasRanges = outputs.stream().anyMatch(output -> !output.ranges.isEmpty());
        int[] reports = new int[outputs.size()];
        int row = 0;
        for (double time : times) {
            boolean isExact = (row < rows.length && rows[row] == time) || Arrays.binarySearch(rows, time) >= 0;
            int first = row;
            while (row < rows.length && rows[row] < time - (isExact ? 0 : slack)) row++;
            List<Step> passed = row == first ? List.of() : passed(first, row, inputs, counts);
            boolean isRow = row < rows.length && rows[row] <= time + slack;
            double at = isRow ? rows[row++] : time;
            Step step =
                    new Step(at, axis.time(time), isRow, values(time, reports), inputs.apply(time), List.of(), passed);
            // A value always ends its period.
            if (!step.isComplete())
                step = new Step(at, step.time(), isRow, step.values(), step.inputs(), open(counts, time), passed);
            if (hasRanges) addWithRanges(step, time, counts, steps);
            else steps.add(step);
        }
        return steps;
    }

    /**
     * Adds a step, with its placeholders replaced by the censored ranges and replicates. Each replicate except the last
     * becomes a separate update before the row's own.
     */
    private void addWithRanges(Step step, double time, List<Integer> counts, List<Step> steps) {
        List<List<Range>> ranges = IntStream.range(0, outputs.size())
                .mapToObj(j -> Double.isNaN(step.values()[j])
                        ? List.<Range>of()
                        : outputs.get(j).ranges.getOrDefault(time, List.of(Range.exactly(step.values()[j]))))
                .toList();
        int most = Math.max(1, ranges.stream().mapToInt(List::size).max().orElse(1));
        for (int left = most; left > 0; left--) {
            double[] values = Step.blank(step.at(), axis, outputs.size()).values();
            Map<Integer, Range> censored = new TreeMap<>();
            for (int j = 0; j < values.length; j++) {
                Range range = ranges.get(j).size() < left
                        ? Range.UNKNOWN
                        : ranges.get(j).get(ranges.get(j).size() - left);
                if (range.isExact()) values[j] = range.low();
                else if (!range.isUnknown()) censored.put(j, range);
            }
            steps.add(new Step(
                    step.at(),
                    step.time(),
                    left == 1 && step.isRow(),
                    values,
                    step.inputs(),
                    left == 1 ? step.open() : counts,
                    left == most ? step.passed() : List.of(),
                    censored));
        }
    }

    private List<Step> passed(int from, int to, DoubleFunction<double[]> inputs, List<Integer> counts) {
        return Arrays.stream(rows, from, to)
                .mapToObj(at -> new Step(
                        at,
                        axis.time(at),
                        true,
                        Step.blank(at, axis, outputs.size()).values(),
                        inputs.apply(at),
                        at > start ? counts : List.of(),
                        List.of()))
                .toList();
    }

    /**
     * Returns each output's value at a time, or NaN if it has none. The array {@code reports} holds a cursor for each
     * output, which is advanced to that time.
     */
    private double[] values(double time, int[] reports) {
        double[] values = new double[reports.length];
        for (int j = 0; j < values.length; j++) {
            OutputColumn output = outputs.get(j);
            while (reports[j] < output.times.length && output.times[reports[j]] < time) reports[j]++;
            boolean isReported = reports[j] < output.times.length && output.times[reports[j]] == time;
            values[j] = isReported ? output.values[reports[j]] : Double.NaN;
        }
        return values;
    }

    /**
     * Returns the counts whose period continues past a step. The last step ends every period, so that a forecast starts
     * with a whole one.
     */
    private List<Integer> open(List<Integer> counts, double time) {
        List<Integer> open = new ArrayList<>();
        for (int j : counts) {
            double[] reports = outputs.get(j).times;
            boolean ends = reports.length == 0
                    || time == times[times.length - 1]
                    || Arrays.binarySearch(reports, time) >= 0
                    || Arrays.binarySearch(emptyEnds.get(j), time) >= 0;
            if (!ends) open.add(j);
        }
        return List.copyOf(open);
    }
}
