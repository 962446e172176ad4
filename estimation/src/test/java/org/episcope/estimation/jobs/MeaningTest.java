package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hipparchus.distribution.continuous.BetaDistribution;
import org.hipparchus.special.Beta;
import org.hipparchus.stat.StatUtils;
import org.hipparchus.util.CombinatoricsUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What single constructs mean, against closed forms. {@link FeaturePairsTest} combines them. */
class MeaningTest {
    @TempDir
    Path folder;

    private Path write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    private Path model(String text) throws IOException {
        return write("m.epi", "model M\n" + text);
    }

    private static void assertMean(double[] sample, double expected) {
        assertThat(StatUtils.mean(sample))
                .isCloseTo(expected, within(4 * Math.sqrt(StatUtils.variance(sample) / sample.length)));
    }

    @Test
    void flowsWithTheSameStagesBranchByTheirRatesAndKeepTheMeanStay() throws IOException {
        String ward = """
                state H = 0
                state C = 0
                jump -> H by 1000 at 1
                flow H -> at 0.75 * H / 8 in 3 stages
                flow H -> C at 0.25 * H / 8%s
                output bedDays = count(H)
                """;
        Ran ran = Ran.command("simulate", model(ward.formatted(" in 3 stages")), "--until 400 --every 400")
                .ok();
        assertThat(ran.column("C")[0]).isCloseTo(250, within(1e-4));
        assertThat(ran.column("bedDays")[0]).isCloseTo(8000, within(1e-3));
        assertThat(ran.err()).doesNotContain("warning");
        assertThat(Ran.command("simulate", model(ward.formatted("")), "--until 1")
                        .err())
                .contains("warning[stages]", "72.9%", "75.0%");
    }

    @Test
    void aShareInsideACountWeighsEachCaseAtItsOwnTimeAndOneOutsideIsReadAtTheRow() throws IOException {
        Ran ran = Ran.command("simulate", model("""
                state X = 0
                flow arrival: -> X at 100
                let share = if(not t > 6, 0.1, 0.5)
                output inside = count(share * arrival)
                output outside = share * count(arrival)
                """), "--until 7 --every 7").ok();
        assertThat(ran.column("inside")[0]).isCloseTo(110, within(1e-6));
        assertThat(ran.column("outside")[0]).isCloseTo(350, within(1e-6));
        assertThat(ran.err()).contains("count in `outside` changes").doesNotContain("`inside`");
    }

    @ParameterizedTest
    @ValueSource(strings = {"ekf", "particle"})
    void theCountOfACountedInputIsItsAmountInTheRow(String kind) throws IOException {
        Path model = model("""
                input tests = 0 counted
                state I = 5000 sd 3000
                I' = 0
                output positive = count(tests) * I / 1e5 ~ binomial(count(tests))
                observer F: %s
                """.formatted(kind));
        Ran ran = Ran.command(
                        "estimate", model, write("d.csv", "t,tests,positive\n7,2000,160\n14,1000,80\n21,3000,240\n"))
                .ok();
        assertThat(ran.column("I")[2]).isCloseTo(8000, withinPercentage(2));
    }

    /** With the share known, the log-likelihood is the beta-binomial's own. */
    @ParameterizedTest
    @ValueSource(strings = {"ekf", "particle"})
    void aBetaBinomialHasItsProbabilitiesAndItsVariance(String kind) throws IOException {
        Path model = model("""
                state P = 0.2 sd 0
                P' = 0
                output positive = 50 * P ~ betabinomial(50, 10)
                observer F: %s
                """.formatted(kind.equals("ekf") ? "ekf {\noutliers = 0\nbreaks = 0\n}" : kind));
        int[] counts = {3, 0, 22, 10};
        double expected = Arrays.stream(counts)
                .mapToDouble(y -> CombinatoricsUtils.binomialCoefficientLog(50, y)
                        + Beta.logBeta(y + 2, 50 - y + 8)
                        - Beta.logBeta(2, 8))
                .sum();
        String rows =
                IntStream.range(0, 4).mapToObj(k -> k + "," + counts[k] + "\n").collect(Collectors.joining());
        String summary = Ran.command("estimate", model, write("d.csv", "t,positive\n" + rows))
                .ok()
                .err();
        assertThat(Double.parseDouble(summary.replaceFirst("(?s).*log-likelihood:? (-[\\d.]*\\d).*", "$1")))
                .isCloseTo(expected, within(0.01));
        double[] drawn = Ran.command(
                        "simulate", model, "--until 4000 --seed 1", kind.equals("ekf") ? "" : "--stochastic")
                .ok()
                .column("positive");
        assertMean(drawn, 10);
        assertMean(Arrays.stream(drawn).map(y -> (y - 10) * (y - 10)).toArray(), 50 * 0.2 * 0.8 * (10 + 50) / 11);
    }

