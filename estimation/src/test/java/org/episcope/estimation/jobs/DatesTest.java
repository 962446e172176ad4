package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Dates and tables of inputs on the command line. X adds up its inputs, so each right value is a sum by hand. */
class DatesTest {
    private static final String SUMS = """
            model Sums
            time %s
            parameter begin = %s in [-inf, inf]
            input closed = 0.5 held
            input doses = 0 counted
            input ramp = 0
            state H = 0 sd 0
            state D = 0 sd 0
            state L = 0 sd 0
            state B = 0 sd 0
            state X = 5
            flow -> H at closed
            flow -> D at doses
            flow -> L at ramp
            flow -> B at if(t < begin, 0, 1)
            flow X -> at 0.01 * X
            output y = X ~ normal(1)
            observer F: ekf { environmental = 0 }
            """;

    private static final String LOCKDOWN = """
            model Lockdown
            time day from 2020-02-29
            parameter start = 2020-03-23 %s
            parameter cut = 0.7 in [0, 1]
            state S = 1e6 - 100 sd 0 in [0, 1e6]
            state I = 100
            infected I
            flow infection: S -> I at 0.5 * steps(1, start: 1 - cut) * S * I / 1e6
            flow I -> at 0.2 * I
            output cases = 0.3 * count(infection) ~ negbin(50)
            observer Filter: ekf { environmental = 0.02 }
            """;

    private static final String INPUTS = """
            date,closed,doses,ramp
            2020-03-03,1,,0
            2020-03-04,,70,
            2020-03-05,0,30,2
            2020-03-08,2,9,
            """;

    @TempDir
    Path folder;

