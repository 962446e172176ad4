package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The catalogue's model {@code rt}. In steady growth at the rate r, a gamma generation interval gives (1 + r s² / m)^(m² / s²). */
class RtTest {
    private static final LocalDate MONDAY = LocalDate.of(2024, 3, 4);
    private static final String KNOWN_NOISE = "--set drift=0.01 --set k=200";

    /** Returns a table with a row every so many days, each with the sum of its days' cases. */
    static String table(LocalDate first, int rows, int every, IntToDoubleFunction onDay) {
        return IntStream.range(0, rows)
                .mapToObj(row -> first.plusDays((long) row * every) + ","
                        + Math.round(IntStream.range(row * every, (row + 1) * every)
                                .mapToDouble(onDay)
                                .sum()) + "\n")
                .collect(Collectors.joining("", "date,cases\n", ""));
    }

    private static double last(Ran ran, String column) {
        return ran.column(column)[ran.rows().size() - 1];
    }

    @ParameterizedTest
    @CsvSource({"1,0.05,6,4", "7,0.05,6,4", "1,-0.04,8,5.66", "1,0.04,12,3", "7,0.02,3,4"})
    void steadyGrowthGivesTheRtOfItsGenerationInterval(int every, double rate, double mean, double deviation) {
        Ran ran = Ran.piped(
                        table(MONDAY, 98 / every, every, day -> 3000 * Math.exp(rate * (day - 49))),
                        "estimate rt - --set generation=" + mean + " --set generation_sd=" + deviation,
                        KNOWN_NOISE)
                .ok();
        double shape = Math.pow(mean / deviation, 2);
        assertThat(last(ran, "Rt")).isCloseTo(Math.pow(1 + rate * mean / shape, shape), withinPercentage(1));
        assertThat(last(ran, "growth")).isCloseTo(rate, within(0.001));
        assertThat(last(ran, "doubling")).isCloseTo(Math.log(2) / rate, withinPercentage(5));
        assertThat(ran.err()).doesNotContain("weekday", "too few");
    }

    @Test
    void anUncertainGenerationIntervalWidensRtByItsSlope() {
        String data = table(MONDAY, 70, 1, day -> 100 * Math.exp(0.08 * day));
        double[] variances = Arrays.stream(new int[] {0, 1})
                .mapToDouble(error -> {
                    Ran ran = Ran.piped(
                                    data,
                                    "estimate rt - --set generation_sd=3 --set generation_error=" + error,
                                    KNOWN_NOISE)
                            .ok();
                    return Math.pow(Math.log(last(ran, "Rt_upper") / last(ran, "Rt")) / 1.96, 2);
                })
                .toArray();
        assertThat(Math.sqrt(variances[1] - variances[0])).isCloseTo(0.08 / (1 + 0.08 * 6 / 4), withinPercentage(10));
    }

    @ParameterizedTest
    @CsvSource({"0", "5"})
    void weekendsThatAreReportedOnMondayAreForecastSo(int firstDay) {
        LocalDate first = MONDAY.plusDays(firstDay);
        String data = table(first, 56 - firstDay, 1, day -> {
            DayOfWeek weekday = first.plusDays(day).getDayOfWeek();
            return weekday.getValue() > 5 ? 0 : weekday == DayOfWeek.MONDAY ? 1500 : 500;
        });
        Ran ran = Ran.piped(data, "estimate rt - --forecast 7", KNOWN_NOISE).ok();
        double[] predicted = ran.column("cases_predicted");
        assertThat(Arrays.copyOfRange(predicted, predicted.length - 7, predicted.length))
                .containsExactly(new double[] {1500, 500, 500, 500, 500, 0, 0}, within(20.0));
        assertThat(last(ran, "Rt")).isCloseTo(1, within(0.02));
        assertThat(last(ran, "Rt_upper")).isLessThan(1.2);
        assertThat(ran.err()).doesNotContain("suspect");
    }

    @Test
    void aDoublingTimeHasNoEndWhereGrowthMayBeZero() {
        Ran ran = Ran.piped(table(MONDAY, 40, 1, day -> 200 * Math.exp(0.005 * day)), "estimate rt -")
                .ok();
        assertThat(last(ran, "growth_lower")).isNegative();
        assertThat(last(ran, "doubling_lower"))
                .isCloseTo(Math.log(2) / last(ran, "growth_upper"), withinPercentage(1e-4));
        assertThat(ran.cells("doubling_upper")).last().isEqualTo("");
        assertThat(ran.err()).doesNotContain("undefined");
    }

