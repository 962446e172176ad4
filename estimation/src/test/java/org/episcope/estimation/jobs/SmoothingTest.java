package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.hipparchus.random.RandomDataGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SmoothingTest {
    private static final String VELOCITY = """
            model Moving
            state x = 0 sd 0.1 in [-inf, inf]
            state v = -0.5 sd 0.5 in [-inf, inf]
            x' = v
            v' = 0
            output y = x ~ normal(sqrt(1e-3))
            observer Filter: ekf { diffusion v = sqrt(0.1) }
            """;
    private static final double Z = 1.959963984540054;

    @TempDir
    Path folder;

    private Ran smooth(String model, String data, String options) throws IOException {
        return Ran.piped(data, "estimate", Files.writeString(folder.resolve("m.epi"), model), "- --smooth", options)
                .ok();
    }

    private static double variance(Ran ran, String name, int row) {
        return Math.pow((ran.column(name + "_upper")[row] - ran.column(name + "_lower")[row]) / (2 * Z), 2);
    }

    @Test
    void matchesHipparchussSmoother() throws IOException {
        List<String[]> rows = Files.readAllLines(Ran.shared("kalman-cv-smoother.txt")).stream()
                .filter(line -> line.matches("\\d.*"))
                .map(line -> line.split(" +"))
                .toList();
        Ran ran = smooth(
                VELOCITY,
                rows.stream().map(row -> row[0] + "," + row[1]).collect(Collectors.joining("\n", "t,y\n", "")),
                "");
        for (int r = 0; r < rows.size(); r++) {
            double[] expected = Stream.of(2, 3, 4, 6)
                    .map(List.of(rows.get(r))::get)
                    .mapToDouble(Double::parseDouble)
                    .toArray();
            assertThat(new double[] {
                        ran.column("x")[r], ran.column("v")[r], variance(ran, "x", r), variance(ran, "v", r)
                    })
                    .containsExactly(expected, within(1e-8));
        }
    }

    /** The position is a Gaussian process with a known covariance, so its posterior is one linear solve. */
    @Test
    void matchesTheExactPosteriorWithIrregularTimesAndBlanks() throws IOException {
        double[] times = {0.3, 0.5, 1.4, 1.5, 2, 4.1, 4.3, 5};
        double[] values = {-0.2, -0.3, Double.NaN, -0.4, -0.1, 0.8, 0.7, Double.NaN};
        DoubleBinaryOperator prior = (s, t) ->
                0.01 + 0.25 * s * t + 0.1 * Math.pow(Math.min(s, t), 2) * (3 * Math.max(s, t) - Math.min(s, t)) / 6;
        int[] seen = IntStream.range(0, times.length)
                .filter(i -> !Double.isNaN(values[i]))
                .toArray();
        DoubleFunction<double[]> cross = t -> Arrays.stream(seen)
                .mapToDouble(i -> prior.applyAsDouble(t, times[i]))
                .toArray();
        RealMatrix inverse = MatrixUtils.inverse(MatrixUtils.createRealMatrix(
                        Arrays.stream(seen).mapToObj(i -> cross.apply(times[i])).toArray(double[][]::new))
                .add(MatrixUtils.createRealIdentityMatrix(seen.length).scalarMultiply(1e-3)));
        RealVector misses = new ArrayRealVector(
                Arrays.stream(seen).mapToDouble(i -> values[i] + 0.5 * times[i]).toArray());
        Ran ran = smooth(
                VELOCITY,
                IntStream.range(0, times.length)
                        .mapToObj(i -> times[i] + "," + values[i])
                        .collect(Collectors.joining("\n", "t,y\n", "")),
                "--start 0 --period 0.5 --forecast 2");
        for (int r = 0; r < times.length + 2; r++) {
            double t = ran.column("time")[r];
            RealVector k = new ArrayRealVector(cross.apply(t));
            assertThat(ran.column("x")[r]).isCloseTo(-0.5 * t + k.dotProduct(inverse.operate(misses)), within(1e-8));
            assertThat(variance(ran, "x", r))
                    .isCloseTo(prior.applyAsDouble(t, t) - k.dotProduct(inverse.operate(k)), within(1e-8));
        }
    }

    /** Stochastic SIR outbreaks in whole people, whose transmission rate wanders, reported weekly with gaps. */
    @ParameterizedTest
    @ValueSource(strings = {"flow I -> at 0.25 * I", "flow I -> R at 0.25 * I\nstate R = 0"})
    void beatsTheFilterAndStaysCalibratedAndSoDoesTheForecast(String recovery) throws IOException {
        Path model = Files.writeString(folder.resolve("m.epi"), """
                model Wander
                parameter beta = 0.4 sd 0.03
                state S = 9e4 sd 2e3
                state I = 100 sd 20
                infected I
                flow infection: S -> I at beta * S * I / 1e5
                %s
                output cases = count(infection) ~ negbin(30)
                observer Filter: ekf {
                  track beta drift 0.01
                  demographic = 1
                  environmental = 0
                }
                """.formatted(recovery));
        StringBuilder data = new StringBuilder("run,day,cases\n");
        List<double[]> truth = new ArrayList<>();
        for (int run = 0; run < 200; run++) {
            RandomDataGenerator random = new RandomDataGenerator(run);
            DoubleUnaryOperator poisson = mean -> mean > 0 ? random.nextPoisson(mean) : 0;
            double[] x = {
                9e4 + 2e3 * random.nextGaussian(),
                Math.rint(100 * Math.exp(0.2 * random.nextGaussian())),
                0.4 * Math.exp(0.075 * random.nextGaussian()),
                0
            };
            for (int week = 1; week <= 12; week++) {
                x[3] = 0;
                for (int step = 0; step < 140; step++) {
                    double infected = poisson.applyAsDouble(x[2] * x[0] * x[1] / 2e6);
                    x = new double[] {
                        x[0] - infected,
                        Math.max(0, x[1] + infected - poisson.applyAsDouble(x[1] / 80)),
                        x[2] * Math.exp(0.01 * random.nextGaussian() / Math.sqrt(20)),
                        x[3] + infected
                    };
                }
                x[3] = poisson.applyAsDouble(x[3] * random.nextGamma(30, 1 / 30.0));
                truth.add(x.clone());
                if (week <= 10) data.append(run + "," + 7 * week + "," + (week == 4 ? "" : x[3]) + "\n");
            }
        }
        Ran filtered = Ran.piped(data.toString(), "estimate", model, "- --by run --forecast 2")
                .ok();
        Ran smoothed = Ran.piped(data.toString(), "estimate", model, "- --by run --forecast 2 --smooth")
                .ok();
        List<String> names = List.of("S", "I", "beta", "cases_predicted");
        for (int i = 0; i < 4; i++) {
            int part = i;
            double[] actual = truth.stream().mapToDouble(row -> row[part]).toArray();
            if (i < 3) {
                assertThat(error(smoothed.column(names.get(i)), actual))
                        .as(names.get(i))
                        .isLessThan(0.95 * error(filtered.column(names.get(i)), actual));
                assertThat(held(smoothed, names.get(i), actual, row -> row % 12 < 10))
                        .as(names.get(i))
                        .isBetween(0.90, 0.99);
            }
            assertThat(held(smoothed, names.get(i), actual, row -> row % 12 >= 10))
                    .as("forecast of " + names.get(i))
                    .isBetween(0.90, 0.99);
        }
    }

    private static double error(double[] estimates, double[] actual) {
        return IntStream.range(0, actual.length)
                .filter(row -> row % 12 < 10)
                .mapToDouble(row -> Math.abs(Math.log((estimates[row] + 0.1) / (actual[row] + 0.1))))
                .sum();
    }

    private static double held(Ran ran, String name, double[] actual, IntPredicate rows) {
        double[] lower = ran.column(name + "_lower");
        double[] upper = ran.column(name + "_upper");
        return IntStream.range(0, actual.length)
                .filter(rows)
                .map(row -> lower[row] <= actual[row] && actual[row] <= upper[row] ? 1 : 0)
                .average()
                .orElseThrow();
    }

    @Test
    void aForecastHoldsInputsAndKeepsCountsFromGoingNegative() throws IOException {
        Ran ran = smooth(
                "model M\ninput u = 1\nstate X = 0\nflow f: -> X at u\noutput y = count(f) ~ normal(9)\n",
                "month,y,u\n2020-01,31,1\n2020-02,29,0.1\n",
                "--forecast 2");
        assertThat(ran.cells("time")).endsWith("2020-03-31", "2020-04-30");
        assertThat(ran.column("y_predicted")[2]).isCloseTo(3.1, within(1e-8));
        assertThat(ran.column("y_predicted_lower")[2]).isZero();
        assertThat(ran.err()).contains("the forecast holds `u`");
    }

    @Test
    void theOtherKindsForecastTheirOutputsToo() {
        Ran truth = Ran.command("simulate sir-si --until 210");
        Ran bounds = Ran.piped(
                        truth.out().lines().limit(202).collect(Collectors.joining("\n")),
                        "estimate sir-si - --forecast 10")
                .ok();
        for (int row = 201; row <= 210; row++) {
            assertThat(truth.column("incidence")[row])
                    .isBetween(
                            bounds.column("incidence_predicted_lower")[row],
                            bounds.column("incidence_predicted_upper")[row]);
            assertThat(truth.column("Sh")[row])
                    .isBetween(bounds.column("Sh_lower")[row], bounds.column("Sh_upper")[row]);
        }
        Ran cases = Ran.command("simulate rio-dengue --until 6 --every 0.1");
        Ran point = Ran.piped(
                        cases.out().lines().limit(56).collect(Collectors.joining("\n")),
                        "estimate rio-dengue - --observer HighGain --forecast 5")
                .ok();
        assertThat(point.column("cases_predicted")[59]).isCloseTo(cases.column("cases")[59], withinPercentage(1));
    }
}
