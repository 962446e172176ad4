package org.episcope.testing;

import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.episcope.runtime.Description;
import org.episcope.runtime.IntervalObserver;
import org.episcope.runtime.Model;
import org.episcope.runtime.internal.interval.CountLayout;
import org.episcope.runtime.internal.observer.ObserverProbe;
import org.episcope.runtime.internal.simulation.ModelProbe;

/**
 * Generates worst-case data that {@code count_error} still allows. The uncertain signals jump between their bounds
 * within a period, the rows may be far apart, and a count may have the largest allowed error in either direction.
 */
final class CountAdversary {
    private static final int ROWS = 24;
    private static final int FINE = 4;

    /**
     * The relative margin by which a count stays inside its allowed range, to leave room for the simulation's error.
     */
    private static final double INSIDE = 1e-7;

    private CountAdversary() {}

    static ObserverProperties.Trial trial(Scenario scenario, IntervalObserver observer) {
        Random random = scenario.random;
        Description reader = observer.description();
        double error = ObserverProbe.setting(observer, CountLayout.COUNT_ERROR);
        double tolerance = ObserverProbe.setting(observer, CountLayout.TOLERANCE);
        for (double spacing = scenario.spacing * (1 << (2 * random.nextInt(3)));
                spacing >= scenario.spacing;
                spacing /= 4) {
            Model model = scenario.model();
            int signals = ModelProbe.layout(model).uncertain().size();
            int[] manners = random.ints(signals, 0, 4).toArray();
            double step = spacing / FINE;
            Truth fine = Truth.of(model, reader, step, ROWS * FINE, point -> {
                for (int k = 0; k < signals; k++) {
                    double place = manners[k] < 2
                            ? manners[k]
                            : manners[k] == 2 ? random.nextInt(2) : (point / (5 * FINE)) % 2;
                    ModelProbe.steer(model, k, place, place, step);
                }
            });
            int rows = (fine.size() - 1) / FINE;
            if (rows < 5) continue;
            int manner = random.nextInt(4);
            List<double[]> values = IntStream.rangeClosed(0, rows)
                    .mapToObj(row -> IntStream.range(0, reader.outputs().size())
                            .mapToDouble(j -> {
                                if (row == 0 || random.nextInt(12) == 0) return Double.NaN;
                                double side =
                                        manner < 2 ? manner : manner == 2 ? random.nextInt(2) : random.nextDouble();
                                if (reader.isCount(j))
                                    return report(
                                            IntStream.range(0, FINE)
                                                    .mapToDouble(
                                                            k -> fine.values().get(row * FINE - k)[j])
                                                    .sum(),
                                            error,
                                            side);
                                double level = fine.values().get(row * FINE)[j];
                                return tolerance > 0
                                        ? level / (1 + (2 * side - 1) * Math.min(0.9, tolerance) * (1 - 1e-4))
                                        : level >= 0 ? report(level, error, side) : Double.NaN;
                            })
                            .toArray())
                    .toList();
            Function<List<double[]>, List<double[]>> thinned = all -> IntStream.rangeClosed(0, rows)
                    .mapToObj(row -> all.get(row * FINE))
                    .toList();
            return new ObserverProperties.Trial(
                    scenario,
                    observer,
                    new Truth(spacing, thinned.apply(fine.states()), thinned.apply(fine.derived()), values),
                    values);
        }
        throw Scenario.unmet("the model's solution leaves its ranges while the uncertain signals are at their edges");
    }

    /**
     * Returns a reported count that is consistent with a true value: the smallest such count if {@code side} is 0, and
     * the largest if it is 1.
     */
    static double report(double truth, double error, double side) {
        double reduced = truth * (1 + INSIDE) / (1 + error);
        double least = reduced <= 9 ? 0 : Math.pow((Math.sqrt(4 * reduced - 27) - 3) / 2, 2);
        double most = Math.pow((3 + Math.sqrt(9 + 4 * truth * (1 - INSIDE) * (1 + error))) / 2, 2) * (1 - 1e-12);
        return least + side * (most - least);
    }
}