    @Test
    void aWeeklyJobGoesOnWhenNewRowsChangeTheWeekdayFactors(@TempDir Path folder) {
        IntUnaryOperator cases = day -> (day % 7 > 4 ? 120 : 200) + 3 * day + 17 * (day % 3);
        Path state = folder.resolve("job.state");
        Ran.piped(table(MONDAY, 28, 1, cases::applyAsInt), "estimate rt -", KNOWN_NOISE, "--state", state)
                .ok();
        String longer = table(MONDAY, 35, 1, cases::applyAsInt);
        assertThat(Ran.piped(longer, "estimate rt -", KNOWN_NOISE, "--set lag=4 --state", state)
                        .err())
                .contains("parameters or initial estimates have changed");
        assertThat(Ran.piped(longer, "estimate rt -", KNOWN_NOISE, "--state", state)
                        .ok()
                        .rows())
                .isEqualTo(Ran.piped(longer, "estimate rt -", KNOWN_NOISE)
                        .ok()
                        .rows()
                        .subList(28, 35));
    }

    @Test
    void aHandfulOfCasesShowsNoTrend() {
        assertThat(Ran.piped(table(MONDAY, 40, 1, day -> day % 9 == 0 ? 1 : 0), "estimate rt -")
                        .ok()
                        .err())
                .contains("too few cases to show a trend: the last weeks have 3");
    }

    @Test
    void smallCountsThatWereDividedByAPopulationKeepTheirNoise() {
        int[] counts = {3, 5, 2, 9, 4, 0, 6, 7, 3, 12, 5, 8};
        Ran[] runs = Arrays.stream(new double[] {1, 2.37})
                .mapToObj(divisor -> Ran.piped(
                                IntStream.range(0, counts.length)
                                        .mapToObj(k ->
                                                7 * (k + 1) + "," + Math.round(1e6 * counts[k] / divisor) / 1e6 + "\n")
                                        .collect(Collectors.joining("", "t,cases\n", "")),
                                "estimate rt -",
                                KNOWN_NOISE)
                        .ok())
                .toArray(Ran[]::new);
        assertThat(runs[1].column("Rt_upper")).containsExactly(runs[0].column("Rt_upper"), within(1e-3));
    }

    /** Returns the mean error, the coverage and the interval score of the smoothed Rt on days 40 to 130, and the last day's score. */
    private static double[] scores(String modelAndOptions) throws IOException {
        Path file = Ran.ROOT.resolve("estimation/src/test/resources/fits/rt.csv");
        Ran truth = new Ran(0, Files.readString(file), "");
        String[] parts = modelAndOptions.split(" ", 2);
        Ran ran = Ran.command("estimate", parts[0], file, "--by seed --column cases=reports --smooth", parts[1])
                .ok();
        double[] days = truth.column("t");
        double[] real = truth.column("trueRt");
        double[][] found = {ran.column("Rt"), ran.column("Rt_lower"), ran.column("Rt_upper")};
        double[] sums = new double[4];
        for (int row = 0; row < days.length; row++) {
            double miss = Math.max(0, Math.max(found[1][row] - real[row], real[row] - found[2][row]));
            double score = found[2][row] - found[1][row] + 40 * miss;
            if (days[row] == 150) sums[3] += score / 5;
            if (days[row] < 40 || days[row] > 130) continue;
            sums[0] += Math.abs(found[0][row] - real[row]) / (5 * 91);
            sums[1] += (miss == 0 ? 1.0 : 0) / (5 * 91);
            sums[2] += score / (5 * 91);
        }
        System.out.println(parts[0] + ": " + Arrays.toString(sums));
        return sums;
    }

    @Test
    @EnabledIfSystemProperty(named = "episcope.study", matches = ".*")
    void itScoresBetterThanNowcastOnALockdown() throws IOException {
        double[] own = scores("rt --set generation=8 --set generation_sd=5.66 --set lag=12");
        double[] older = scores("nowcast --set N=2e6");
        assertThat(own[1]).isGreaterThanOrEqualTo(0.9);
        for (int k : new int[] {0, 2, 3}) assertThat(own[k]).isLessThan(older[k]);
    }
}
