package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hipparchus.stat.correlation.PearsonsCorrelation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Sample paths, totals, periods, units and reporting delays in forecasts. */
class ForecastPathsTest {
    private static final String ARRIVALS =
            "model M\nparameter m = 100\nstate X = 0\nflow f: -> X at m\noutput y = count(f)\n";

    @TempDir
    Path folder;

    private Path write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    private static String table(String header, int rows, IntFunction<String> row) {
        return IntStream.rangeClosed(1, rows).mapToObj(row).collect(Collectors.joining("\n", header + "\n", "\n"));
    }

    private static double[] values(Ran ran, String pattern) {
        return ran.rows().stream()
                .filter(row -> row.matches(pattern + ",[^,]*"))
                .mapToDouble(row -> Double.parseDouble(row.substring(row.lastIndexOf(',') + 1)))
                .toArray();
    }

    @ParameterizedTest
    @ValueSource(strings = {"ekf", "particle"})
    void eachPathIsACourseOfTheModelAndSeriesAreIndependent(String kind) throws IOException {
        Path model = write("m.epi", """
                model M
                state S = 9900 sd 0
                state I = 100 sd 30
                state R = 0
                total S + I + R = 10000
                infected I
                flow f: S -> I at 0.3 * S * I / 10000
                flow I -> R at I / 5
                output y = count(f) ~ negbin(20)
                observer F:\s""" + kind);
        Ran ran = Ran.piped(
                        "place,t,y\na,1,30\na,2,35\nb,1,30\nb,2,35\n",
                        "forecast",
                        model,
                        "- --by place --horizon 3 --target S,I,R --samples 400")
                .ok();
        double[] s = values(ran, "a,2,S,.*sample,.*");
        double[] i = values(ran, "a,2,I,.*sample,.*");
        double[] r = values(ran, "a,2,R,.*sample,.*");
        assertThat(s).hasSize(1200);
        for (int k = 0; k < s.length; k++) {
            assertThat(s[k] + i[k] + r[k]).isCloseTo(10000, within(1e-3));
            if (k >= 400) assertThat(r[k]).isGreaterThanOrEqualTo(r[k - 400]);
        }
        // Four standard errors of a correlation of 0.
        assertThat(new PearsonsCorrelation()
                        .correlation(values(ran, "a,2,I,3,.*sample,.*"), values(ran, "b,2,I,3,.*sample,.*")))
                .isCloseTo(0, within(4 / Math.sqrt(400)));
    }

    /** Four Poisson counts of mean 100 sum to one of mean 400, whose 95% interval is 361 to 440. */
    @Test
    void totalsAndCasesAverted() throws IOException {
        Path model = write("m.epi", ARRIVALS + "observer F: ekf {\nenvironmental = 0\ndemographic = 0\n}");
        Ran ran = Ran.piped(
                        "t,y\n1,100\n2,100\n",
                        "forecast",
                        model,
                        "- --horizon 4 --total --scenario half:m=50 --report",
                        folder.resolve("r.html"))
                .ok();
        assertThat(values(ran, "unchanged,2,y_total,4,6,quantile,0.(025|5|975)"))
                .containsExactly(new double[] {361, 400, 440}, within(6.0));
        // On the same random numbers, the difference scatters by 2 (10 − √50) only.
        assertThat(values(ran, "half,2,y_averted,4,6,quantile,0.(025|5|975)"))
                .containsExactly(new double[] {188.5, 200, 211.5}, within(3.0));
        assertThat(ran.out()).doesNotContain("sample");
        assertThat(folder.resolve("r.html")).content().contains("y_averted");
    }

    @Test
    void eachTargetIsForecastAndScoredInItsOwnPeriod() throws IOException {
        Path model = write("m.epi", ARRIVALS + "output z = count(f)\nobserver F: ekf { environmental = 0 }");
        String rows = table("t,y,z", 45, day -> day + ",100," + (day % 7 == 0 ? "700" : ""));
        Ran ran = Ran.piped(rows, "forecast", model, "- --horizon 2").ok();
        assertThat(values(ran, "45,y,(1,46|2,47),quantile,0.5")).containsExactly(new double[] {100, 100}, within(1.0));
        assertThat(values(ran, "45,z,(1,49|2,56),quantile,0.5")).containsExactly(new double[] {700, 700}, within(2.0));
        assertThat(Ran.piped(rows, "backtest", model, "- --horizon 1 --target z")
                        .ok()
                        .column("coverage_50"))
                .containsOnly(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"ekf", "particle"})
    void aUnitRescalesTheNoiseOfACount(String kind) throws IOException {
        Path model = write(
                "m.epi",
                "model M\nparameter u = 1\nstate X = 100 sd 30\nX' = 0\noutput y = u * X ~ negbin(20, u)\nobserver F: "
                        + kind);
        Ran counts =
                Ran.piped("t,y\n1,130\n2,<121\n3,141\n", "estimate", model, "-").ok();
        Ran rates = Ran.piped("t,y\n1,1.30\n2,<=1.20\n3,1.41\n", "estimate", model, "- --set u=0.01")
                .ok();
        assertThat(rates.column("X")[2]).isCloseTo(counts.column("X")[2], withinPercentage(0.5));
        assertThat(100 * rates.column("y_predicted_upper")[2])
                .isCloseTo(counts.column("y_predicted_upper")[2], withinPercentage(2));
    }

