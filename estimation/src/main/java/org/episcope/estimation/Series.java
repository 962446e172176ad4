package org.episcope.estimation;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.episcope.estimation.time.Clock;
import org.episcope.estimation.time.Period;
import org.episcope.estimation.time.Reading;
import org.episcope.runtime.Description;
import org.episcope.runtime.Observer;
import org.jspecify.annotations.Nullable;

/** The rows of one place, ready for an observer: in time order, with periods, gaps and running totals settled. */
public final class Series {
    final Clock clock;
    final double start;
    final List<Step> steps;
    private final Map<String, Double> parameters;
    private final List<String> warnings;

    /** What the table was read for; null for a series made from numbers. */
    private final @Nullable Description readFor;

    Series(
            Clock clock,
            double start,
            List<Step> steps,
            Map<String, Double> parameters,
            List<String> warnings,
            @Nullable Description readFor) {
        this.readFor = readFor;
        this.clock = clock;
        this.start = start;
        this.steps = steps;
        this.parameters = Collections.unmodifiableMap(parameters);
        this.warnings = List.copyOf(warnings);
    }

    /**
     * Makes a series from numbers. Each count covers the time since the row before it, or since the start.
     *
     * @param values for each time, a value for each output that the observer reads; NaN where one is missing
     */
    public static Series of(double start, double[] times, double[][] values) {
        if (times.length == 0 || times.length != values.length)
            throw new IllegalArgumentException("a series needs rows, and a time for each");
        List<Step> steps = IntStream.range(0, times.length)
                .mapToObj(i -> new Step(times[i], times[i], true, values[i].clone(), new double[0], List.of()))
                .toList();
        Period period = times.length > 1 ? Period.usual(times, Reading.Scale.NUMBERS) : new Period(times[0] - start, 0);
        return new Series(new Clock(Reading.Scale.NUMBERS, 0, 1, period), start, steps, Map.of(), List.of(), null);
    }

    /** Returns the parameters that the table gives for this series. */
    public Map<String, Double> parameters() {
        return parameters;
    }

    /** Returns what had to be mended in these rows. */
    public List<String> warnings() {
        return warnings;
    }

    /** Refuses an observer that would take these numbers for something else. */
    void requireSuits(Description observer) {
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
                + (description.inputs().isEmpty() ? "" : " with inputs " + description.inputs())
                + " in " + description.timeUnit() + "s";
    }

    /** Gives an observer this series' parameters, and starts it. */
    void begin(Observer observer) {
        if (!parameters.isEmpty()) observer.set(parameters);
        steps.get(0).setInputs(observer);
        observer.start(start);
    }
}
