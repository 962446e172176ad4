package org.episcope.estimation.forecast;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.episcope.estimation.run.Mixture;
import org.episcope.estimation.text.Decimals;
import org.episcope.runtime.BayesianFilter;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.ParticleFilter;
import org.episcope.runtime.internal.observer.Capabilities;
import org.episcope.runtime.internal.observer.Quantiles;

/** Forecasts from one filter as it stands, and leaves it so. */
public final class Projector {
    private final BayesianFilter filter;
    private final Quantiles law;
    private final Horizon horizon;
    private final List<String> targets;
    private final List<String> outputs;

    private Projector(BayesianFilter filter, ForecastOptions options, Horizon horizon) {
        this.filter = filter;
        this.horizon = horizon;
        law = Capabilities.of(filter, Quantiles.class)
                .orElseThrow(() -> new IllegalArgumentException("a forecast needs a generated filter"));
        targets = options.targetsOf(filter.description());
        outputs = filter.description().outputs();
    }

    /** Returns an outlook for each scenario and target, with the paths whose numbers are given. Scenarios share each path's chance. */
    public static List<Outlook> project(BayesianFilter filter, ForecastOptions options, Horizon horizon, int[] paths) {
        double collapsed = filter instanceof ParticleFilter random
                ? random.statistic(ParticleFilter.Statistic.COLLAPSED_AT)
                : Double.NaN;
        if (!Double.isNaN(collapsed)) {
            throw new EstimationException(
                    collapsed,
                    "the particles collapsed at t = " + Decimals.text(collapsed)
                            + ", so any band would be too narrow. Check that row; then try more `particles`, or wider noise such as `negbin`");
        }
        Projector projector = new Projector(filter, options, horizon);
        byte[] origin = filter.snapshot();
        List<Outlook> outlooks = new ArrayList<>();
        for (Scenario scenario : options.allScenarios()) {
            try {
                scenario.applyTo(filter, horizon);
                byte[] changed = paths.length == 0 ? origin : filter.snapshot();
                double[][][] quantiles = projector.quantiles();
                List<double[][]> drawn = Arrays.stream(paths)
                        .mapToObj(path -> projector.path(changed, new SplittableRandom(path)))
                        .toList();
                for (int t = 0; t < quantiles.length; t++) {
                    int target = t;
                    outlooks.add(new Outlook(
                            scenario,
                            projector.targets.get(t),
                            quantiles[t],
                            drawn.stream().map(path -> path[target]).toArray(double[][]::new)));
                }
            } finally {
                filter.restore(origin);
            }
        }
        return outlooks;
    }

    private double[] nothing() {
        return DoubleStream.generate(() -> Double.NaN).limit(outputs.size()).toArray();
    }

    private double[][][] quantiles() {
        double[][][] quantiles = new double[targets.size()][horizon.times().length][];
        for (int k = 0; k < horizon.times().length; k++) {
            filter.update(horizon.times()[k], nothing());
            for (int t = 0; t < targets.size(); t++) {
                int output = outputs.indexOf(targets.get(t));
                int estimate = output < 0 ? filter.indexOf(targets.get(t)) : -1;
                quantiles[t][k] = Arrays.stream(Outlook.DEVIATIONS)
                        .map(z -> output < 0 ? law.ofEstimate(estimate, z) : law.ofOutput(output, z))
                        .sorted()
                        .toArray();
            }
        }
        return quantiles;
    }

    /**
     * Draws each row from its prediction, and then gives it to the filter as if it had been reported, so that the later rows
     * follow on from it. What no report shows of a hidden value keeps one level throughout.
     */
    private double[][] path(byte[] from, SplittableRandom random) {
        double[][] path = new double[targets.size()][horizon.times().length];
        double hidden = normal(random);
        filter.restore(from);
        for (int k = 0; k < horizon.times().length; k++) {
            byte[] before = filter.snapshot();
            filter.update(horizon.times()[k], nothing());
            double[] row = IntStream.range(0, outputs.size())
                    .mapToDouble(j -> law.ofOutput(j, normal(random)))
                    .toArray();
            filter.restore(before);
            try {
                filter.update(horizon.times()[k], row);
            } catch (EstimationException | IllegalArgumentException refused) {
                // A draw at the very edge of what the filter can take teaches it nothing.
                filter.update(horizon.times()[k], nothing());
            }
            for (int t = 0; t < targets.size(); t++) {
                int output = outputs.indexOf(targets.get(t));
                path[t][k] = output < 0 ? law.ofEstimate(filter.indexOf(targets.get(t)), hidden) : row[output];
            }
        }
        return path;
    }

    /** Stays clear of the tails in which a filter would doubt the value. */
    private static double normal(SplittableRandom random) {
        return Mixture.deviations(0.0002 + 0.9996 * random.nextDouble());
    }
}
