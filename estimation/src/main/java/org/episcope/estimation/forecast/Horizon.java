package org.episcope.estimation.forecast;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.episcope.estimation.series.PreparedSeries;
import org.episcope.estimation.series.Step;
import org.episcope.estimation.series.Timetable;
import org.episcope.estimation.time.Period;
import org.episcope.estimation.time.TimeAxis;
import org.episcope.runtime.Description;
import org.episcope.runtime.InputKind;
import org.episcope.runtime.Observer;

/**
 * The times and inputs of the periods that a forecast covers.
 *
 * @param origin the value of the time column in the last row that was used
 * @param ends the value of the time column at the end of each period ahead, using the shortest reporting period
 * @param times the same ends as values of {@code t}
 * @param inputs the values of the inputs that the data supplied
 * @param own for each output, the ends of its own reporting periods ahead
 */
@SuppressWarnings("ArrayRecordComponent")
public record Horizon(
        TimeAxis axis,
        double origin,
        double[] ends,
        double[] times,
        Map<String, Timetable> inputs,
        Map<String, double[]> own) {
    /** Returns the horizon that follows the last step of a series. */
    public static Horizon after(PreparedSeries series, Description description, int periods) {
        Step last = series.steps().get(series.steps().size() - 1);
        Map<String, Timetable> inputs = new HashMap<>(series.timetables());
        for (int i = 0; i < last.inputs().length; i++) {
            if (!Double.isNaN(last.inputs()[i]))
                inputs.put(
                        description.inputs().get(i),
                        new Timetable(InputKind.LINE, new double[] {last.time()}, new double[] {last.inputs()[i]}));
        }
        Map<String, double[]> own = new HashMap<>();
        for (int j = 0; j < description.outputs().size(); j++)
            own.put(description.outputs().get(j), endsOf(series, j, description.isCount(j), periods));
        return of(series.axis(), last.at(), periods, inputs, own);
    }

    /**
     * Returns the ends of an output's periods ahead. They are counted from the end of the last completed period for a
     * count, and from the last report for any other output.
     */
    private static double[] endsOf(PreparedSeries series, int output, boolean isCount, int periods) {
        Step last = series.steps().get(series.steps().size() - 1);
        Period period = series.period(output);
        double anchor = series.steps().stream()
                .filter(step -> isCount ? !step.open().contains(output) : !Double.isNaN(step.ends(false)[output]))
                .mapToDouble(Step::at)
                .max()
                .orElse(last.at());
        int passed = 0;
        while (period.shift(anchor, passed + 1)
                < last.at() + 0.1 * series.axis().period().mean()) passed++;
        boolean isInStep = Math.abs(period.shift(anchor, passed) - last.at())
                < 0.1 * series.axis().period().mean();
        int skipped = passed;
        return IntStream.rangeClosed(1, periods)
                .mapToDouble(k -> isInStep ? period.shift(last.at(), k) : period.shift(anchor, skipped + k))
                .toArray();
    }

    /** Returns the ends of a target's periods ahead. */
    double[] ends(String target) {
        return own.getOrDefault(target, ends);
    }

    /** Returns the horizon that follows an observer's current time, in periods of the given length. */
    public static Horizon after(Observer observer, double period, int periods) {
        if (!(period > 0 && Double.isFinite(period)))
            throw new IllegalArgumentException("the period must be a positive number");
        return of(TimeAxis.ofTimes(observer, new Period(period, 0)), observer.time(), periods, Map.of(), Map.of());
    }

    /**
     * Returns the longest time, in the model's unit, that a reported count may cover and still be comparable with a
     * forecast for one period.
     */
    static double longestPeriod(PreparedSeries series, Period period) {
        return Period.LONGEST_STEP * period.mean() / series.axis().unit();
    }

    /** Warns of each count that is forecast for a shorter period than some of its last values cover. */
    static List<String> warnings(PreparedSeries series, Description description, IntFunction<Period> periods) {
        return IntStream.range(0, description.outputs().size())
                .filter(j -> description.isCount(j) && coversMore(series, j, periods.apply(j)))
                .mapToObj(j -> "`" + description.outputs().get(j) + "` is forecast for each period of "
                        + series.axis().describe(periods.apply(j))
                        + ", but its reports cover longer ones")
                .toList();
    }

    private static boolean coversMore(PreparedSeries series, int count, Period period) {
        double[] covered = Arrays.stream(series.covered(count))
                .filter(length -> length > 0)
                .toArray();
        return Arrays.stream(covered)
                .skip(Math.max(0, covered.length - 7))
                .anyMatch(length -> length > longestPeriod(series, period));
    }

    private static Horizon of(
            TimeAxis axis, double origin, int periods, Map<String, Timetable> inputs, Map<String, double[]> own) {
        double[] ends = IntStream.rangeClosed(1, periods)
                .mapToDouble(k -> axis.period().shift(origin, k))
                .toArray();
        return new Horizon(
                axis, origin, ends, Arrays.stream(ends).map(axis::time).toArray(), inputs, own);
    }

    /**
     * Returns the series with its unfinished counting periods left open. A prepared series closes every count's period
     * at its last step, but a forecast must be able to complete a period that really ends later, such as a week that is
     * half over.
     */
    static PreparedSeries reopened(PreparedSeries series, Description description) {
        List<Step> steps = new ArrayList<>(series.steps());
        Step last = steps.remove(steps.size() - 1);
        List<Integer> open = IntStream.range(0, last.values().length)
                .filter(j -> description.isCount(j) && Double.isNaN(last.ends(false)[j]))
                .filter(j ->
                        steps.stream().filter(step -> !step.open().contains(j)).mapToDouble(Step::at).max().stream()
                                .anyMatch(closed -> series.period(j).shift(closed, 1)
                                        > last.at() + series.axis().period().mean() / 4))
                .boxed()
                .toList();
        steps.add(new Step(
                last.at(),
                last.time(),
                last.isRow(),
                last.values(),
                last.inputs(),
                open,
                last.passed(),
                last.censored()));
        return series.with(steps);
    }
}
