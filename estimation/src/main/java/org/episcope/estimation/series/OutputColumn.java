package org.episcope.estimation.series;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.episcope.estimation.time.Period;

/**
 * The values of one output as the observer will receive them. For a count, this includes the time that each value
 * covers.
 */
final class OutputColumn {
    /**
     * The most empty periods in one gap that get an update each. In a longer gap, the observer crosses the earlier part
     * in one step.
     */
    static final int MOST_EMPTY_PERIODS = 5_000;

    /** The span of time that each value of an output covers. */
    enum Cover {
        /** The output is not a count, so each value refers to an instant. */
        INSTANT,
        /** Each covers the time since the one before, or one period after a gap. */
        PERIOD,
        /** Each covers exactly one period. */
        WINDOW,
        /** Each covers all the time since the one before. */
        UNBROKEN
    }

    final Period period;
    final Cover cover;

    /** The times of the reports. */
    final double[] times;

    /**
     * The reported values. NaN marks a report that cannot be used, such as a negative count, but still ends a period.
     */
    final double[] values;

    /** When the first report's period begins. */
    final double begin;

    /** The censored and replicated reports, keyed by time. For these, {@link #values} has only a placeholder. */
    final Map<Double, List<Range>> ranges = new HashMap<>();

    OutputColumn(Period period, Cover cover, double[] times, double[] values, double begin) {
        this.period = period;
        this.cover = cover;
        this.times = times;
        this.values = values;
        this.begin = begin;
    }

    /** Returns the reports from a time on. */
    OutputColumn from(double first) {
        int cut = Doubles.countBefore(times, first);
        if (cut == 0) return this;
        double start = cut == times.length || cover == Cover.INSTANT
                ? first
                : cover == Cover.UNBROKEN
                                || (cover == Cover.PERIOD && !Spacing.isGap(times[cut - 1], times[cut], period))
                        ? times[cut - 1]
                        : period.shift(times[cut], -1);
        return new OutputColumn(
                period,
                cover,
                Arrays.copyOfRange(times, cut, times.length),
                Arrays.copyOfRange(values, cut, times.length),
                cover == Cover.INSTANT && cut < times.length ? times[cut] : start);
    }

    /**
     * Returns the end times of a count's periods that have no report, between {@code start} and {@code end}.
     *
     * @param isChosen whether the user chose the start. If so, a first period that begins shortly after the start is
     *     extended back to it
     */
    DoubleStream emptyPeriods(double start, boolean isChosen, double end) {
        if (cover == Cover.INSTANT || times.length == 0) return DoubleStream.empty();
        DoubleStream.Builder ends = DoubleStream.builder();
        double slack = 0.01 * period.mean();
        boolean isLoose = isChosen && cover != Cover.WINDOW;
        if (isLoose ? begin - start > (Period.LONGEST_STEP - 1) * period.mean() * (1 + 1e-9) : begin > start + slack) {
            ends.add(begin);
            gap(start, begin, period).forEach(ends);
        }
        if (cover != Cover.UNBROKEN) {
            for (int k : Spacing.gapEnds(times, period))
                gap(times[k - 1], times[k], period).forEach(ends);
        }
        for (int k = 1; k < times.length && cover == Cover.WINDOW; k++) {
            double opens = period.shift(times[k], -1);
            if (!Spacing.isGap(times[k - 1], times[k], period) && opens > times[k - 1] + slack) ends.add(opens);
        }
        double last = times[times.length - 1];
        int after = (int) Math.min(1e9, Math.floor((end - last) / period.mean() + 0.12));
        IntStream.rangeClosed(Math.max(1, after - MOST_EMPTY_PERIODS), after)
                .forEach(k -> ends.add(period.shift(last, k)));
        return ends.build();
    }

    /** Returns the end times of the empty periods within a gap, counted back from the end of the gap. */
    static DoubleStream gap(double from, double to, Period period) {
        if (!Spacing.isGap(from, to, period)) return DoubleStream.empty();
        int count = (int) Math.min(MOST_EMPTY_PERIODS, Math.ceil((to - from) / period.mean() - Period.LONGEST_STEP));
        return IntStream.range(0, count).mapToDouble(k -> period.shift(to, k - count));
    }
}
