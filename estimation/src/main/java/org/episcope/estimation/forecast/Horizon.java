package org.episcope.estimation.forecast;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.episcope.estimation.series.PreparedSeries;
import org.episcope.estimation.series.Step;
import org.episcope.estimation.series.Timetable;
import org.episcope.estimation.time.Period;
import org.episcope.estimation.time.TimeAxis;
import org.episcope.estimation.time.TimeFormat;
import org.episcope.runtime.Description;
import org.episcope.runtime.InputKind;
import org.episcope.runtime.Observer;

/**
 * The rows of a forecast.
 *
 * @param origin the value of the time column in the last row that was used
 * @param ends that of each row ahead, and {@code times} its {@code t}
 * @param inputs what the data gave of the inputs
 */
@SuppressWarnings("ArrayRecordComponent")
public record Horizon(TimeAxis axis, double origin, double[] ends, double[] times, Map<String, Timetable> inputs) {
    /** Goes on from the last step of a series. */
    public static Horizon after(PreparedSeries series, Description description, int periods) {
        Step last = series.steps().get(series.steps().size() - 1);
        Map<String, Timetable> inputs = new HashMap<>(series.timetables());
        for (int i = 0; i < last.inputs().length; i++) {
            if (!Double.isNaN(last.inputs()[i]))
                inputs.put(
                        description.inputs().get(i),
                        new Timetable(InputKind.LINE, new double[] {last.time()}, new double[] {last.inputs()[i]}));
        }
        return of(series.axis(), last.at(), periods, inputs);
    }

    /** Goes on from an observer's time, in periods of some length. */
    public static Horizon after(Observer observer, double period, int periods) {
        if (!(period > 0 && Double.isFinite(period)))
            throw new IllegalArgumentException("the period must be a positive number");
        Description names = observer.description();
        return of(
                new TimeAxis(
                        TimeFormat.Scale.NUMBERS,
                        0,
                        1,
                        new Period(period, 0),
                        names.origin().orElse(null),
                        names.timeUnit()),
                observer.time(),
                periods,
                Map.of());
    }

    /** Returns the most that a count may cover, in {@code t}, and still be like those of a forecast. */
    static double longestPeriod(PreparedSeries series) {
        return Period.LONGEST_STEP
                * series.axis().period().mean()
                / series.axis().unit();
    }

    /** Warns of each count that is forecast for a shorter period than some of its last values cover. */
    static List<String> warnings(PreparedSeries series, Description description) {
        return IntStream.range(0, description.outputs().size())
                .filter(j -> description.isCount(j) && coversMore(series, j))
                .mapToObj(j -> "`" + description.outputs().get(j) + "` is forecast for each period of "
                        + series.axis().describe(series.axis().period())
                        + ", but its reports cover longer ones. A backtest does not score those")
                .toList();
    }

    private static boolean coversMore(PreparedSeries series, int count) {
        double[] covered = Arrays.stream(series.covered(count))
                .filter(length -> length > 0)
                .toArray();
        return Arrays.stream(covered)
                .skip(Math.max(0, covered.length - 7))
                .anyMatch(length -> length > longestPeriod(series));
    }

    private static Horizon of(TimeAxis axis, double origin, int periods, Map<String, Timetable> inputs) {
        double[] ends = IntStream.rangeClosed(1, periods)
                .mapToDouble(k -> axis.period().shift(origin, k))
                .toArray();
        return new Horizon(
                axis, origin, ends, Arrays.stream(ends).map(axis::time).toArray(), inputs);
    }
}