    @Test
    void aBetaPriorAndABinomialGiveTheConjugatePosterior() throws IOException {
        Path model = model("""
                parameter p = 0.2 in [0, 1] ~ beta(20)
                state X = 1 sd 0
                X' = 0
                derived share = p
                output positive = 30 * p * X ~ binomial(30)
                observer F: ekf {
                  outliers = 0
                  breaks = 0
                }
                """);
        Ran ran = Ran.command("estimate", model, write("d.csv", "t,positive\n1,12\n2,15\n"))
                .ok();
        BetaDistribution posterior = new BetaDistribution(4 + 27, 16 + 33);
        assertThat(new double[] {ran.column("share_lower")[1], ran.column("share_upper")[1]})
                .containsExactly(
                        new double[] {
                            posterior.inverseCumulativeProbability(0.025), posterior.inverseCumulativeProbability(0.975)
                        },
                        within(0.015));
    }

    @Test
    void randomRunsKeepATotalWhoseLeaversAreReplaced() throws IOException {
        Ran ran = Ran.command("simulate", model("""
                state H = 1000
                state C = 0
                state R = 0
                total H + C + R = 1000
                flow out: H -> at H / 8 in 3 stages
                flow -> C at 0.25 * out
                flow -> R at 0.75 * out
                output bedDays = count(H)
                """), "--until 200 --every 200 --stochastic --seed 1 --runs 100")
                .ok();
        double[] critical = ran.column("C");
        double[] recovered = ran.column("R");
        assertThat(IntStream.range(0, 100).mapToDouble(k -> critical[k] + recovered[k]))
                .containsOnly(1000.0);
        assertMean(critical, 250);
    }

    /** At a reproduction number of 1 the number infected is a martingale. */
    @ParameterizedTest
    @ValueSource(ints = {20, 1_000_000})
    void randomRunsDoNotDrift(int infected) throws IOException {
        Path model = model("""
                state I = %d sd 0
                flow infection: -> I at I / 4
                flow I -> at I / 4
                output cases = count(infection)
                observer P: particle { environmental = 0 }
                """.formatted(infected));
        assertMean(
                Ran.command("simulate", model, "--until 100 --every 100 --stochastic --seed 1 --runs 400")
                        .ok()
                        .column("I"),
                infected);
        Ran filtered = Ran.command(
                        "estimate",
                        model,
                        write("d.csv", "t,cases\n1," + infected / 4 + "\n"),
                        "--period 1 --forecast 99")
                .ok();
        double[] means = filtered.column("I");
        assertThat(means[99]).isCloseTo(means[0], within(4 * Math.sqrt(infected * 0.5 * 99 / 1000)));
    }

    /** On a day without doses the count of vaccinations is 0 times the susceptible, and so says nothing of them. */
    @Test
    void boundsGoOnWhileTheFactorOfAnOutputIsZero() throws IOException {
        Path model = model(
                "input doses = 0 held\nstate S = 1 in [0, 2]\nstate X = 0 in [0, 9]\nflow given: S -> at doses * S\nflow -> X at S\noutput y = count(given)\nobserver B: interval { tolerance = 0.1 }");
        Ran ran = Ran.command(
                        "estimate", model, write("d.csv", "t,y\n1,0\n2,0\n"), "--initial X=0 --initial S=0.5..1.5")
                .ok();
        assertThat(new double[] {ran.column("X_lower")[1], ran.column("X_upper")[1]})
                .containsExactly(new double[] {1, 3}, within(1e-6));
    }

    @Test
    void anInputWhoseColumnIsEmptyFollowsItsExpression() throws IOException {
        Path model = model("input u = 3\nstate X = 0 sd 0\nX' = u\noutput y = X ~ normal(1)\n");
        Ran ran = Ran.command("estimate", model, write("d.csv", "t,u,y\n0,,0\n1,,3\n2,,6\n"))
                .ok();
        assertThat(ran.column("X")[2]).isCloseTo(6, within(1e-6));
    }
}