    private Path file(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    private Path dated() throws IOException {
        return file("dated.epi", SUMS.formatted("day from 2020-03-01", "2020-03-04"));
    }

    private Path undated() throws IOException {
        return file("undated.epi", SUMS.formatted("day", "3"));
    }

    private static String rows(int from, int to) {
        return IntStream.rangeClosed(from, to)
                .mapToObj(day -> LocalDate.of(2020, 3, day) + ",5\n")
                .collect(Collectors.joining("", "date,y\n", ""));
    }

    private static void assertSums(Ran ran) {
        assertThat(ran.column("H")).containsExactly(new double[] {0, 0.5, 1.5, 2.5, 2.5, 2.5, 2.5, 4.5}, within(1e-5));
        assertThat(ran.column("D")).containsExactly(new double[] {0, 0, 0, 70, 100, 100, 100, 109}, within(1e-4));
        assertThat(ran.column("L")).containsExactly(new double[] {0, 0, 0, 0.5, 2, 4, 6, 8}, within(1e-5));
    }

    @Test
    void inputsMeanTheSameInASimulationAnEstimateAndAForecast() throws IOException {
        Path inputs = file("inputs.csv", INPUTS);
        for (Path model : List.of(dated(), undated())) {
            assertSums(Ran.command("simulate", model, "--start 2020-03-01 --until 2020-03-08 --inputs", inputs)
                    .ok());
            assertSums(Ran.piped(rows(1, 8), "estimate", model, "- --inputs", inputs)
                    .ok());
            assertSums(Ran.piped(rows(1, 8), "estimate", model, "- --smooth --inputs", inputs)
                    .ok());
            Ran forecast = Ran.piped(rows(1, 3), "estimate", model, "- --forecast 5 --inputs", inputs)
                    .ok();
            assertSums(forecast);
            assertThat(forecast.err()).contains("holds `ramp`").doesNotContain("holds `closed`", "outlasts");
        }
    }

    @Test
    void columnsOfTheDataMeanTheSame() throws IOException {
        String data = """
                date,y,closed,doses,ramp
                2020-03-01,5,,,
                2020-03-02,5,,,
                2020-03-03,5,1,,0
                2020-03-04,5,,70,
                2020-03-05,5,0,30,2
                2020-03-06,5,,,
                2020-03-07,5,,,
                2020-03-08,5,2,9,
                """;
        assertSums(Ran.piped(data, "estimate", dated(), "-").ok());
        String between = data.replaceAll("(03-0[3467]),5", "$1,");
        assertSums(Ran.piped(between.replace("03-02,5", "03-02,"), "estimate", dated(), "- --period 7")
                .ok());
    }

    @Test
    void withNumbersAHeldValueBeginsAtItsTime() throws IOException {
        Ran ran = Ran.piped("t,y,closed\n0,5,\n2,5,1\n4,5,\n", "estimate", undated(), "-")
                .ok();
        assertThat(ran.column("H")).containsExactly(new double[] {0, 1, 3}, within(1e-5));
    }

    @Test
    void eachSeriesMayHaveItsOwnInputs() throws IOException {
        Path inputs = file("inputs.csv", "place,t,closed\na,0,1\nb,0,3\n");
        Ran ran = Ran.piped(
                "place,t,y\na,0,5\na,2,5\nb,0,5\nb,2,5\nc,0,5\n",
                "estimate",
                undated(),
                "- --by place --inputs",
                inputs);
        assertThat(ran.column("H")).containsExactly(new double[] {0, 2, 0, 6}, within(1e-5));
        assertThat(ran.err()).contains("there are no inputs for `c`");
    }

    @Test
    void aStoredRunGoesOnWithNewInputs() throws IOException {
        Object[] options = {
            "estimate", dated(), "- --inputs", folder.resolve("inputs.csv"), "--state", folder.resolve("state")
        };
        file("inputs.csv", INPUTS.substring(0, INPUTS.indexOf("2020-03-08")));
        Ran.piped(rows(1, 5), options).ok();
        file("inputs.csv", "date,closed,doses,ramp\n2020-03-08,2,9,2\n");
        Ran later = Ran.piped(rows(6, 8), options).ok();
        assertThat(later.column("H")).containsExactly(new double[] {2.5, 2.5, 4.5}, within(1e-5));
        assertThat(later.column("D")).containsExactly(new double[] {100, 100, 109}, within(1e-4));
    }

    @Test
    void aSetDateIsTheStartOfItsDayAndAnOptionsDateIsItsRow() throws IOException {
        for (Path model : List.of(dated(), undated())) {
            Ran ran = Ran.piped(
                            rows(1, 8),
                            "estimate",
                            model,
                            "- --set begin=2020-03-05 --first 2020-03-03 --last 2020-03-06")
                    .ok();
            assertThat(ran.cells("time")).containsExactly("2020-03-03", "2020-03-04", "2020-03-05", "2020-03-06");
            assertThat(ran.column("B")).containsExactly(new double[] {0, 0, 1, 2}, within(1e-5));
        }
        assertThat(Ran.piped("t,y\n0,5\n2,5\n", "estimate", dated(), "-").ok().cells("time"))
                .containsExactly("2020-03-01", "2020-03-03");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            week                  | --until 21d --every 1w                   | 0 1 2 3
            year                  | --start 1 --until 2y --every 6m          | 1 1.5 2
            week from 2020-03-01  | --until 2020-03-20                       | 2020-03-01 2020-03-08 2020-03-15
            year from 2020-01-31  | --until 90d --every month                | 2020-01-31 2020-02-29 2020-03-31 2020-04-30
            day from 2020-03-01   | --until 1 --every 0.5                    | 2020-03-02T00:00 2020-03-02T12:00 2020-03-03T00:00
            month from 2020-03-01 | --until 2                                | 2020-03-02T00:00 2020-04-01T10:30 2020-05-01T21:00
            """)
    void simulatedTimesAreReadBackAsTheyWere(String unit, String options, String times) throws IOException {
        Path model = file("m.epi", SUMS.formatted(unit, "0") + "derived clock = t\n");
        Ran simulated = Ran.command("simulate", model, options).ok();
        assertThat(simulated.cells("time")).containsExactly(times.split(" "));
        assertThat(Ran.piped(simulated.out(), "estimate", model, "-").ok().column("clock"))
                .containsExactly(simulated.column("clock"), within(1e-8));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --until 2020-03-08                           | the model has no dates
            --until 9 --set begin=2020-03-05             | neither the model nor its times have dates
            --until 9 --start 2020-02-30                 | there is no such date
            --start 2020-03-05 --until 2020-03-01        | --until must not be before
            --until soon                                 | `soon` must be a number
            """)
    void badTimesAreBadUsage(String options, String message) throws IOException {
        Ran ran = Ran.command("simulate", undated(), options);
        assertThat(ran.status()).isEqualTo(2);
        assertThat(ran.err()).contains(message);
    }

    @ParameterizedTest
    @CsvSource({"'in [2020-03-01, 2020-04-30]',2020-04-20", "'',2020-03-02", "'',2020-05-10"})
    void aFitFindsALockdownFromWeeksOffAndSaysItsDate(String range, String guess) throws IOException {
        Path model = file("m.epi", LOCKDOWN.formatted(range));
        Ran truth = Ran.command("simulate", model, "--until 2020-05-31").ok();
        Ran fit = Ran.piped(truth.out(), "fit", model, "- --unknown start,cut --set cut=0.3 --set start=" + guess)
                .ok();
        assertThat(fit.out()).startsWith("parameter,estimate,lower,upper\nstart,2020-03-23,2020-03-2");
        assertThat(Double.parseDouble(fit.cells("estimate").get(1))).isCloseTo(0.7, within(0.01));
        assertThat(Ran.piped("parameter,estimate\nstart,2020-03-30\n", "simulate", model, "--until 60 --parameters -")
                        .ok()
                        .out())
                .isEqualTo(Ran.command("simulate", model, "--until 60 --set start=29")
                        .ok()
                        .out());
        Ran.piped(fit.out(), "simulate", model, "--until 60 --parameters -").ok();
    }

    @Test
    void aStoredRunKeepsItsOriginAndLendsItToANewSeries() {
        Object[] options = {
            "estimate",
            SwitchesTest.CASES.resolve("dated.epi"),
            "- --by region --period 7 --state",
            folder.resolve("state")
        };
        Ran.piped("region,date,cases\na,2020-12-21,400\na,2020-12-28,500\n", options)
                .ok();
        Ran later = Ran.piped("region,date,cases\na,2021-01-04,600\nb,2021-01-04,500\n", options)
                .ok();
        assertThat(later.column("clock")).containsExactly(369, 369);
        assertThat(later.err()).contains("t = 0 on 2020-01-01, as in the stored run");
    }

    private Path stored(String name) throws IOException {
        return Files.copy(
                Ran.ROOT.resolve("estimation/src/test/resources/format-1").resolve(name), folder.resolve("state"));
    }

    @Test
    void inAFileOfFormat1EachSeriesKeepsItsOwnOrigin() throws IOException {
        Ran ran = Ran.command(
                        "estimate",
                        SwitchesTest.CASES.resolve("dated.epi"),
                        SwitchesTest.CASES.resolve("dated.csv"),
                        "--by region --state",
                        stored("two-origins.snapshot"))
                .ok();
        assertThat(ran.column("clock")).containsExactly(390, 24, 31);
    }

    @Test
    void aFileOfFormat1ThatTookADateForASubtractionIsRunAgain() throws IOException {
        Path model = SwitchesTest.CASES.resolve("date-arith.epi");
        String earlier = "2020-03-20,5\n2020-03-21,7\n2020-03-22,9\n2020-03-23,3\n2020-03-24,2\n";
        List<String> whole = Ran.piped("date,cases\n" + earlier + "2020-03-25,2\n", "estimate", model, "-")
                .ok()
                .rows();
        assertThat(Ran.piped(
                                "date,cases\n2020-03-25,2\n",
                                "estimate",
                                model,
                                "- --state",
                                stored("date-as-subtraction.snapshot"))
                        .ok()
                        .rows())
                .containsExactly(whole.get(5));
    }
}
