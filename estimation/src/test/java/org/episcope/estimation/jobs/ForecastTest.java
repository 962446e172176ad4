package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.episcope.estimation.Forecast;
import org.episcope.estimation.Forecaster;
import org.episcope.generator.Selection;
import org.episcope.runtime.KalmanFilter;
import org.hipparchus.distribution.continuous.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Quantiles, paths, scenarios and backtests. */
class ForecastTest {
    private static final String WALK = """
        model Walk
        parameter slope = 0 in [-inf, inf]
        input push = 0
        state X = 0 sd 100 in [-inf, inf]
        X' = slope + push
        output y = X ~ normal(0.001)
        derived twice = 2 * X
        observer F: ekf {
          diffusion X = 2
          environmental = 0
        }
        """;

    @TempDir
    Path folder;

    private Path write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    /** Returns the values in the rows that have some cells, given as a column and then its cell. */
    private static double[] values(Ran ran, String... wanted) {
        double[] all = ran.column("value");
        List<List<String>> columns = IntStream.range(0, wanted.length / 2)
                .mapToObj(k -> ran.cells(wanted[2 * k]))
                .toList();
        return IntStream.range(0, all.length)
                .filter(row -> IntStream.range(0, columns.size())
                        .allMatch(k -> columns.get(k).get(row).equals(wanted[2 * k + 1])))
                .mapToDouble(row -> all[row])
                .toArray();
    }

    private static double[] normal(double mean, double deviation) {
        return Forecast.levels().stream()
                .mapToDouble(new NormalDistribution(mean, deviation)::inverseCumulativeProbability)
                .toArray();
    }

    @Test
    void aRandomWalkHasItsClosedFormInQuantilesPathsAndScenarios() throws IOException {
        Ran ran = Ran.piped(
                        "t,y\n1,7\n2,10\n",
                        "forecast",
                        write("w.epi", WALK),
                        "- --horizon 4 --target y,twice --samples 2000 --scenario up:slope=3 --scenario=pushed:push=-1")
                .ok();
        assertThat(ran.out())
                .startsWith(
                        "scenario,origin_date,target,horizon,target_end_date,output_type,output_type_id,value\nunchanged,2,y,1,3,quantile,0.01,");
        assertThat(values(ran, "scenario", "unchanged", "target", "y", "horizon", "4", "output_type", "quantile"))
                .containsExactly(normal(10, 4), within(1e-3));
        assertThat(values(ran, "scenario", "up", "target", "twice", "horizon", "1", "output_type", "quantile"))
                .containsExactly(normal(26, 4), within(1e-3));
        assertThat(values(ran, "scenario", "pushed", "target", "y", "horizon", "4", "output_type", "quantile"))
                .containsExactly(normal(6, 4), within(1e-3));
        double[] third = values(ran, "scenario", "unchanged", "target", "y", "horizon", "3", "output_type", "sample");
        double[] fourth = values(ran, "scenario", "unchanged", "target", "y", "horizon", "4", "output_type", "sample");
        assertThat(Arrays.stream(fourth)
                        .map(value -> (value - 10) * (value - 10))
                        .average()
                        .orElseThrow())
                .isCloseTo(16, withinPercentage(10));
        assertThat(IntStream.range(0, 2000)
                        .mapToDouble(k -> Math.pow(fourth[k] - third[k], 2))
                        .average()
                        .orElseThrow())
                .isCloseTo(4, withinPercentage(10));
        assertThat(ran.err()).contains("`up`: peak within the horizon: `y` is highest at 6");
    }

    @Test
    void modelsAreCombinedByTheirQuantiles() throws IOException {
        Path other = write("o.epi", WALK.replace("slope = 0", "slope = -4").replace("X = 2", "X = 4"));
        Ran ran = Ran.piped("t,y\n1,0\n2,0\n", "forecast", write("w.epi", WALK), other, "- --horizon 1")
                .ok();
        assertThat(ran.column("value")).containsExactly(normal(-2, 3), within(1e-3));
    }

    @Test
    void quantilesNeverCrossOrPassThePopulationAndATrackedRateCanBeCut() {
        Ran ran = Ran.piped("t,cases\n7,3\n14,20\n21,90\n", "forecast seir growth - --horizon 12 --set N=5000")
                .ok();
        double[] all = ran.column("value");
        for (int k = 0; k < 12; k++)
            assertThat(Arrays.copyOfRange(all, 23 * k, 23 * k + 23)).isSorted();
        assertThat(Arrays.stream(all).max().orElseThrow()).isLessThanOrEqualTo(5000);
        Ran cut = Ran.piped(
                        "t,cases\n7,30\n14,50\n21,90\n",
                        "forecast seir - --horizon 1 --target beta --scenario half:beta*=0.5 --scenario known:beta=0.1")
                .ok();
        assertThat(values(cut, "scenario", "half"))
                .containsExactly(
                        Arrays.stream(values(cut, "scenario", "unchanged"))
                                .map(value -> value / 2)
                                .toArray(),
                        within(1e-6));
        assertThat(values(cut, "scenario", "known", "output_type_id", "0.5"))
                .containsExactly(new double[] {0.1}, within(1e-9));
    }

    @Test
    void aLiveFilterIsLeftAsItWas() {
        KalmanFilter filter =
                Ran.load("seir", Selection.observer(""), KalmanFilter.class).get();
        filter.update(7, new double[] {40});
        byte[] before = filter.snapshot();
        Forecast forecast = new Forecaster(3)
                .withSamples(5)
                .withScenario("shut: beta*=0.2, rho=0.1")
                .forecast(filter, 7);
        assertThat(filter.snapshot()).isEqualTo(before);
        assertThat(forecast.under("shut").quantile("cases", 3, 0.5)).isLessThan(forecast.quantile("cases", 3, 0.5) / 3);
        filter.update(14, new double[] {Double.NaN});
        assertThat(forecast.quantile("cases", 1, 0.975)).isCloseTo(filter.predictedUpper(0), within(1.0));
    }

