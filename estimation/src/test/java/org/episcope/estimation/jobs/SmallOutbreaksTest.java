package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** The particle filter and the stochastic simulation from the command line. The shared fits need -Depiscope.study. */
class SmallOutbreaksTest {
    private static final String SIR = """
            model Small
            parameter N = 200
            parameter beta = 0.5 in [0.05, 5]
            parameter gamma = 0.25
            parameter rho = 0.6 in [0, 1]
            state S = N - I sd 0
            state I = 2 sd 0
            state R = 0
            total S + I + R = N
            infected I
            flow infection: S -> I at beta * S * I / N
            flow I -> R at gamma * I
            output cases = rho * count(infection) ~ poisson
            observer P: particle {
              parameter n = 2000
              particles = n
              environmental = 0
            }
            observer K: ekf {
              environmental = 0
              demographic = 1
            }
            """;

    /** Each of 60 people falls ill at one rate, and all are counted but for Poisson noise. */
    private static final String DECAY = """
            model Decay
            parameter rate = 0.1 ~ lognormal(0.5)
            state S = 60 sd 0
            flow ill: S -> at rate * S
            output cases = count(ill) ~ poisson
            observer P: particle {
              particles = 500
              environmental = 0
              step = 1
            }
            """;

    private static final String OUTBREAK = "day,cases\n7,6\n14,23\n21,43\n28,18\n35,8\n42,1\n49,2\n56,0\n63,0\n";

    @TempDir
    static Path folder;

    private static Path model;
    private static Path outbreak;

    @BeforeAll
    static void write() throws IOException {
        model = Files.writeString(folder.resolve("small.epi"), SIR);
        outbreak = Files.writeString(folder.resolve("outbreak.csv"), OUTBREAK);
    }

    /** With R0 = 2, two cases die out early with the chance 1/4, and a major outbreak takes the share z = 1 − exp(−2z). */
    @Test
    void outbreaksDieOutAndEndAsTheoryHasIt() {
        Ran ran = Ran.command(
                        "simulate", model, "--stochastic --seed 1 --runs 2000 --set N=5000 --every 150 --until 150")
                .ok();
        assertThat(ran.out()).startsWith("run,time,S,I,R,cases\n1,150,");
        double[] sizes = ran.column("R");
        double[] major = Arrays.stream(sizes).filter(size -> size > 500).toArray();
        assertThat(1 - major.length / 2000.0).isCloseTo(0.25, within(0.03));
        assertThat(Arrays.stream(major).average().orElseThrow() / 5000).isCloseTo(0.7968, within(0.004));
        double[] susceptible = ran.column("S");
        double[] infected = ran.column("I");
        for (int run = 0; run < sizes.length; run++)
            assertThat(susceptible[run] + infected[run] + sizes[run]).isEqualTo(5000);
    }

    @Test
    void aSimulationRepeatsItselfAndSaysWhatItNeeds() {
        String once = Ran.command("simulate", model, "--stochastic --seed 3 --until 30")
                .ok()
                .out();
        assertThat(once).startsWith("time,").doesNotContain(".");
        assertThat(Ran.command("simulate", model, "--stochastic --seed 3 --until 30")
                        .out())
                .isEqualTo(once);
        assertThat(Ran.command("simulate", model, "--stochastic --seed 4 --until 30")
                        .out())
                .isNotEqualTo(once);
        assertThat(Ran.command("simulate", model, "--stochastic --until 30").err())
                .contains("needs --seed");
        assertThat(Ran.command("simulate", model, "--runs 2 --until 30").err()).contains("--stochastic");
    }

    @Test
    void theBytesAreTheSameAcrossAResumption() throws IOException {
        Ran whole = Ran.command("estimate", model, outbreak).ok();
        assertThat(whole.err()).containsPattern("(?m)^log-likelihood -\\d").doesNotContain("warning");
        assertThat(whole.column("p_extinct")[2]).isLessThan(1e-6);
        assertThat(whole.column("p_extinct")[8]).isBetween(0.5, 1.0);
        Path state = folder.resolve("state");
        Path first = Files.writeString(folder.resolve("first.csv"), OUTBREAK.substring(0, OUTBREAK.indexOf("35,")));
        Ran.command("estimate", model, first, "--state", state).ok();
        assertThat(Ran.command("estimate", model, outbreak, "--state", state)
                        .ok()
                        .rows())
                .isEqualTo(whole.rows().subList(4, 9));
        assertThat(Ran.command("estimate", model, outbreak, "--observer K").err())
                .containsPattern("(?m)^log-likelihood -\\d");
    }

    @Test
    void aCollapseIsToldAndLeavesNoBandAndNoForecast() {
        String table = OUTBREAK.replace("35,8", "35,150");
        Ran ran = Ran.piped(table, "estimate", model, "- --smooth --forecast 1").ok();
        assertThat(ran.err())
                .contains("no particle can explain the row at time 35", "more `particles`")
                .doesNotContain("undefined");
        assertThat(ran.cells("I_upper").subList(0, 4)).doesNotContain("");
        assertThat(ran.cells("I_upper").subList(4, 10)).containsOnly("");
        Ran forecast = Ran.piped(table, "forecast", model, "- --horizon 2");
        assertThat(forecast.status()).isEqualTo(1);
        assertThat(forecast.err()).contains("collapsed at t = 35");
    }

