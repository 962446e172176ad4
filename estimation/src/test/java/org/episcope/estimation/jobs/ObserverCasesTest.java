package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The papers' observers, from the command line, on counts as they come. */
class ObserverCasesTest {
    private static final Path CASES = Ran.ROOT.resolve("estimation/src/test/resources/observers");

    @TempDir
    Path folder;

    private static void assertHolds(Ran bounds, String state, double[] truth) {
        for (int row = 0; row < truth.length; row++)
            assertThat(truth[row])
                    .isBetween(bounds.column(state + "_lower")[row], bounds.column(state + "_upper")[row]);
    }

    @Test
    void aRebuiltFlowHasItsTolerance() throws IOException {
        Ran table = new Ran(0, Files.readString(CASES.resolve("rebuilt.csv")), "");
        assertHolds(
                Ran.command("estimate", CASES.resolve("rebuilt.epi"), CASES.resolve("rebuilt.csv"), "--initial I=100")
                        .ok(),
                "I",
                table.column("trueI"));
    }

    @ParameterizedTest
    @CsvSource({"london, 3389620, 0.09", "consett, 39130, 0.125"})
    void measlesCountsPinTheSusceptible(String town, double people, double widest) throws IOException {
        Path model = Files.writeString(
                folder.resolve("m.epi"),
                Files.readString(CASES.resolve(town + ".epi")).replace("tolerance = tol", "count_error = 0.3"));
        Ran ran = Ran.command("estimate", model, Ran.shared("measles-" + town + "-1950-53.csv"))
                .ok();
        double[] lower = ran.column("S_lower");
        double[] upper = ran.column("S_upper");
        double[] widths = IntStream.range(lower.length / 4, lower.length)
                .mapToDouble(row -> (upper[row] - lower[row]) / people)
                .sorted()
                .toArray();
        assertThat(widths[widths.length / 2]).isLessThanOrEqualTo(widest);
    }

    @Test
    void aForecastBoundsTheCountsToo() {
        Ran truth = Ran.command("simulate measles-bounds --until 280 --every 7").ok();
        String table = truth.out().lines().limit(38).collect(Collectors.joining("\n"));
        Ran ran = Ran.piped(table, "estimate measles-bounds - --forecast 3").ok();
        assertHolds(ran, "I", truth.column("I"));
        for (int row = 37; row < 40; row++)
            assertThat(truth.column("cases")[row])
                    .isBetween(ran.column("cases_predicted_lower")[row], ran.column("cases_predicted_upper")[row]);
        assertThat(ran.column("cases_predicted_lower")[37]).isPositive();
    }

    @Test
    void aTotalBoundsTheCompartmentThatNoOutputShows() throws IOException {
        Path model = Files.writeString(
                folder.resolve("m.epi"),
                Files.readString(CASES.resolve("full-sir-si.epi")) + "total Sh + Ih + Rh = 1\ntotal Sv + Iv = 1\n");
        Ran ran = Ran.piped(Ran.command("simulate", model, "--until 700").ok().out(), "estimate", model, "-")
                .ok();
        assertThat(ran.column("Rh_lower")[700])
                .isCloseTo(1 - ran.column("Sh_upper")[700] - ran.column("Ih_upper")[700], within(1e-4));
        assertThat(ran.column("Rh_upper")[700])
                .isCloseTo(1 - ran.column("Sh_lower")[700] - ran.column("Ih_lower")[700], within(1e-4));
    }

    @Test
    void highGainLeavesTheCornerOfBaileyAndDietz() {
        Path model = CASES.resolve("bailey-dietz.epi");
        Ran truth = Ran.command("simulate", model, "--until 24 --every 0.03").ok();
        Ran ran = Ran.piped(truth.out(), "estimate", model, "- --initial S=0.3 --initial V=1e-3")
                .ok();
        for (String state : List.of("S", "V"))
            assertThat(ran.column(state)[800]).isCloseTo(truth.column(state)[800], withinPercentage(1));
    }

    @Test
    void twoSignalsAreRebuiltFromOneCountAndTheGuessIsSaidToBeForgotten() {
        Path model = CASES.resolve("two-from-one-count.epi");
        Ran truth = Ran.command("simulate", model, "--until 100 --every 0.25").ok();
        Ran ran = Ran.piped(truth.out(), "estimate", model, "- --initial S=0.3").ok();
        assertThat(ran.column("S")[399]).isCloseTo(truth.column("S")[399], within(1e-3));
        assertThat(ran.column("yR")).containsExactly(truth.column("R"), within(1e-3));
        Matcher since = Pattern.compile("from time (\\S+) on, under 1% of the initial estimate's error")
                .matcher(ran.err());
        assertThat(since.find()).as(ran.err()).isTrue();
        double[] other = Ran.piped(truth.out(), "estimate", model, "-").ok().column("S");
        int row = ran.cells("time").indexOf(since.group(1));
        assertThat(Arrays.copyOfRange(ran.column("S"), row, 400))
                .containsExactly(Arrays.copyOfRange(other, row, 400), within(0.005));
        String brief = truth.out().lines().limit(20).collect(Collectors.joining("\n"));
        assertThat(Ran.piped(brief, "estimate", model, "-").ok().err())
                .contains("may not converge from a wrong initial estimate");
    }
}
