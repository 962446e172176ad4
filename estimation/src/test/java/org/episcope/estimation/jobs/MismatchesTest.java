package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A model and a table that are each in order, but do not mean the same by their times or amounts. */
class MismatchesTest {
    private static final String TOWN = """
        model Town
        time day from 2021-01-01
        parameter seed = 300
        parameter sunday = 1
        input doses = 0 counted
        state S = 1e6
        state I = seed
        state V = 0 sd 0
        state W = 0 sd 0
        infected I
        flow infection: S -> I at 0.21 * S * I / 1e6
        flow recovery: I -> at 0.2 * I
        flow -> W at doses
        jump campaign: S -> V by 100 at 2021-01-10
        output cases = if(weekday(t) == 7, sunday, 1) * count(infection) ~ negbin(50)
        output recovered = count(recovery) ~ negbin(50)
        observer Cases: ekf { measure cases }
        observer Both: ekf
        """;

    @TempDir
    static Path folder;

    private static Path model;

    @BeforeAll
    static void write() throws IOException {
        model = Files.writeString(folder.resolve("town.epi"), TOWN);
    }

    /** Makes a row for each day from 4 January, a Monday, unless its cells are empty. */
    private static String days(String header, int count, IntFunction<Object> cells) {
        return IntStream.range(0, count)
                .filter(day -> !cells.apply(day).equals(""))
                .mapToObj(day -> LocalDate.of(2021, 1, 4).plusDays(day) + "," + cells.apply(day) + "\n")
                .collect(Collectors.joining("", "date," + header + "\n", ""));
    }

    private static Ran run(String command, String table, Object... options) {
        return Ran.piped(
                        table,
                        Stream.concat(Stream.of(command, model, "-"), Stream.of(options))
                                .toArray())
                .ok();
    }

    @Test
    void aJumpBeforeTheFirstGuessIsNamed() {
        String table = days("cases", 20, day -> 63 + day % 3);
        assertThat(run("estimate", table, "--first 2021-01-12").err())
                .contains("a jump on 2021-01-10, before the time of the initial estimate, which is on 2021-01-11");
        assertThat(run("fit", table, "--first 2021-01-12 --unknown seed").err()).contains("a jump on 2021-01-10");
        Ran inTime = run("estimate", table, "--first 2021-01-10");
        assertThat(inTime.err()).doesNotContain("jump", "weekday");
        assertThat(inTime.column("V")[0]).isCloseTo(100, within(1e-6));
    }

    @Test
    void aWeekdayFactorOnWeeklyCountsIsNamed() {
        String weekly = days("cases", 28, day -> day % 7 == 6 ? 450 : "");
        assertThat(run("estimate", weekly).err()).doesNotContain("weekday");
        assertThat(run("estimate", weekly, "--set sunday=0.5").err())
                .contains("`cases` depends on the weekday, but 4 of its counts cover several days");
    }

    @Test
    void aForecastIsScoredOnlyAgainstCountsOfItsOwnPeriod() {
        String table = days("cases,recovered", 28, day -> (63 + day % 3) + "," + (day % 7 == 6 ? "430" : ""));
        Ran scores = run("backtest", table, "--observer Both --horizon 2");
        assertThat(scores.cells("target")).containsOnly("cases", "recovered");
        assertThat(scores.err()).doesNotContain("is forecast for each");
        assertThat(run("estimate", table, "--observer Both --forecast 2").err())
                .contains("`recovered` is forecast for each period of 1 day");
    }

    @Test
    void mondaysThatHoldTheWeekendAreRecognised() {
        String table = days("cases", 33, day -> day % 7 > 4 ? "" : day % 7 == 0 && day > 0 ? 190 : 63 + day % 3);
        assertThat(run("estimate", table).err()).contains("far higher after 4 of its gaps", "--since-previous cases");
        // Of the 21 values after the first four, 4 cover three days.
        assertThat(run("backtest", table, "--since-previous cases --horizon 1").column("forecasts")[0])
                .isEqualTo(17);
    }

    @Test
    void aRunOfZerosIsLocated() {
        assertThat(run("estimate", days("cases", 20, day -> day >= 5 && day < 12 ? 0 : 63 + day % 3))
                        .err())
                .contains("`cases` is 0 from 2021-01-09 to 2021-01-15");
    }

    @Test
    void aCountedInputMayBeARunningTotal() {
        String table = days("cases,doses", 12, day -> (63 + day % 3) + "," + (day == 5 ? "" : 10 * (day + 1)));
        assertThat(run("estimate", table).err()).contains("add --cumulative doses");
        Ran declared = run("estimate", table, "--cumulative doses");
        assertThat(declared.err()).doesNotContain("running total");
        assertThat(declared.column("W")[11]).isCloseTo(120, withinPercentage(2));
    }

    @Test
    void weeklyAmountsKeepTheirUnitInAScenarioAndTheirEndIsNamed() throws IOException {
        Path doses = Files.writeString(folder.resolve("doses.csv"), days("doses", 21, day -> day % 7 == 6 ? 700 : ""));
        Ran ran = run(
                "forecast",
                days("cases", 35, day -> 63 + day % 3),
                "--inputs",
                doses,
                "--horizon 7 --target W --scenario more:doses=700 --scenario idle:seed=5");
        double[] medians = ran.rows().stream()
                .filter(row -> row.matches(".*,W,7,.*,quantile,0.5,.*"))
                .mapToDouble(row -> Double.parseDouble(row.substring(row.lastIndexOf(',') + 1)))
                .toArray();
        assertThat(medians[1] - medians[0]).isCloseTo(700, withinPercentage(2));
        assertThat(ran.err())
                .contains("the amounts of `doses` end on 2021-01-24", "scenario `idle` changes nothing")
                .doesNotContain("`more` changes");
    }

    @Test
    void aLineListHasZerosFromItsStart() {
        assertThat(run(
                                "estimate",
                                "date\n2021-01-04\n2021-01-04\n2021-01-06\n",
                                "--line-list --start 2021-01-01 --set seed=3")
                        .column("cases"))
                .containsExactly(0, 0, 2, 0, 1);
    }
}
