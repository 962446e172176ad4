package org.episcope.estimation;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A proposed set of measurements, such as a survey, for a {@link Planner} to evaluate. Times are in the model's unit.
 *
 * @param times the times of single measurements, by output
 * @param periods the time between measurements, for each output that would be measured regularly
 * @param settings the values of some parameters or inputs, such as the number of people tested
 */
public record Candidate(
        String name, Map<String, List<Double>> times, Map<String, Double> periods, Map<String, Double> settings) {
    /** Keeps copies of the maps. */
    public Candidate {
        times = Map.copyOf(times);
        periods = Map.copyOf(periods);
        settings = Map.copyOf(settings);
    }

    /** Returns a candidate that has a name but no measurements yet. */
    public static Candidate named(String name) {
        return new Candidate(name, Map.of(), Map.of(), Map.of());
    }

    private static <T> Map<String, T> plus(Map<String, T> map, String key, T value) {
        Map<String, T> more = new HashMap<>(map);
        more.put(key, value);
        return more;
    }

    /** Adds a measurement of an output at one time. A count then covers the usual time between rows. */
    public Candidate at(String output, double time) {
        return new Candidate(
                name,
                plus(
                        times,
                        output,
                        Stream.concat(times.getOrDefault(output, List.of()).stream(), Stream.of(time))
                                .toList()),
                periods,
                settings);
    }

    /** Adds regular measurements of an output. */
    public Candidate every(String output, double period) {
        return new Candidate(name, times, plus(periods, output, period), settings);
    }

    /**
     * Sets a parameter, or holds an input at a constant value. For a counted input, the value is the amount in each
     * regular reporting period.
     */
    public Candidate with(String parameterOrInput, double value) {
        return new Candidate(name, times, periods, plus(settings, parameterOrInput, value));
    }
}
