package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.episcope.models.TwoStageSi;
import org.episcope.models.TwoStageSiHighGain;
import org.episcope.models.TwoStageSiHighGainKalman;
import org.episcope.runtime.Configurable;
import org.episcope.runtime.Model;
import org.episcope.runtime.Observer;
import org.episcope.runtime.Simulation;
import org.episcope.runtime.internal.highgain.HighGainProbe;
import org.episcope.runtime.internal.observer.ObserverProbe;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HighGainTest {
    /** By hand, y = x has the map (x, −x + (w − 1)²), which cannot tell w from 2 − w. */
    @Test
    void warnsOfAMapThatFoldsInsideTheRanges() {
        String model = """
            model Folded
            state x = 2 in [0, 3]
            state w = 0.5 in [0, %s]
            x' = -x + (w - 1)^2
            w' = -0.1 * w
            output y = x
            observer H: high_gain { theta = 2 }
            """;
        assertThat(Built.of(model.formatted(2)).warnings())
                .singleElement()
                .asString()
                .contains("singular inside the states' ranges");
        assertThat(Built.of(model.formatted(0.9)).warnings()).isEmpty();
    }
    /** More pairs cost only time: {@code -Depiscope.pairs=200} runs the full check. */
    private static final int PAIRS = Integer.getInteger("episcope.pairs", 3);

    private static final String BOTH_FORMS = """
            observer Plain: high_gain { theta = %s }
            observer Kalman: high_gain_ekf {
              theta = %<s
              q = 1e-4
            }
            """;

    private static Built twoStages(String exposure) {
        return Built.of(Built.equations("two-stage-si").replace("I2) * S\n", "I2) * " + exposure + "\n")
                + BOTH_FORMS.formatted(1));
    }

    /** Draws uniformly from the paper's invariant set, where the states add up to at most Lambda / mu0. */
    private static double[] invariantPoint(Random random, int size) {
        double[] parts =
                random.doubles(size + 1).map(uniform -> -Math.log(uniform)).toArray();
        double sum = Arrays.stream(parts).sum();
        return Arrays.stream(parts, 0, size).map(part -> 4000 * part / sum).toArray();
    }

    private static <T extends Configurable> T from(T target, double[] state) {
        for (int i = 0; i < state.length; i++)
            target.setInitial(target.description().states().get(i), state[i]);
        return target;
    }

    /** Runs observers along a true solution, checks their ranges, and returns the largest relative error at the end. */
    private static double finalError(Model model, List<Observer> observers, double spacing, double end) {
        Simulation truth = model.simulate(0);
        List<String> states = model.description().states();
        double[] most = states.stream().mapToDouble(model::maximum).toArray();
        double[] values = new double[model.description().outputs().size()];
        for (int k = 0; k * spacing < end + spacing / 2; k++) {
            truth.advance(k * spacing);
            Arrays.setAll(values, truth::output);
            for (Observer observer : observers) {
                observer.update(truth.time(), values);
                for (int i = 0; i < most.length; i++) {
                    if (!(observer.estimate(i) >= 0 && observer.estimate(i) <= most[i]))
                        throw new AssertionError(states.get(i) + " left its range at " + truth.time());
                }
            }
        }
        return observers.stream()
                .flatMapToDouble(observer -> IntStream.range(0, most.length)
                        .mapToDouble(i -> Math.abs(observer.estimate(i) / truth.state(i) - 1)))
                .max()
                .orElseThrow();
    }

    private static void convergesFromRandomPairs(Built built, double spacing) {
        int size = built.model().description().states().size();
        Random random = new Random(1);

        for (int pair = 0; pair <= PAIRS; pair++) {
            double[] start = invariantPoint(random, size);
            double[] initial = invariantPoint(random, size);
            if (pair == 0) Arrays.fill(initial, 1, size, 0);
            double error = finalError(
                    from(built.model(), start),
                    List.of(
                            from(built.observer(0, Observer.class), initial),
                            from(built.observer(1, Observer.class), initial)),
                    spacing,
                    600);
            assertThat(error)
                    .as("from %s, guessing %s", Arrays.toString(start), Arrays.toString(initial))
                    .isLessThan(1e-3);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"S", "S / (1 + 0.01 * S)", "S^0.8", "S^1.2"})
    void twoStagesConvergeFromAnywhere(String exposure) {
        Built built = twoStages(exposure);
        assertThat(new HighGainProbe(built.observer(0, Observer.class)).layout().hasClosedInverse())
                .isTrue();
        convergesFromRandomPairs(built, 0.1);
    }

    /** In the first the estimate reaches a corner of the ranges that holds it; in the second Σ meets a slope without bound. */
    @ParameterizedTest
    @CsvSource({"S / (1 + 0.01 * S),35", "S^1.2,175"})
    void theHardestPairsConverge(String exposure, int pair) {
        Built built = twoStages(exposure);
        Random random = new Random(1);
        List<double[]> points = Stream.generate(() -> invariantPoint(random, 3))
                .limit(2L * pair + 2)
                .toList();
        List<Observer> observers = IntStream.range(0, 2)
                .mapToObj(k -> from(built.observer(k, Observer.class), points.get(2 * pair + 1)))
                .toList();
        assertThat(finalError(from(built.model(), points.get(2 * pair)), observers, 0.1, 600))
                .isLessThan(1e-3);
    }

    /** The two sources of new cases are nearly alike to the output, so Newton's answer jumps at the edge of the ranges. */
    @Test
    void aNearlySingularMapConvergesFromTheEdge() {
        Built built = Built.of("""
      model Latency
      state S = 0.6 in [0, 1]
      state L = 0.3 in [0, 1]
      state I = 0.002 in [0, 1]
      flow -> S at 1 / 60
      flow S -> at S / 60
      flow S -> L at 7.2 * S * I
      flow S -> I at 0.8 * S * I
      flow L -> I at 0.003 * L
      flow L -> at L / 60
      flow I -> at 61 / 60 * I
      output prevalence = I
      observer Plain: high_gain { theta = 0.5 }
      """);
        assertThat(finalError(
                        built.model(),
                        List.of(from(built.observer(0, Observer.class), new double[] {0.4, 0.5, 0.002})),
                        0.25,
                        60))
                .isLessThan(1e-3);
    }

    @Test
    void fourStagesConvergeFromAnywhere() {
        convergesFromRandomPairs(Built.of(Built.equations("staged-si") + BOTH_FORMS.formatted(0.5)), 0.05);
    }

    @Test
    void newtonServesWhereThereIsNoClosedInverse() {
        Built built = twoStages("(S + 20 * tanh(S / 100))");
        assertThat(new HighGainProbe(built.observer(0, Observer.class)).layout().hasClosedInverse())
                .isFalse();
        convergesFromRandomPairs(built, 0.1);
    }

    @Property(seed = "3", tries = 100)
    void theMapItsInverseAndTheGainsAreThePapers(@ForAll long seed) {
        Random random = new Random(seed);
        double[] x = invariantPoint(random, 3);
        double theta = 0.1 + 5 * random.nextDouble();
        double y = 4000 * random.nextDouble();
        TwoStageSiHighGain observer = new TwoStageSiHighGain();
        observer.speed(theta);
        double force = 0.01 * x[1] + 0.15 * x[2];
        double[] rates = {40 - force * x[0] - 0.01 * x[0], force * x[0] - 0.03 * x[1], 0.02 * x[1] - 0.025 * x[2]};
        double[] z = {x[2], rates[2], 0.02 * rates[1] - 0.025 * rates[2]};
        assertThat(new HighGainProbe(observer).map(0, x)).containsExactly(z, within(1e-9));
        double first = (z[1] + 0.025 * z[0]) / 0.02;
        assertThat(new HighGainProbe(observer).inverse(0, z))
                .containsExactly(
                        new double[] {
                            (z[2] + 0.055 * z[1] + 0.025 * 0.03 * z[0]) / (0.02 * (0.01 * first + 0.15 * z[0])),
                            first,
                            z[0]
                        },
                        within(1e-7));
        double[] j = new HighGainProbe(observer).mapJacobian(0, x);
        RealMatrix jacobian = MatrixUtils.createRealMatrix(
                new double[][] {Arrays.copyOfRange(j, 0, 3), Arrays.copyOfRange(j, 3, 6), Arrays.copyOfRange(j, 6, 9)});
        assertThat(new LUDecomposition(jacobian).getDeterminant())
                .isCloseTo(-0.02 * 0.02 * force, withinPercentage(1e-9));
        double top =
                0.02 * ((0.01 * rates[1] + 0.15 * rates[2]) * x[0] + force * rates[0] - 0.03 * rates[1]) - 0.025 * z[2];
        assertThat(ObserverProbe.dynamics(observer, 0, z, y))
                .containsExactly(
                        new double[] {
                            z[1] + 3 * theta * (y - z[0]),
                            z[2] + 3 * theta * theta * (y - z[0]),
                            top + Math.pow(theta, 3) * (y - z[0])
                        },
                        within(1e-6 + 1e-10 * Math.abs(top)));
    }

    @Test
    void theKalmanFormIsFarLessSensitiveToNoise() {
        Simulation truth = from(new TwoStageSi(), new double[] {3000, 100, 20}).simulate(0);
        List<Observer> observers = List.of(new TwoStageSiHighGain(), new TwoStageSiHighGainKalman());
        Random random = new Random(1);
        double[] squares = new double[2];
        for (int t = 0; t <= 200; t++) {
            truth.advance(t);
            double[] report = {truth.output(0) + 5 * random.nextGaussian()};
            for (int k = 0; k < 2; k++) {
                observers.get(k).update(t, report);
                if (t >= 100) squares[k] += Math.pow(observers.get(k).estimate("I1") - truth.state(1), 2) / 101;
            }
        }

        assertThat(Math.sqrt(squares[0] / squares[1])).isGreaterThan(10);
    }

    @ParameterizedTest
    @ValueSource(strings = {"I", "infection", "I\noutput z = S + I"})
    void aSeasonalSirWithAnInputConvergesAndCarriesTheRecovered(String outputs) {
        Built built = Built.of("""
                model Seasonal
                input contact = 1 + 0.1 * sin(t / 7)
                state S = 0.6 in [0, 1]
                state I = 0.05 in [0, 1]
                state R = 0.35 in [0, 1]
                flow -> S at 0.05
                flow infection: S -> I at contact * 0.6 * (1 + 0.2 * cos(t / 10)) * S * I
                flow I -> R at 0.1 * I
                flow S -> at 0.05 * S
                flow I -> at 0.05 * I
                flow R -> at 0.05 * R
                output y = %s
                """.formatted(outputs) + BOTH_FORMS.formatted(2).replace("1e-4", "1"));
        assertThat(built.warnings())
                .filteredOn(warning -> warning.contains("[not-corrected]: `R`"))
                .hasSize(2);
        // With incidence measured, the map's determinant has the sign of b·(S + I) − 0.05 / S, which turns at small S.
        assertThat(built.warnings())
                .filteredOn(warning -> !warning.contains("[not-corrected]"))
                .hasSize(outputs.equals("infection") ? 2 : 0)
                .allMatch(warning -> warning.contains("is singular inside"));
        double[] initial = {0.8, 0.03, 0.1};
        assertThat(finalError(
                        built.model(),
                        List.of(
                                from(built.observer(0, Observer.class), initial),
                                from(built.observer(1, Observer.class), initial)),
                        0.02,
                        200))
                .isLessThan(1e-3);
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void coastsWhileNobodyIsInfectedAndThenPicksUp(int index) {
        Built built = Built.of(Built.catalogue("seir-prevalence"));
        Observer observer = built.observer(index, Observer.class);
        observer.setInitial("E", 0);
        observer.setInitial("I", 0);
        for (int day = 0; day <= 100; day++) observer.update(day, new double[] {0});
        assertThat(observer.isCoasting()).isTrue();
        assertThat(observer.estimate("S")).isCloseTo(1 - 0.3 * Math.exp(-0.5), within(1e-8));
        Simulation truth = from(built.model(), new double[] {0.6, 1e-3, 0}).simulate(100);
        for (int k = 1; k <= 2000; k++) {
            truth.advance(100 + k * 0.1);
            observer.update(truth.time(), new double[] {k % 100 == 50 ? Double.NaN : truth.output(0)});
            if (k > 1) assertThat(observer.isCoasting()).isEqualTo(k % 100 == 50 || k % 100 == 51);
        }
        assertThat(observer.estimate("S")).isCloseTo(truth.state(0), withinPercentage(0.1));
    }
}
