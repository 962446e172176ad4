package org.episcope.testing;

import java.util.List;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.runtime.Description;
import org.episcope.runtime.IntervalObserver;
import org.episcope.runtime.Model;
import org.episcope.runtime.internal.interval.IntervalLayout;
import org.episcope.runtime.internal.model.EquationsProbe;
import org.episcope.runtime.internal.observer.ObserverProbe;
import org.episcope.runtime.internal.simulation.ModelProbe;

/**
 * Generates worst-case data that still satisfy an interval observer's assumptions. The true trajectory is solved on a
 * grid finer than the rows. The reporting errors are then scaled up until, together with the interpolation error
 * between rows, they reach the tolerance somewhere on that grid.
 */
final class Adversary {
    private static final int ROWS = 160;
    private static final int FINE = 8;

    /**
     * The fraction of the tolerance to use. It is below 1 because the error may be slightly larger between grid points.
     */
    private static final double REACHED = 0.99;

    private final Scenario scenario;
    private final IntervalObserver observer;
    private final Description reader;
    private final EquationsProbe switches;
    private final Random random;
    private final double tolerance;

    Adversary(Scenario scenario, IntervalObserver observer) {
        this.scenario = scenario;
        this.observer = observer;
        reader = observer.description();
        switches = new EquationsProbe(scenario.model());
        random = scenario.random;
        tolerance = ObserverProbe.setting(observer, IntervalLayout.TOLERANCE);
    }

    ObserverProperties.Trial trial() {
        for (int attempt = 0; attempt < 12; attempt++) {
            Truth fine = solve(scenario.spacing / Math.pow(2, attempt), attempt < 2 ? 1 : 1 << attempt);
            int rows = (fine.size() - 1) / FINE;
            if (rows < 10) continue;
            List<double[]> columns = IntStream.range(0, reader.outputs().size())
                    .mapToObj(j -> reports(fine, j, rows))
                    .toList();
            if (columns.stream().anyMatch(column -> column.length == 0)) continue;
            Function<List<double[]>, List<double[]>> thinned = all -> IntStream.rangeClosed(0, rows)
                    .mapToObj(row -> all.get(row * FINE))
                    .toList();
            List<double[]> values = IntStream.rangeClosed(0, rows)
                    .mapToObj(row -> columns.stream()
                            .mapToDouble(column ->
                                    random.nextInt(30) == 0 || switchesBefore(fine, row) ? Double.NaN : column[row])
                            .toArray())
                    .toList();
            return new ObserverProperties.Trial(
                    scenario,
                    observer,
                    new Truth(
                            fine.spacing() * FINE, thinned.apply(fine.states()), thinned.apply(fine.derived()), values),
                    values);
        }
        throw Scenario.unmet(
                "however close the rows are, the true outputs do not stay within `tolerance` of a straight line between them");
    }

    /**
     * Returns whether a switch or a jump occurs in the period before a row. Linear interpolation cannot follow an
     * output across a discontinuity, so such a row gets missing values.
     */
    private boolean switchesBefore(Truth fine, int row) {
        return !switches.isSmoothBetween(fine.time(Math.max(0, row - 1) * FINE), fine.time(row * FINE));
    }

    private Truth solve(double spacing, int rampRows) {
        Model model = scenario.model();
        List<DoubleUnaryOperator> places = Stream.generate(() -> place(rampRows))
                .limit(ModelProbe.layout(model).uncertain().size())
                .toList();
        return Truth.of(model, reader, spacing / FINE, ROWS * FINE, point -> {
            for (int k = 0; k < places.size(); k++) {
                DoubleUnaryOperator place = places.get(k);
                ModelProbe.steer(
                        model,
                        k,
                        place.applyAsDouble(Math.max(0, point - 1.0) / FINE),
                        place.applyAsDouble((double) point / FINE),
                        spacing / FINE);
            }
        });
    }

    /**
     * Returns the position of an uncertain signal between its bounds, from 0 to 1, as a function of the row. The
     * pattern is chosen at random: seasonal, constant at either bound, or ramping back and forth between the bounds.
     */
    private DoubleUnaryOperator place(int rampRows) {
        int hold = 1 + random.nextInt(30);
        double phase = 7 * random.nextDouble();
        return switch (random.nextInt(4)) {
            case 0 -> row -> 0.5 + 0.5 * Math.sin(phase + row / (10.0 + rampRows));
            case 1 -> row -> 0;
            case 2 -> row -> 1;
            default ->
                row -> Math.max(
                        0,
                        Math.min(
                                1,
                                (Math.abs(row % (2 * (hold + rampRows)) - hold - rampRows) - hold / 2.0) / rampRows));
        };
    }

    /**
     * Returns an output's reported value at each row, or an empty array if the interpolation error alone uses up nearly
     * all of the tolerance.
     */
    private double[] reports(Truth fine, int output, int rows) {
        boolean count = reader.isCount(output);
        double[] exact = IntStream.rangeClosed(0, rows)
                .mapToDouble(row -> !count || row == 0
                        ? fine.values().get(row * FINE)[output]
                        : IntStream.range(0, FINE)
                                .mapToDouble(k -> fine.values().get(row * FINE - k)[output])
                                .sum())
                .toArray();
        int pattern = random.nextInt(3);
        double[] errors = IntStream.rangeClosed(0, rows)
                .mapToDouble(row -> pattern == 0 ? 1 : pattern == 1 ? -1 : 2 * random.nextInt(2) - 1)
                .toArray();
        DoubleFunction<double[]> scaled = size -> IntStream.rangeClosed(0, rows)
                .mapToDouble(row -> exact[row] * (1 + size * errors[row]))
                .toArray();
        double lineError = largestError(fine, output, exact);
        // The grid gives only a count's mean rate over each subinterval, which understates the error at the ends of the
        // period.
        double target = REACHED * tolerance - (count ? lineError / 2 : 0);
        if (!(lineError <= (count ? target : 0.9 * tolerance))) return new double[0];
        double fits = 0;
        for (double step = 0.5; step > 1e-9; step /= 2) {
            if (largestError(fine, output, scaled.apply(fits + step)) <= target) fits += step;
        }
        return scaled.apply(fits);
    }

    private double largestError(Truth fine, int output, double[] reports) {
        double largest = 0;
        for (int row = 1; row < reports.length; row++) {
            if (switchesBefore(fine, row)) continue;
            for (int k = reader.isCount(output) ? 1 : 0; k <= FINE; k++) {
                double signal = reader.isCount(output)
                        ? reports[row] / FINE
                        : reports[row - 1] + (reports[row] - reports[row - 1]) * k / FINE;
                double miss = Math.abs(fine.values().get((row - 1) * FINE + k)[output] - signal);
                if (miss > 0) largest = Math.max(largest, miss / Math.abs(signal));
            }
        }
        return largest;
    }
}
