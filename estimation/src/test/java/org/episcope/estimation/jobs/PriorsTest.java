package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.Estimates;
import org.episcope.estimation.Estimator;
import org.episcope.estimation.Fit;
import org.episcope.estimation.Fitter;
import org.episcope.estimation.Series;
import org.episcope.estimation.run.NoiseSampler;
import org.episcope.generator.Selection;
import org.episcope.runtime.KalmanFilter;
import org.episcope.runtime.Model;
import org.episcope.runtime.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** Posteriors, and the estimates that carry them. The long studies need -Depiscope.study. */
class PriorsTest {
    private static final Path CASES = Ran.ROOT.resolve("estimation/src/test/resources/fits");
    private static final Path SCHOOL = CASES.resolve("school.epi");
    private static final Path FIVE_DAYS = CASES.resolve("school-5days.csv");

    @TempDir
    Path folder;

    private Path write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    private static double[] row(Ran fit, String name) {
        int row = fit.cells("parameter").indexOf(name);
        return Stream.of("estimate", "lower", "upper")
                .mapToDouble(column -> fit.column(column)[row])
                .toArray();
    }

    private static double[] interval(Ran run, String name, int row) {
        return Stream.of("", "_lower", "_upper")
                .mapToDouble(end -> run.column(name + end)[row])
                .toArray();
    }

    private static void assertNear(double[] found, double... expected) {
        assertThat(found).containsExactly(expected, within((expected[2] - expected[1]) / 10));
    }

    /** The expected values are by quadrature. */
    @Test
    void theSchoolPosteriorAndItsDrawsGiveTheSameBands() {
        Path draws = folder.resolve("draws.csv");
        Ran fit = Ran.command("fit", SCHOOL, Ran.SCHOOL, "--start 0 --also R0 --draws", draws)
                .ok();
        assertThat(fit.err()).doesNotContain("warning");
        assertNear(row(fit, "beta"), 1.730, 1.633, 1.833);
        assertNear(row(fit, "gamma"), 0.534, 0.455, 0.623);
        assertNear(row(fit, "R0"), 3.24, 2.80, 3.84);
        Ran carried = Ran.command("estimate", SCHOOL, Ran.SCHOOL, "--start 0 --smooth --parameters", draws)
                .ok();
        assertNear(interval(carried, "I", 13), 15.4, 10.3, 23.2);
        assertNear(interval(carried, "R0", 0), 3.24, 2.80, 3.84);
        double[] fixed = interval(
                Ran.piped(fit.out(), "estimate", SCHOOL, Ran.SCHOOL, "--start 0 --parameters -")
                        .ok(),
                "R0",
                0);
        assertThat(fixed[1]).isEqualTo(fixed[2]);
    }

    @Test
    void aForecastFromFiveDaysHoldsTheLaterOnes() throws IOException {
        Ran ran = Ran.command("estimate", SCHOOL, FIVE_DAYS, "--start 0 --forecast 9")
                .ok();
        assertNear(interval(ran, "R0", 0), 4.42, 2.61, 9.27);
        assertNear(interval(ran, "I", 13), 57, 4.6, 253);
        List<String> days = Files.readAllLines(Ran.SCHOOL);
        for (int row = 5; row < 14; row++) {
            double[] predicted = interval(ran, "inBed_predicted", row);
            assertThat(Double.parseDouble(days.get(row + 1).split(",", -1)[1])).isBetween(predicted[1], predicted[2]);
        }
    }

    private static final String LEVEL = """
        model Level
        %s
        state X = m sd 0 in [-inf, inf]
        X' = 0
        output y = X ~ normal(s)
        observer F: ekf { environmental = 0 }
        """;

    /** Four values of mean 4 and deviation 2, under a prior of mean 1 and deviation 1, give a normal distribution of mean 2.5 and variance 1/2. */
    @Test
    void aConjugatePriorGivesItsClosedFormAndARangeCutsItOff() throws IOException {
        String data = "t,y\n1,3\n2,5\n3,2\n4,6\n";
        Path open = write("open.epi", LEVEL.formatted("parameter s = 2\nparameter m = 1 in [-inf, inf] ~ normal(1)"));
        assertThat(row(Ran.piped(data, "fit", open, "-").ok(), "m"))
                .containsExactly(new double[] {2.5, 2.5 - 1.386, 2.5 + 1.386}, within(0.05));
        Path cut = write("cut.epi", LEVEL.formatted("parameter s = 2\nparameter m = 5 in [4, 20] ~ uniform"));
        assertThat(row(Ran.piped(data, "fit", cut, "-").ok(), "m"))
                .containsExactly(new double[] {4.674, 4.031, 6.241}, within(0.07));
    }

