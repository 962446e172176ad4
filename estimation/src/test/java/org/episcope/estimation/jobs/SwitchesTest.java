package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Switches from the command line. The right values are from closed forms, or from SciPy restarted at each switch. */
class SwitchesTest {
    static final Path CASES = Ran.ROOT.resolve("estimation/src/test/resources/switches");

    private static Ran run(String command) {
        return Ran.command(Stream.of(command.split(" "))
                        .map(word -> word.matches(".*\\.(epi|csv)") ? CASES.resolve(word) : word)
                        .toArray())
                .ok();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            simulate pulse.epi --until 140 --every 7 --set t0=101  | S | 49658.53 | 0.005
            simulate pulse.epi --until 140 --every 7 --set t0=97.5 | S | 49658.53 | 0.005
            simulate pulse.epi --until 103 --set len=30            | S | 12245.64 | 0.005
            simulate seed.epi --until 126 --every 7                | S | 20397.03 | 0.005
            simulate trigger.epi --until 70 --every 7              | S | 939705   | 1
            simulate trigger.epi --until 70 --every 7              | I | 5000     | 0.001
            simulate trigger.epi --until 1560 --every 30 --set cut=0 --set beta=1 --set wane=0.000273972602739726 | I | 0.00695 | 5e-6
            estimate campaign.epi campaign.csv                     | S | 671000   | 500
            estimate campaign.epi campaign.csv                     | I | 9800     | 50
            estimate campaign.epi campaign.csv                     | V | 273000   | 500
            """)
    void theLastRowIsRight(String command, String column, double right, double tolerance) {
        double[] values = run(command).column(column);
        assertThat(values[values.length - 1]).isCloseTo(right, within(tolerance));
    }

    @Test
    void boundsHoldAcrossAPulse() {
        Ran ran = run("estimate bounded-pulse.epi bounded-pulse.csv --initial S=0.79..0.81 --initial I=0.001");
        assertThat(0.5837540563).isBetween(ran.column("S_lower")[4], ran.column("S_upper")[4]);
    }

    @Test
    void aFitSeesThroughAnImportationAndALockdown() {
        assertThat(run("fit seed.epi seed-weekly.csv --unknown beta --set beta=0.3 --observer Exact")
                        .column("estimate")[0])
                .isCloseTo(0.4, within(0.005));
        double[] both = run("fit seed.epi seed-lock.csv --unknown cut,tl --set tl=59 --observer Exact")
                .column("estimate");
        assertThat(both[0]).isCloseTo(0.6, within(0.01));
        assertThat(both[1]).isCloseTo(59, within(0.2));
    }

    @Test
    void changePointsInAHeldColumnAreNoRamp(@TempDir Path folder) throws IOException {
        Path held = Files.writeString(
                folder.resolve("held.epi"),
                Files.readString(CASES.resolve("dow.epi")).replace("contact = 1", "contact = 1 held"));
        // The count of row 43 is the first to show the change, which so begins at t = 42, or with dates on that row's
        // day.
        String table = Files.readString(CASES.resolve("stepcol.csv"));
        String byTime = table.replace("42,3311,", "42,3311,0.4");
        String byDate = Pattern.compile("(?m)^\\d+")
                .matcher(table)
                .replaceAll(day -> LocalDate.of(2020, 1, 1)
                        .plusDays(Integer.parseInt(day.group()))
                        .toString());
        for (String data : List.of(byTime, byDate)) {
            assertThat(Ran.piped(data, "fit", held, "- --unknown beta --observer Exact")
                            .ok()
                            .column("estimate")[0])
                    .isCloseTo(0.3, within(0.001));
        }
    }

    @Test
    void aDateIsNoSubtraction() {
        Ran ran = run("simulate date-arith.epi --until 120 --every 40");
        assertThat(ran.cells("time")).containsExactly("2020-02-10", "2020-03-21", "2020-04-30");
        // The start of 23 March is the end of the 81st day after 1 January.
        assertThat(ran.column("when")).containsOnly(81);
    }

    @Test
    void allSeriesShareOneOriginWhichIsPrinted() {
        Ran ran = run("estimate dated.epi dated.csv --by region");
        assertThat(ran.err()).contains("t = 0 on 2020-01-01");
        assertThat(ran.column("clock")).containsExactly(362, 369, 376, 383, 390, 369, 376, 383, 390, 397);
    }
}