    @Test
    void aKalmanFitOfSmallCountsPointsToTheParticleFilter() {
        String tail =
                IntStream.range(10, 40).mapToObj(week -> 7 * week + ",0\n").collect(Collectors.joining());
        String fit = "- --observer K --unknown beta";
        assertThat(Ran.piped(OUTBREAK + tail, "fit", model, fit).ok().err()).contains("fades out", "`particle`");
        assertThat(Ran.piped("day,cases\n7,3\n14,9\n21,17\n28,12\n", "fit", model, fit)
                        .ok()
                        .err())
                .contains("never pass twenty", "`particle`");
        String large = Ran.command("simulate", model, "--seed 1 --set N=1e5 --every 7 --until 365")
                .ok()
                .out();
        assertThat(Ran.piped(large, "fit", model, fit, "--set N=1e5").ok().err())
                .doesNotContain("`particle`");
    }

    /** The exact likelihood of {@link #DECAY}, by the forward algorithm over how many are left. */
    private static double likelihood(double rate, List<Integer> counts) {
        double[] chances = new double[61];
        chances[60] = 1;
        for (int count : counts) {
            double[] next = new double[61];
            for (int left = 0; left <= 60; left++) {
                double binomial = Math.exp(-rate * left);
                for (int ill = 0; ill <= left; binomial *= Math.expm1(rate) * (left - ill) / (ill + 1), ill++) {
                    double poisson = Math.exp(-ill);
                    for (int k = 1; k <= count; k++) poisson *= (double) ill / k;
                    next[left - ill] += chances[left] * binomial * poisson;
                }
            }
            chances = next;
        }
        return Arrays.stream(chances).sum();
    }

    @Test
    void aFitAndAPosteriorAgreeWithTheExactLikelihood() throws IOException {
        List<Integer> counts = List.of(12, 7, 9, 5, 6, 2, 4, 1, 2, 2);
        String table = IntStream.range(0, 10)
                .mapToObj(k -> (k + 1) + "," + counts.get(k) + "\n")
                .collect(Collectors.joining("", "day,cases\n", ""));
        double[] rates = IntStream.range(0, 600)
                .mapToDouble(k -> 0.03 * Math.exp(k * 0.005))
                .toArray();
        double[] likelihoods =
                Arrays.stream(rates).map(rate -> likelihood(rate, counts)).toArray();
        double best = Arrays.stream(likelihoods).max().orElseThrow();
        double[] inside = IntStream.range(0, 600)
                .filter(k -> likelihoods[k] > best * Math.exp(-1.92))
                .mapToDouble(k -> rates[k])
                .toArray();

        Path plain = Files.writeString(folder.resolve("plain.epi"), DECAY.replace(" ~ lognormal(0.5)", ""));
        Ran fit = Ran.piped(table, "fit", plain, "- --unknown rate --set rate=0.9")
                .ok();
        assertThat(likelihood(fit.column("estimate")[0], counts) / best).isGreaterThan(0.97);
        assertThat(fit.column("lower")[0]).isCloseTo(inside[0], withinPercentage(10));
        assertThat(fit.column("upper")[0]).isCloseTo(inside[inside.length - 1], withinPercentage(10));

        double[] below = IntStream.range(0, 600)
                .mapToDouble(k -> likelihoods[k] * Math.exp(-2 * Math.pow(Math.log(rates[k] / 0.1), 2)))
                .toArray();
        Arrays.parallelPrefix(below, Double::sum);
        Ran posterior = Ran.piped(table, "fit", Files.writeString(folder.resolve("prior.epi"), DECAY), "-")
                .ok();
        List<String> columns = List.of("lower", "estimate", "upper");
        double[] levels = {0.025, 0.5, 0.975};
        for (int k = 0; k < 3; k++) {
            double exact = rates[-Arrays.binarySearch(below, levels[k] * below[599]) - 1];
            assertThat(posterior.column(columns.get(k))[0]).isCloseTo(exact, withinPercentage(4));
        }
    }

    @Test
    @EnabledIfSystemProperty(named = "episcope.study", matches = ".*")
    void aSharedFitOverManyOutbreaksFindsTheTrueRate() {
        String table = Ran.command("simulate", model, "--stochastic --seed 1 --runs 150 --every 7 --until 84")
                .ok()
                .out();
        Ran fit = Ran.piped(table, "fit", model, "- --by run --unknown beta --shared beta --set beta=1.2")
                .ok();
        System.out.println(fit.out() + fit.err());
        assertThat(fit.column("estimate")[0]).isCloseTo(0.5, withinPercentage(10));
    }
}
