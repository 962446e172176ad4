package org.episcope.estimation.forecast;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.runtime.Description;

/**
 * What to forecast.
 *
 * @param horizon how many periods ahead
 * @param targets the names of outputs and estimates; empty for all the outputs that are not optional
 * @param samples how many sample paths to draw
 * @param seed the seed of the sample paths, which differs between series
 */
public record ForecastOptions(int horizon, List<String> targets, int samples, List<Scenario> scenarios, long seed) {
    /** The levels of the quantiles, which are those of the forecast hubs. */
    public static final List<Double> LEVELS = Stream.of(
                    Stream.of(0.01, 0.025), IntStream.range(1, 20).mapToObj(k -> k / 20.0), Stream.of(0.975, 0.99))
            .flatMap(levels -> levels)
            .toList();

    private static final int LONGEST = 2000;
    private static final int MOST_SAMPLED_VALUES = 2_000_000;

    public ForecastOptions {
        if (horizon < 1 || horizon > LONGEST)
            throw new IllegalArgumentException("the horizon must be from 1 to " + LONGEST + " periods");
        if (samples < 0 || (long) samples * horizon * (1 + scenarios.size()) > MOST_SAMPLED_VALUES)
            throw new IllegalArgumentException(
                    "the number of samples, multiplied by the horizon and by the number of scenarios, must be from 0 to "
                            + MOST_SAMPLED_VALUES);
        if (Stream.concat(Stream.of(Scenario.UNCHANGED), scenarios.stream())
                        .map(Scenario::name)
                        .distinct()
                        .count()
                <= scenarios.size())
            throw new IllegalArgumentException(
                    "each scenario needs a name of its own, other than `" + Scenario.UNCHANGED.name() + "`");
    }

    /** Returns these options with a seed derived from the values that identify a series. */
    public ForecastOptions forSeries(List<String> group) {
        return new ForecastOptions(
                horizon,
                targets,
                samples,
                scenarios,
                group.stream()
                        .mapToLong(String::hashCode)
                        .reduce(0, (hash, name) -> new SplittableRandom(hash + name).nextLong()));
    }

    /** Returns the scenario with no changes, followed by the user's scenarios. */
    List<Scenario> allScenarios() {
        return Stream.concat(Stream.of(Scenario.UNCHANGED), scenarios.stream()).toList();
    }

    /** Returns the targets with arrays expanded into their elements, and throws if the model lacks one of them. */
    List<String> targetsOf(Description description) {
        List<String> known = Stream.concat(description.outputs().stream(), description.estimates().stream())
                .toList();
        return targets.isEmpty()
                ? description.outputs().stream()
                        .filter(output -> !description.isOptional(output))
                        .toList()
                : targets.stream()
                        .flatMap(target -> Scenario.elements("target", target, description.model(), known).stream())
                        .distinct()
                        .toList();
    }
}