    /** On a line of slope 1 the walk's forecast is normal around the last value, and the baseline is 1 to either side of it. */
    @Test
    void scoresAreThePinballLossAndAModelThatLosesIsToldSo() throws IOException {
        String line = IntStream.range(0, 12)
                .mapToObj(t -> t + "," + (100 + t) + "\n")
                .collect(Collectors.joining("", "t,y\n", ""));
        Ran ran = Ran.piped(line, "backtest", write("w.epi", WALK), "- --horizon 1")
                .ok();
        double[] quantiles = normal(0, 2);
        double loss = IntStream.range(0, 23)
                .mapToDouble(q -> 2 * (Forecast.levels().get(q) - (1 < quantiles[q] ? 1 : 0)) * (1 - quantiles[q]))
                .average()
                .orElseThrow();
        double flat = (Forecast.levels().subList(0, 11).stream()
                                .mapToDouble(level -> 2 * level * 2)
                                .sum()
                        + 1)
                / 23;
        assertThat(ran.column("wis")[0]).isCloseTo(loss, within(1e-3));
        assertThat(ran.column("baseline_wis")[0]).isCloseTo(flat, within(1e-3));
        assertThat(ran.rows().get(0)).startsWith("y,1,8,").endsWith(",1,1");
        assertThat(ran.err()).contains("lose to a flat baseline at horizon 1");
    }

    /** Each week's count is first published at 60% of its size. From the week that is given on, all is published otherwise. */
    private static String published(int changedFrom) {
        StringBuilder table = new StringBuilder("place,t,as_of,cases\n");
        for (int week = 1; week <= 12; week++) {
            for (String place : List.of("a", "b")) {
                int size = (place.equals("a") ? 1000 : 3000) * (week >= changedFrom ? 3 : 1);
                table.append("%s,%d,%d,%d%n".formatted(place, 7 * week, week, size * 6 / 10));
                if (week > 1) table.append("%s,%d,%d,%d%n".formatted(place, 7 * week - 7, week, size));
            }
        }
        return table.toString();
    }

    private Ran forecastsOf(String table, String options) throws IOException {
        Path learning = write(
                "g.epi", Ran.model("growth").text().replaceFirst("(parameter k +=) (\\S+)", "$1 $2 ~ lognormal(1)"));
        Ran.piped(
                        table,
                        "backtest influenza",
                        learning,
                        "- --by place --horizon 2 --forecasts",
                        folder.resolve("f.csv"),
                        options)
                .ok();
        return new Ran(0, Files.readString(folder.resolve("f.csv")), "");
    }

    private static List<String> before(Ran forecasts, int day) {
        return forecasts.rows().stream()
                .filter(row -> Double.parseDouble(row.split(",", -1)[1]) < day)
                .toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"--as-of as_of", "--as-of as_of --calibrate"})
    void laterPublicationsChangeNoEarlierForecastAndRevisionsAreLearnt(String options) throws IOException {
        Ran steady = forecastsOf(published(99), options);
        Ran changed = forecastsOf(published(9), options);
        assertThat(before(changed, 63)).hasSize(2 * 8 * 2 * 23).isEqualTo(before(steady, 63));
        assertThat(before(changed, 64)).isNotEqualTo(before(steady, 64));
        assertThat(values(
                        Ran.piped(published(99), "forecast growth - --by place --as-of as_of --horizon 1")
                                .ok(),
                        "place",
                        "a",
                        "output_type_id",
                        "0.5")[0])
                .isCloseTo(1000, withinPercentage(10));
    }

    @Test
    void laterRowsChangeNoEarlierForecastEvenThroughARunningTotal() throws IOException {
        IntFunction<String> totals = afterDip -> IntStream.rangeClosed(1, 12)
                .mapToObj(week ->
                        "a," + 7 * week + "," + (week == 8 ? 650 : week > 8 ? afterDip * week : 100 * week) + "\n")
                .collect(Collectors.joining("", "place,t,cases\n", ""));
        assertThat(before(forecastsOf(totals.apply(100), "--cumulative cases"), 63))
                .isNotEmpty()
                .isEqualTo(before(forecastsOf(totals.apply(74), "--cumulative cases"), 63));
    }

    @Test
    void bandsThatAreTooWideAreNoticed() {
        assertThat(Ran.command("estimate rio-dengue", Ran.RIO).ok().err()).contains("are too wide");
        assertThat(Ran.command("estimate dengue", Ran.RIO).ok().err()).doesNotContain("warning");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "forecast seir - --horizon 0 | the horizon must be from 1",
                "forecast seir - --horizon 1 --scenario beta=1 | a scenario is written",
                "forecast seir - --horizon 1 --scenario a:beat=1 | there is no parameter or input `beat`",
                "forecast seir - --horizon 1 --scenario a:rho=2 | scenario `a` for Seir",
                "forecast seir - --horizon 1 --target R0 | there is no target `R0`",
                "forecast rio-dengue - --horizon 1 --observer Placed | a forecast needs the predictions of a filter"
            })
    void misuseIsNamed(String command, String message) {
        Ran ran = Ran.piped("t,cases\n1,5\n2,8\n", command);
        assertThat(ran.status()).isNotZero();
        assertThat(ran.err()).contains(message);
    }
}