    @ParameterizedTest
    @ValueSource(strings = {"trend", "respiratory"})
    void theModelsTakeTheirLevelAndUnitFromTheData(String model) {
        double[] inCounts = null;
        for (String unit : List.of("", "e-1", "e-6")) {
            String rows = table(
                    "date,cases",
                    8,
                    week -> LocalDate.of(2025, 10, 4).plusWeeks(week) + "," + (5003 + week % 2 * 100) + unit);
            Ran ran = Ran.piped(rows, "forecast", model, "- --horizon 1").ok();
            assertThat(ran.rows()).hasSize(23);
            double[] interval = Arrays.stream(values(ran, ".*quantile,0.(025|5|975)"))
                    .map(value -> value / Double.parseDouble("5050" + unit))
                    .toArray();
            assertThat(1.0).isBetween(interval[0], interval[2]);
            assertThat(interval[2] / interval[0]).isLessThan(4);
            if (inCounts == null) inCounts = interval;
            assertThat(interval).containsExactly(inCounts, within(1e-3));
        }
    }

    /** Cases grow by 3% a day, and each is published after 0 to 9 days with equal chance, so the last count is a tenth. */
    @Test
    void theWholeReportingDelayIsAllowedFor() {
        Random random = new Random(28);
        StringBuilder rows = new StringBuilder("t,published,cases\n");
        for (int day = 1; day <= 50; day++) {
            int[] arrivals = new int[10];
            for (int k = 0; k < 200 * Math.exp(0.03 * day); k++) arrivals[random.nextInt(10)]++;
            for (int delay = 0; delay < 10 && day + delay <= 50; delay++)
                rows.append(day + "," + (day + delay) + "," + arrivals[delay] + "\n");
        }
        String options = "- --time t --as-of published --increments";
        Ran forecast = Ran.piped(rows.toString(), "forecast trend", options, "--horizon 1")
                .ok();
        assertThat(values(forecast, ".*quantile,0.5")[0]).isCloseTo(200 * Math.exp(0.03 * 51), withinPercentage(15));
        assertThat(forecast.err()).containsPattern("ends at (9\\.|10)");
        assertThat(Ran.piped(rows.toString(), "estimate trend", options).ok().column("weeklyGrowth")[49])
                .isCloseTo(Math.exp(0.21), withinPercentage(15));
    }

    @Test
    void aWarningOfManySeriesIsSummedUp() {
        String rows = table(
                "place,t,cases",
                60,
                k -> "p" + (k % 10) + "," + 7 * ((k + 9) / 10) + "," + ((k + 9) / 10 == 3 ? -k : 100));
        for (String command :
                List.of("forecast trend - --horizon 1", "backtest trend - --horizon 1", "estimate trend -")) {
            String messages = Ran.piped(rows, command, "--by place").ok().err();
            assertThat(messages.lines().filter(line -> line.contains("negative")))
                    .as(messages)
                    .hasSize(4);
            assertThat(messages).contains("7 more series");
        }
    }

    @Test
    void aSubmissionFollowsTheHubsTasks() throws IOException {
        Files.createDirectories(folder.resolve("hub-config"));
        String tasks = """
                {"rounds": [{"round_id_from_variable": true, "round_id": "origin_date", "model_tasks": [{
                  "task_ids": {"origin_date": {"optional": ["2025-02-01", "2025-02-08", "2025-02-15"]},
                    "target": {"required": ["hosp"]}, "horizon": {"required": [0], "optional": [-1, 1]},
                    "region": {"required": ["01"], "optional": ["02"]}},
                  "output_type": {"quantile": {"output_type_id": {"required": [0.1, 0.5, 0.9]}, "value": {"type": "integer", "minimum": 0}},
                    "sample": {"output_type_id_params": {"min_samples_per_task": 5, "max_samples_per_task": 5, "compound_taskid_set": ["region"]}}},
                  "target_metadata": [{"target_id": "hosp", "target_keys": {"target": "hosp"}, "time_unit": "week"}]}]}]}
                """;
        write("hub-config/tasks.json", tasks);
        String rows = table(
                "place,date,cases",
                15,
                k -> "0" + (1 + k % 3) + "," + LocalDate.of(2024, 12, 28).plusWeeks((k + 2) / 3) + "," + (100 + k));
        Object[] command = {"forecast trend - --by place --hub-target cases=hosp --model-id a-b --hub", folder};
        assertThat(Ran.piped(rows, command).ok().err()).contains("no task for `03`", "optional horizon -1");
        Ran file = new Ran(0, Files.readString(folder.resolve("model-output/a-b/2025-02-08-a-b.csv")), "");
        assertThat(file.out()).startsWith("origin_date,target,horizon,region,output_type,output_type_id,value\n");
        assertThat(file.rows())
                .hasSize(2 * 2 * (3 + 5))
                .anyMatch(row -> row.startsWith("2025-02-08,hosp,1,02,sample,10,"));
        assertThat(values(file, ".*,01,quantile,0.5"))
                .containsExactly(values(
                        Ran.piped(rows, "forecast trend - --by place --horizon 2")
                                .ok(),
                        "01,.*quantile,0.5"));
        write("hub-config/tasks.json", tasks.replace("[\"01\"]", "[\"09\"]"));
        assertThat(Ran.piped(rows, command).err()).contains("requires `09`");
        write("hub-config/tasks.json", tasks.replaceAll("2025-02-(08|15)", "2025-02-31"));
        assertThat(Ran.piped(rows, command).err()).contains("no round is dated");
        write("hub-config/tasks.json", tasks.substring(0, 90));
        assertThat(Ran.piped(rows, command).err()).contains("this is not JSON");
    }
}
