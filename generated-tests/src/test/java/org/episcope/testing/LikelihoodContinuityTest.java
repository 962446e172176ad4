package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.lifecycle.AddLifecycleHook;
import org.episcope.runtime.KalmanFilter;
import org.hipparchus.random.RandomDataGenerator;

/** A fit needs a likelihood without steps, whatever the filter makes of the values. */
class LikelihoodContinuityTest {
    private static final int GRID = 40;

    @AddLifecycleHook(LongerInStudy.class)
    @Property(seed = "21", tries = 4, shrinking = ShrinkingMode.OFF)
    void onOutbreaksWithSurveys(@ForAll long seed) {
        SurveyedOutbreak outbreak = new SurveyedOutbreak(seed);
        KalmanFilter filter = Built.of(outbreak.model()).filter();
        SplittableRandom random = new SplittableRandom(seed);
        RandomDataGenerator noise = new RandomDataGenerator(seed);
        for (int table = 0; table < 2; table++) {
            double[] truth = outbreak.draw(random);
            List<double[]> rows = new ArrayList<>();
            for (int week = 1; week <= 25; week++) {
                outbreak.advance(truth, random);
                rows.add(outbreak.report(truth, week % 8 == 0, noise));
            }
            spoil(rows, 1, random);
            for (String parameter : List.of("beta", "rho", "vague"))
                assertContinuous(filter, parameter, 7, rows, outbreak.model());
        }
    }

    @AddLifecycleHook(LongerInStudy.class)
    @Property(seed = "22", tries = 3, shrinking = ShrinkingMode.OFF)
    void onModelsThatUseTheWholeLanguage(@ForAll long seed) {
        String text = InventedModel.smooth(seed);
        Built built = Built.of(text);
        KalmanFilter filter = built.filter();
        List<double[]> rows = new ArrayList<>(
                Truth.of(built.model(), filter.description(), 0.5, 12).values());
        rows.remove(0);
        spoil(rows, 2, new SplittableRandom(seed));
        // Lognormal noise never gives 0, unless the output is a count.
        for (double[] row : rows)
            Arrays.setAll(row, j -> row[j] == 0 && !filter.description().isCount(j) ? Double.NaN : row[j]);
        List<String> parameters = filter.description().parameters();
        for (String parameter : parameters.subList(0, 2)) assertContinuous(filter, parameter, 0.5, rows, text);
    }

    /** Spoils one value in six, and leaves all from one row on at another level. */
    private static void spoil(List<double[]> rows, int outputs, SplittableRandom random) {
        int change = random.nextInt(rows.size());
        double level = Math.exp(random.nextGaussian());
        for (int row = 0; row < rows.size(); row++) {
            for (int j = 0; j < outputs; j++) {
                double factor = random.nextInt(6) > 0
                        ? 1
                        : random.nextInt(3) == 0 && j == 0 ? 0 : Math.exp(1.5 * random.nextGaussian());
                rows.get(row)[j] *= factor * (row >= change ? level : 1);
            }
        }
    }

    private static void assertContinuous(
            KalmanFilter filter, String parameter, double period, List<double[]> rows, String text) {
        double declared = filter.get(parameter);
        filter.setAccuracy(1e-8);
        DoubleUnaryOperator likelihood = factor -> {
            filter.set(parameter, declared * factor);
            filter.start(0);
            for (int row = 0; row < rows.size(); row++) filter.update((row + 1) * period, rows.get(row));
            assertThat(filter.logLikelihood())
                    .as("%s at %s in%n%s", parameter, factor, text)
                    .isFinite();
            return filter.logLikelihood();
        };
        double[] factors = IntStream.rangeClosed(0, GRID)
                .mapToDouble(k -> 0.7 + 0.7 * k / GRID)
                .toArray();
        double[] values = Arrays.stream(factors).map(likelihood).toArray();
        // A step shows as a large third difference. The three largest are followed up.
        IntStream.range(1, GRID - 1)
                .boxed()
                .sorted(Comparator.comparingDouble(
                        k -> -Math.abs(values[k + 2] - 3 * values[k + 1] + 3 * values[k] - values[k - 1])))
                .limit(3)
                .forEach(k -> assertThat(step(likelihood, factors[k], factors[k + 1]))
                        .as("the step in %s near %s of%n%s", parameter, factors[k], text)
                        .isLessThan(0.01));
        filter.set(parameter, declared);
    }

    /** Narrows a stretch down to a billionth, always to the half that is further from a straight line, and returns the change there. */
    private static double step(DoubleUnaryOperator function, double from, double to) {
        double[] x = {from, 0, (from + to) / 2, 0, to};
        double[] y = {function.applyAsDouble(from), 0, function.applyAsDouble(x[2]), 0, function.applyAsDouble(to)};
        while (x[4] - x[0] > 1e-9) {
            for (int k = 1; k < 4; k += 2) {
                x[k] = (x[k - 1] + x[k + 1]) / 2;
                y[k] = function.applyAsDouble(x[k]);
            }
            int start = Math.abs(y[0] - 2 * y[1] + y[2]) > Math.abs(y[2] - 2 * y[3] + y[4]) ? 0 : 2;
            x = new double[] {x[start], 0, x[start + 1], 0, x[start + 2]};
            y = new double[] {y[start], 0, y[start + 1], 0, y[start + 2]};
        }
        return Math.abs(y[4] - y[0]);
    }
}