    /** The data fix only a product, which leaves a thin curved ridge along which the prior of a, cut to [0.5, 8], is unchanged but for 1 / a. */
    @Test
    void aCurvedRidgeIsSampledOrSaidToBeHard() throws IOException {
        Path model = write(
                "ridge.epi",
                LEVEL.formatted(
                        "parameter s = 0.05\nparameter a = 2 in [0.5, 8] ~ uniform\nparameter b = 2 in [0.4, 10] ~ uniform\nparameter m = a * b"));
        Ran fit = Ran.piped("t,y\n1,4\n", "fit", model, "-").ok();
        assertThat(fit.err()).doesNotContain("hard to sample");
        assertNear(row(fit, "a"), 2, 0.5 * Math.pow(16, 0.025), 0.5 * Math.pow(16, 0.975));
        Path thin = write(
                "thin.epi", Files.readString(model).replace("0.05", "1e-6").replace("a * b", "a * b + sin(9 * a)"));
        assertThat(Ran.piped("t,y\n1,4\n", "fit", thin, "-").ok().err()).contains("hard to sample");
    }

    /** With a level for each series and one deviation, the likeliest deviation is the root mean square about the series' means. */
    @Test
    void sharedUnknownsHaveTheirClosedFormAndAreReadBack() throws IOException {
        Path model = write("level.epi", LEVEL.formatted("parameter s = 1\nparameter m = 5"));
        Path data = write(
                "d.csv",
                IntStream.range(0, 400)
                        .mapToObj(k -> "p" + k / 4 + "," + k % 4 + "," + (10 + k / 4 + (k % 2 == 0 ? 3 : -3)) + "\n")
                        .collect(Collectors.joining("", "place,t,y\n", "")));
        Ran fit = Ran.command("fit", model, data, "--by place --unknown m,s --shared s")
                .ok();
        assertThat(fit.out()).startsWith("place,parameter,estimate,lower,upper\n,s,");
        assertThat(row(fit, "s"))
                .containsExactly(
                        new double[] {3, 3 * Math.exp(-1.96 / Math.sqrt(800)), 3 * Math.exp(1.96 / Math.sqrt(800))},
                        within(0.02));
        assertThat(fit.column("estimate")[fit.cells("place").indexOf("p40")]).isCloseTo(50, within(0.1));
        Ran back = Ran.piped(fit.out(), "estimate", model, data, "--by place --parameters -")
                .ok();
        assertThat(back.column("X")[back.cells("place").indexOf("p7")]).isCloseTo(17, within(0.1));
        assertThat(Ran.piped(fit.out(), "estimate", model, data, "--where place=p7 --parameters -")
                        .ok()
                        .column("X")[0])
                .isCloseTo(17, within(0.1));
        assertThat(Ran.piped(fit.out(), "simulate", model, "--until 1 --parameters -")
                        .err())
                .contains("choose with --by place");
        Ran each = Ran.command("fit", model, data, "--by place --unknown m --set s=3 --last 1")
                .ok();
        assertThat(each.column("estimate")[each.cells("place").indexOf("p40")]).isCloseTo(50, within(0.01));
        assertThat(row(
                        Ran.command("fit", model, data, "--by place --unknown m --shared m --set s=30")
                                .ok(),
                        "m")[0])
                .isCloseTo(59.5, within(0.01));
    }

    @Test
    void aStateFileNeedsValuesOrDrawsAndThenGoesOnAsOneRunWould() {
        Path state = folder.resolve("state");
        Path draws = folder.resolve("draws.csv");
        Ran refused = Ran.command("estimate", SCHOOL, FIVE_DAYS, "--start 0 --state", state);
        assertThat(refused.status()).isNotZero();
        assertThat(refused.err()).contains("--state needs fitted values or draws for `beta`");
        Ran.command("fit", SCHOOL, FIVE_DAYS, "--start 0 --draws", draws).ok();
        Ran.command("estimate", SCHOOL, FIVE_DAYS, "--start 0 --parameters", draws, "--state", state)
                .ok();
        assertThat(Ran.command("estimate", SCHOOL, Ran.SCHOOL, "--start 0 --parameters", draws, "--state", state)
                        .ok()
                        .rows())
                .isEqualTo(Ran.command("estimate", SCHOOL, Ran.SCHOOL, "--start 0 --parameters", draws)
                        .ok()
                        .rows()
                        .subList(5, 14));
    }

    @Test
    void inJavaAFitIsAppliedInOneCallAndOneFilterForAllTrialsIsRefused() {
        Supplier<KalmanFilter> filters = Ran.load(SCHOOL, Selection.observer(""), KalmanFilter.class);
        Series series = Series.of(0, new double[] {1, 2, 3}, new double[][] {{3}, {8}, {28}});
        Fit fit = new Fitter(filters).withDerived(List.of("R0")).fit(series, List.of("beta"));
        assertThat(fit.applyTo(filters.get()).get("beta"))
                .isEqualTo(fit.values().get(0).estimate());
        KalmanFilter one = filters.get();
        assertThatThrownBy(() -> new Fitter(() -> one).fit(series, List.of("beta")))
                .hasMessageContaining("a new filter each time");
    }

    @Test
    void theOptimiserFindsASeasonalPhase() {
        Ran fit = Ran.command("fit", CASES.resolve("season.epi"), CASES.resolve("season.csv"), "--unknown b,amp,phase")
                .ok();
        assertThat(fit.err()).contains("log-likelihood -411.");
        assertThat(row(fit, "phase")[0]).isCloseTo(340, within(2.0));
    }

