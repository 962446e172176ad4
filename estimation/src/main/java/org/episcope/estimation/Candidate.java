package org.episcope.estimation;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A measurement that could be bought, for a {@link Planner}. Times are in the model's unit.
 *
 * @param times when each output would be measured
 * @param periods the time between the values of each output that would be measured regularly
 * @param settings the values of some parameters or inputs, such as the number tested
 */
public record Candidate(
        String name, Map<String, List<Double>> times, Map<String, Double> periods, Map<String, Double> settings) {
    /** Keeps copies of the maps. */
    public Candidate {
        times = Map.copyOf(times);
        periods = Map.copyOf(periods);
        settings = Map.copyOf(settings);
    }

    /** Returns a candidate that adds nothing yet. */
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

    /** Sets a parameter, or gives an input one value throughout. For a counted input that is the amount in each usual period. */
    public Candidate with(String parameterOrInput, double value) {
        return new Candidate(name, times, periods, plus(settings, parameterOrInput, value));
    }
}
