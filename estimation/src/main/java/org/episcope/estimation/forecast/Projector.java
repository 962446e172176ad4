package org.episcope.estimation.forecast;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.episcope.estimation.text.Decimals;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.ParticleFilter;
import org.episcope.runtime.internal.observer.Capabilities;
import org.episcope.runtime.internal.observer.Quantiles;

/** Forecasts from the current state of one filter, and restores that state afterwards. */
public final class Projector {
    private final BayesianFilter filter;
    private final Quantiles distribution;
    private final Horizon horizon;
    private final List<String> targets;
    private final List<String> outputs;

    private Projector(BayesianFilter filter, ForecastOptions options, Horizon horizon) {
        this.filter = filter;
        this.horizon = horizon;
        distribution = Capabilities.of(filter, Quantiles.class)
                .orElseThrow(() -> new IllegalArgumentException("a forecast needs a generated filter"));
        targets = options.targetsOf(filter.description());
        outputs = filter.description().outputs();
    }

    /**
     * Returns an outlook for each scenario and target, with the sample paths whose indices are given. A path uses the
     * same random numbers in every scenario.
     */
    public static List<Outlook> project(BayesianFilter filter, ForecastOptions options, Horizon horizon, int[] paths) {
        double collapsed = filter instanceof ParticleFilter random
                ? random.statistic(ParticleFilter.Statistic.COLLAPSED_AT)
                : Double.NaN;
        if (!Double.isNaN(collapsed)) {
            throw new EstimationException(
                    collapsed,
                    "the particles collapsed at t = " + Decimals.text(collapsed)
                            + ", so any interval would be too narrow. Check that row; then try more `particles`, or wider noise such as `negbin`");
        }
        Projector projector = new Projector(filter, options, horizon);
        byte[] origin = filter.snapshot();
        List<Outlook> outlooks = new ArrayList<>();
        for (Scenario scenario : options.allScenarios()) {
            Map<String, Outlook> made = new HashMap<>();
            try {
                scenario.applyTo(filter, horizon);
                byte[] changed = filter.snapshot();
                for (List<String> alike : projector.byPeriod()) {
                    filter.restore(changed);
                    double[] ends = horizon.ends(alike.get(0));
                    double[] times =
                            Arrays.stream(ends).map(horizon.axis()::time).toArray();
                    double[][][] quantiles = projector.quantiles(alike, times);
                    double[][][] drawn = new PathSampler(filter, changed, options.seed()).draw(alike, times, paths);
                    for (int t = 0; t < alike.size(); t++)
                        made.put(
                                alike.get(t),
                                new Outlook(
                                        scenario,
                                        alike.get(t),
                                        projector.kind(alike.get(t)),
                                        ends,
                                        quantiles[t],
                                        drawn[t]));
                }
            } finally {
                filter.restore(origin);
            }
            projector.targets.stream().map(made::get).forEach(outlooks::add);
        }
        return outlooks;
    }

    /** Groups the targets whose periods end at the same times. */
    private Collection<List<String>> byPeriod() {
        return targets.stream()
                .collect(Collectors.groupingBy(
                        target -> Arrays.toString(horizon.ends(target)), LinkedHashMap::new, Collectors.toList()))
                .values();
    }

    private Outlook.Kind kind(String target) {
        int output = outputs.indexOf(target);
        return output < 0
                ? Outlook.Kind.HIDDEN
                : filter.description().isCount(output) ? Outlook.Kind.COUNT : Outlook.Kind.LEVEL;
    }

    private double[][][] quantiles(List<String> names, double[] times) {
        double[][][] quantiles = new double[names.size()][times.length][];
        for (int k = 0; k < times.length; k++) {
            filter.update(times[k], Map.of());
            for (int t = 0; t < names.size(); t++) {
                int output = outputs.indexOf(names.get(t));
                int estimate = output < 0 ? filter.indexOf(names.get(t)) : -1;
                quantiles[t][k] = Arrays.stream(Outlook.DEVIATIONS)
                        .map(z -> output < 0 ? distribution.ofEstimate(estimate, z) : distribution.ofOutput(output, z))
                        .sorted()
                        .toArray();
            }
        }
        return quantiles;
    }
}