    /** Returns the mean absolute error of Rt over days 40 to 130, and the coverage of its intervals. */
    private static double[] scoreRt(Object model, String options) throws IOException {
        Ran truth = new Ran(0, Files.readString(CASES.resolve("rt.csv")), "");
        Ran ran = Ran.command("estimate", model, CASES.resolve("rt.csv"), "--by seed --set N=2e6", options)
                .ok();
        double[] times = ran.column("time");
        double[] real = truth.column("trueRt");
        double[][] found = {ran.column("Rt"), ran.column("Rt_lower"), ran.column("Rt_upper")};
        int[] rows = IntStream.range(0, times.length)
                .filter(row -> times[row] >= 40 && times[row] <= 130)
                .toArray();
        return new double[] {
            Arrays.stream(rows)
                    .mapToDouble(row -> Math.abs(found[0][row] - real[row]))
                    .average()
                    .orElseThrow(),
            Arrays.stream(rows)
                            .filter(row -> found[1][row] <= real[row] && real[row] <= found[2][row])
                            .count()
                    / (double) rows.length
        };
    }

    @Test
    void nowcastFindsRtInDelayedReports() throws IOException {
        double[] score = scoreRt(
                "nowcast",
                "--column cases=reports --smooth"
                        + (System.getProperty("episcope.study") == null ? " --where seed=0" : ""));
        System.out.printf("nowcast: error %.4f, held %.3f%n", score[0], score[1]);
        assertThat(score[0]).isLessThanOrEqualTo(0.09);
        assertThat(score[1]).isGreaterThanOrEqualTo(0.88);
    }

    @Test
    @EnabledIfSystemProperty(named = "episcope.study", matches = ".*")
    void exactOnsetsGiveRtMoreClosely() throws IOException {
        double delayed = scoreRt("nowcast", "--column cases=reports --smooth")[0];
        double filtered = scoreRt(CASES.resolve("onsets.epi"), "")[0];
        double smoothed = scoreRt(CASES.resolve("onsets.epi"), "--smooth")[0];
        System.out.printf("onsets: error %.4f filtered, %.4f smoothed%n", filtered, smoothed);
        assertThat(filtered).isLessThan(delayed);
        assertThat(smoothed).isLessThan(filtered);
    }

    /** With truths drawn from the prior, 95% intervals cover 95% of them, to within the binomial error. The study takes 400 outbreaks. */
    @Test
    void intervalsAreCalibratedUnderThePrior() {
        int outbreaks = System.getProperty("episcope.study") == null ? 12 : 400;
        Supplier<KalmanFilter> filters = Ran.load(SCHOOL, Selection.observer(""), KalmanFilter.class);
        Supplier<Model> models = Ran.load(SCHOOL, Selection.MODEL, Model.class);
        Random random = new Random(1);
        double[] held = new double[3];
        double[] scores = new double[2];
        for (int k = 0; k < outbreaks; k++) {
            Model model = models.get();
            model.set(Map.of(
                    "beta",
                    2 * Math.exp(0.5 * random.nextGaussian()),
                    "gamma",
                    0.4 * Math.exp(0.5 * random.nextGaussian()),
                    "phi",
                    10 * Math.exp(random.nextGaussian())));
            Simulation truth = model.simulate(0);
            NoiseSampler noise = new NoiseSampler(random.nextLong());
            double[][] reports = new double[10][];
            double[] infected = new double[10];
            for (int day = 0; day < 10; day++) {
                truth.advance(day + 1);
                infected[day] = truth.state("I");
                reports[day] = new double[] {noise.draw(truth, 0)};
            }
            Estimates estimates = new Estimator()
                    .withForecast(3)
                    .run(filters, Series.of(0, new double[] {1, 2, 3, 4, 5, 6, 7}, Arrays.copyOf(reports, 7)));
            String[] names = {"R0", "I", "inBed_predicted"};
            double[] truths = {truth.derived("R0"), infected[6], reports[9][0]};
            for (int i = 0; i < 3; i++) {
                int row = i == 2 ? 9 : 6;
                held[i] += estimates.column(names[i] + "_lower")[row] <= truths[i]
                                && truths[i] <= estimates.column(names[i] + "_upper")[row]
                        ? 1.0 / outbreaks
                        : 0;
            }
            scores[0] += Math.abs(Math.log(estimates.column("R0")[0] / truths[0])) / outbreaks;
            scores[1] += Math.abs(Math.log(5 / truths[0])) / outbreaks;
        }
        System.out.printf(
                "held: parameters %.3f, states %.3f, forecasts %.3f; error of log R0 %.3f, by the prior alone %.3f%n",
                held[0], held[1], held[2], scores[0], scores[1]);
        for (double share : held) assertThat(share).isCloseTo(0.95, within(2.58 * Math.sqrt(0.95 * 0.05 / outbreaks)));
        assertThat(scores[0]).isLessThan(0.6 * scores[1]);
    }
}
