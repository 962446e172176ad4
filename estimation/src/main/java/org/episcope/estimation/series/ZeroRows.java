package org.episcope.estimation.series;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.episcope.estimation.table.Header;
import org.episcope.estimation.time.Period;

/** Supplies the rows that a line list, or a table that leaves out its zeros, does not have. */
final class ZeroRows {
    private static final int MOST_ROWS = 1_000_000;

    private ZeroRows() {}

    /** Returns the rows with each empty cell and each absent period of a count as 0. */
    static SeriesRows filled(SeriesRows rows, int output, Period period) {
        double[] times = rows.times();
        double[] absent = IntStream.range(1, times.length)
                .mapToObj(k -> OutputColumn.gap(times[k - 1], times[k], period))
                .flatMapToDouble(gap -> gap)
                .toArray();
        SeriesRows all = rows.withTimes(absent);
        double[] values = all.outputs().get(output);
        double[] given = Doubles.timesOf(values, all.times());
        // A row that lies inside this count's period, because another column has a value there, does not get a 0.
        double before = Double.NEGATIVE_INFINITY;
        for (int row = 0, next = 0; row < values.length; row++) {
            double time = all.times()[row];
            while (next < given.length && given[next] <= time) next++;
            double room = Math.min(time - before, next < given.length ? given[next] - time : Double.POSITIVE_INFINITY);
            if (Double.isNaN(values[row]) && room > 0.88 * period.mean()) values[row] = 0;
            if (!Double.isNaN(values[row])) before = time;
        }
        return all;
    }

    /**
     * Returns the cases of a line list summed by period. The first period contains the time {@code first}, and the last
     * one ends at {@code end}.
     */
    static SeriesRows summed(SeriesRows rows, Period period, double first, double end, Header header) {
        double slack = 1e-9 * period.mean();
        if (!((end - first) / period.mean() < MOST_ROWS))
            throw header.error(
                    "the cases span over " + MOST_ROWS + " periods; check their times, or give a longer --period");
        int size = 1;
        while (period.shift(end, -size) >= first - slack) size++;
        int last = size - 1;
        double[] ends = IntStream.range(0, size)
                .mapToDouble(k -> period.shift(end, k - last))
                .toArray();
        int[] bins = new int[rows.times().length];
        int[] lines = new int[size];
        for (int row = 0, bin = 0; row < bins.length; row++) {
            while (bin < last && ends[bin] < rows.times()[row] - slack) bin++;
            bins[row] = bin;
            lines[bin] = Math.max(lines[bin], rows.lines()[row]);
        }
        SeriesRows gathered = rows.gathered(ends, lines, bins);
        for (int j = 0; j < rows.outputs().size(); j++) {
            double[] sums = gathered.outputs().get(j);
            Arrays.fill(sums, 0);
            for (int row = 0; row < bins.length; row++) {
                double cases = rows.outputs().get(j)[row];
                sums[bins[row]] += Double.isNaN(cases) ? 0 : cases;
            }
        }
        return gathered;
    }
}
