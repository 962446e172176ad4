package org.episcope.estimation.series;

import java.time.LocalDate;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.time.Period;
import org.episcope.estimation.time.TimeAxis;
import org.episcope.estimation.time.TimeFormat;
import org.episcope.runtime.Configurable;
import org.episcope.runtime.Description;
import org.episcope.runtime.InputKind;
import org.episcope.runtime.Observer;
import org.jspecify.annotations.Nullable;

/**
 * The updates that one series gives an observer, in time order, after the rules on periods, gaps and running totals
 * have been applied.
 *
 * @param start the {@code t} at which the initial estimate applies
 * @param parameters the parameter values that the table gives for this series
 * @param timetables the inputs that have times of their own
 * @param periods each output's reporting period; empty if all outputs have the period of the axis
 * @param readFor the observer that the table was read for; null for a series made from arrays
 */
public record PreparedSeries(
        TimeAxis axis,
        double start,
        List<Step> steps,
        Map<String, Double> parameters,
        Map<String, Timetable> timetables,
        List<String> warnings,
        @Nullable Description readFor,
        List<Period> periods) {
    public PreparedSeries {
        parameters = Collections.unmodifiableMap(parameters);
        timetables = Collections.unmodifiableMap(timetables);
        warnings = List.copyOf(warnings);
    }

    /**
     * Creates a series from arrays, with one step for each row. A value is exact where its lower and upper ends are
     * equal, missing where the lower end is NaN, and censored otherwise.
     */
    public static PreparedSeries of(double start, double[] times, double[][] lower, double[][] upper) {
        if (times.length == 0 || times.length != lower.length || times.length != upper.length)
            throw new IllegalArgumentException("a series needs rows, and a time for each");
        List<Step> steps = IntStream.range(0, times.length)
                .mapToObj(i -> step(times[i], lower[i], upper[i]))
                .toList();
        Period period =
                times.length > 1 ? Period.usual(times, TimeFormat.Scale.NUMBERS) : new Period(times[0] - start, 0);
        return new PreparedSeries(
                new TimeAxis(TimeFormat.Scale.NUMBERS, 0, 1, period, null, "day"),
                start,
                steps,
                Map.of(),
                Map.of(),
                List.of(),
                null,
                List.of());
    }

    private static Step step(double time, double[] lower, double[] upper) {
        if (lower.length != upper.length)
            throw new IllegalArgumentException("each value needs a lower and an upper end");
        double[] values = lower.clone();
        Map<Integer, Range> censored = new TreeMap<>();
        for (int j = 0; j < values.length; j++) {
            if (lower[j] == upper[j] || Double.isNaN(lower[j])) continue;
            values[j] = Double.NaN;
            censored.put(j, new Range(lower[j], upper[j]));
        }
        return new Step(time, time, true, values, new double[0], List.of(), List.of(), censored);
    }

    /**
     * Returns this series with the observer's calendar dates, if it has any. A series that was read from a table, or
     * already has dates, is returned unchanged.
     */
    public PreparedSeries datedBy(Configurable observer) {
        return readFor != null || axis.isDated() ? this : on(TimeAxis.ofTimes(observer, axis.period()));
    }

    /** Returns this series with another time axis. It is meant for a series that was made from arrays. */
    public PreparedSeries on(TimeAxis other) {
        return new PreparedSeries(other, start, steps, parameters, timetables, warnings, readFor, periods);
    }

    /**
     * Throws if an observer would misinterpret this series, because it expects other outputs, inputs, time units or
     * dates.
     */
    public void requireSuits(Description observer) {
        if (readFor != null && !meaning(readFor).equals(meaning(observer))) {
            throw new IllegalArgumentException(
                    "the series was read for " + readFor + ", which takes " + meaning(readFor) + ", but " + observer
                            + " takes " + meaning(observer) + "; read the table with this observer's description");
        }
        if (steps.stream()
                .anyMatch(step -> step.values().length != observer.outputs().size()))
            throw new IllegalArgumentException("each row needs a value for each of " + observer.outputs());
    }

    private static String meaning(Description description) {
        return IntStream.range(0, description.outputs().size())
                        .mapToObj(j -> (description.isCount(j) ? "count " : "")
                                + description.outputs().get(j))
                        .toList()
                + (description.inputs().isEmpty()
                        ? ""
                        : " with inputs "
                                + IntStream.range(0, description.inputs().size())
                                        .mapToObj(i -> (description.inputKind(i) == InputKind.LINE
                                                        ? ""
                                                        : description
                                                                        .inputKind(i)
                                                                        .name()
                                                                        .toLowerCase(Locale.ROOT) + " ")
                                                + description.inputs().get(i))
                                        .toList())
                + " in " + description.timeUnit() + "s"
                + description.origin().map(date -> " from " + date).orElse("");
    }

    /** Gives an observer this series' parameters, and starts it. */
    public void begin(Observer observer) {
        if (!parameters.isEmpty()) observer.set(parameters);
        giveTimes(observer);
        steps.get(0).setInputs(observer);
        observer.start(start);
    }

    /** Gives an observer the origin of time, and the inputs that have times of their own. */
    public void giveTimes(Configurable observer) {
        LocalDate origin = axis.zero();
        if (origin != null) observer.setOrigin(origin);
        timetables.forEach((input, timetable) -> timetable.giveTo(observer, input));
    }

    /**
     * Returns, for each step, the length in {@code t} that the value of the output {@code count} covers, or NaN if the
     * step has no value for it.
     */
    public double[] covered(int count) {
        double[] lengths = new double[steps.size()];
        double from = start;
        for (int k = 0; k < lengths.length; k++) {
            Step step = steps.get(k);
            lengths[k] = Double.isNaN(step.values()[count]) ? Double.NaN : step.time() - from;
            if (!step.open().contains(count)) from = step.time();
        }
        return lengths;
    }

    /** Returns an output's reporting period. */
    public Period period(int output) {
        return periods.isEmpty() ? axis.period() : periods.get(output);
    }

    /** Returns the series with other steps. */
    public PreparedSeries with(List<Step> others) {
        return new PreparedSeries(axis, start, others, parameters, timetables, warnings, readFor, periods);
    }

    /** Returns the series with one more warning. */
    public PreparedSeries warning(String warning) {
        List<String> all = Stream.concat(warnings.stream(), Stream.of(warning)).toList();
        return new PreparedSeries(axis, start, steps, parameters, timetables, all, readFor, periods);
    }
}
