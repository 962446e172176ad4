package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Surges, surveys and totals through the command. The right values are those of the simulations that made the tables. */
class SurprisesTest {
    private static final Path CASES = Ran.ROOT.resolve("estimation/src/test/resources/surprises");

    @TempDir
    Path folder;

    private static Ran estimate(String name) {
        return Ran.command("estimate", CASES.resolve(name + ".epi"), CASES.resolve(name + ".csv"))
                .ok();
    }

    private static double last(Ran ran, String column) {
        return ran.column(column)[ran.rows().size() - 1];
    }

    private static double quantile(Ran forecast, int lastCount, String level) {
        return forecast.rows().stream()
                .filter(row -> row.startsWith("x" + lastCount + ",") && row.contains("," + level + ","))
                .mapToDouble(row -> Double.parseDouble(row.substring(row.lastIndexOf(',') + 1)))
                .findFirst()
                .orElseThrow();
    }

    @Test
    void aForecastAfterOneHighCountReachesBothReadings() {
        Ran ran = Ran.command("forecast seir", CASES.resolve("surge.csv"), "--by last --horizon 1")
                .ok();
        for (int count : new int[] {1600, 2500, 4000, 9000}) {
            assertThat(quantile(ran, count, "0.025")).isLessThan(400);
            assertThat(quantile(ran, count, "0.975")).isGreaterThan(count);
        }
    }

    @Test
    void withoutBadReportsTheForecastRisesWithTheCount() throws IOException {
        Path model = Files.writeString(
                folder.resolve("m.epi"),
                Ran.model("seir").text().replace("demographic = 1", "demographic = 1\noutliers = 0"));
        Ran ran = Ran.command("forecast", model, CASES.resolve("surge.csv"), "--by last --horizon 1")
                .ok();
        assertThat(IntStream.of(405, 1000, 1600, 2500, 4000, 9000).mapToDouble(count -> quantile(ran, count, "0.5")))
                .isSorted();
        assertThat(quantile(ran, 9000, "0.5")).isGreaterThan(6000);
    }

    @Test
    void aSurveyNeitherEmptiesNorReversesTheEpidemic() {
        assertThat(last(estimate("survey-empties"), "I")).isCloseTo(1983, withinPercentage(25));
        Ran dengue = estimate("survey-reverses");
        assertThat(last(dengue, "S")).isCloseTo(122_000, withinPercentage(10));
        assertThat(new double[] {last(dengue, "Rt_lower"), 0.7, last(dengue, "Rt_upper"), 1.2})
                .isSorted();
    }

    @Test
    void aTotalBesideAnExactCompartmentChangesNothing() throws IOException {
        String text = Files.readString(CASES.resolve("sd0.epi"));
        for (String observer : List.of("", "observer P: particle\n")) {
            Path with = Files.writeString(folder.resolve("with.epi"), text + observer);
            Path without = Files.writeString(folder.resolve("without.epi"), text.replace("total S", "# S") + observer);
            Ran kept = Ran.command("estimate", with, CASES.resolve("sd0.csv")).ok();
            Ran free =
                    Ran.command("estimate", without, CASES.resolve("sd0.csv")).ok();
            for (String column : List.of("I", "I_lower", "I_upper"))
                assertThat(kept.column(column)[0]).isCloseTo(free.column(column)[0], withinPercentage(10));
        }
    }

    @Test
    void theLikelihoodHasNoStepWhereTwoCompartmentsChangePlaces() {
        double[] values = IntStream.rangeClosed(1865, 1869)
                .mapToObj(beta -> Ran.command("estimate seir", CASES.resolve("wave.csv"), "--set beta=0." + beta)
                        .err())
                .mapToDouble(err -> Double.parseDouble(err.replaceAll("(?s).*log-likelihood (\\S+).*", "$1")))
                .toArray();
        for (int k = 2; k < values.length; k++)
            assertThat(values[k] - values[k - 1]).isCloseTo(values[k - 1] - values[k - 2], within(1e-3));
    }

    private static Ran withLastCounts(String options, int... counts) {
        String table = IntStream.range(0, 30 + counts.length)
                .mapToObj(row -> (row + 1) + "," + (row < 30 ? 200 : counts[row - 30]) + "\n")
                .collect(Collectors.joining("", "time,cases\n", ""));
        return Ran.piped(table, "estimate seir - --initial E=2000 --initial I=3300 --set beta=0.2", options)
                .ok();
    }

    private static List<String> probabilities(Ran ran) {
        return Pattern.compile("(?<=with probability )[^%]*(?=%\\))")
                .matcher(ran.err())
                .results()
                .map(MatchResult::group)
                .toList();
    }

    @Test
    void laterRowsReviseTheProbabilityOfABadReport() {
        assertThat(Integer.parseInt(probabilities(withLastCounts("", 2000)).get(0)))
                .isBetween(20, 90);
        assertThat(probabilities(withLastCounts("", 2000, 200, 200))).containsExactly("over 99");
        Ran surge = withLastCounts("", 2000, 2000, 2000);
        assertThat(probabilities(surge)).containsExactly("under 1");
        assertThat(surge.err()).contains("changes suddenly at time 31");
    }

    @Test
    void theSmootherPutsASurgeAtItsOwnRowAndLeavesAnUndecidedLastRowAlone() {
        double[] smoothed = withLastCounts("--smooth", 2000, 2000, 2000, 2000).column("E");
        assertThat(smoothed[29]).isCloseTo(2000, withinPercentage(20));
        assertThat(smoothed[30]).isCloseTo(20_000, withinPercentage(20));
        assertThat(withLastCounts("--smooth", 2000).column("I_upper")[30])
                .isCloseTo(withLastCounts("", 2000).column("I_upper")[30], withinPercentage(1e-6));
    }

    /** At most 206 people can fall ill, and at most 54% are reported. A Poisson count of that mean has a 97.5% quantile of 132. */
    @Test
    void aPredictionStaysWithinThePopulationWhenTheReportingShareIsTracked() throws IOException {
        Path model = Files.writeString(folder.resolve("village.epi"), """
                model Village
                parameter rho = 0.5 sd 0.02 in [0.01, 1]
                parameter beta = 1 sd 0.9 in [0.01, 20]
                state S = 195 sd 0
                state I = 5 sd 3
                state R = 0 sd 0
                infected I
                flow infection: S -> I at beta * S * I / 200
                flow I -> R at 0.25 * I
                output cases = rho * count(infection) ~ poisson
                observer F: ekf {
                  track rho drift 0
                  track beta drift 0
                }
                """);
        Ran ran = Ran.piped("t,cases\n4,\n8,50\n", "estimate", model, "- --start 0")
                .ok();
        assertThat(ran.column("cases_predicted_upper")[0]).isBetween(0.5 * 195, 132.0);
    }
}
