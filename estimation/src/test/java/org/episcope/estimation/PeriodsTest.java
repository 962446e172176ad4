package org.episcope.estimation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.LocalDate;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.episcope.estimation.series.PreparedSeries;
import org.episcope.estimation.series.Step;
import org.episcope.runtime.Description;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What each count covers. A plus marks a step past which its period goes on. */
class PeriodsTest {
    @ParameterizedTest
    @CsvSource(delimiterString = " => ", textBlock = """
            7,1 / 9, / 14,2 / 21,3 => '' => 7=1 9=+ 14=2 21=3
            7,1 / 14,2 / 17, / 28,3 / 35,4 => '' => 7=1 14=2 17=+ (21=) 28=3 35=4
            1,9 / 2,9 / 3,9 / 4,9 / 5,9 => 2 => 1=9 2=+ 3=9 4=+ 5=9
            1,9 / 2,9 / 5,9 / 6,9 / 7,9 / 10,9 => 4 => 1=+ 2=9 5=+ 6=9 7=+ 10=9
            1,9 / 2,9 / 3,9 / 7,9 / 8,9 / 9,9 => 5 => 1=+ 2=+ 3=9 (4=) 7=+ 8=+ 9=9
            7,1 / 13,2 / 21,3 / 28,4 => 7 => 7=1 13=2 21=3 28=4
            1,4 / 1, / 2,5 => '' => 1=4 2=5
            """)
    void covers(String rows, String period, String steps) {
        assertThat(Tables.steps("day,cases / " + rows, options -> options.period(period)))
                .isEqualTo(steps);
    }

    @Test
    void rowsOfAnInputDoNotCutACount() {
        Series series = Tables.read("day,cases,mobility / 1,,1 / 2,6,2 / 3,,9 / 4,8,4", options -> options)
                .series(0);
        assertThat(Tables.steps(series)).isEqualTo("1=+ 2=6 3=+ 4=8");
        assertThat(series.prepared.start()).isZero();
        assertThat(series.prepared.timetables().get("mobility").values()).containsExactly(1, 2, 9, 4);
    }

    @Test
    void eachOutputHasItsOwnPeriod() {
        DataSet data = Tables.read(
                Tables.description("", "day", "cases level", "mobility"),
                "day,cases,level / 1,,5 / 2,,5 / 3,9,5 / 4,,5 / 5,,5 / 6,8,5 / 7,,5 / 8,,5 / 9,,5 / 10,,5 / 11,,5 / 12,7,5 / 15,6,5",
                options -> options);
        assertThat(Tables.steps(data.series(0)))
                .isEqualTo("1=+ 2=+ 3=9 4=+ 5=+ 6=8 7=+ 8=+ 9= 10=+ 11=+ 12=7 (13=+) (14=+) 15=6");
        assertThat(data.summary()).contains("period 3 days for `cases` and 1 day for `level`");
    }

    @Test
    void aDipThatIsUndoneIsCountedOnce() {
        assertThat(Tables.steps(
                        "day,cases / 1,40 / 2,60 / 3,8 / 4,100 / 5,120", options -> options.cumulative("cases")))
                .isEqualTo("1=40 2=20 3=+ 4=40 5=20");
    }

    @Test
    void anOutbreakThatHasPeakedIsNoRunningTotal() {
        String rows = IntStream.rangeClosed(1, 60)
                .mapToObj(day -> " / " + day + "," + (4000 - (day - 56) * (day - 56)))
                .collect(Collectors.joining());
        assertThat(Tables.read("day,cases" + rows, options -> options).series(0).warnings())
                .isEmpty();
    }

    @Test
    void aTotalIsDifferencedBeforeItIsCut() {
        Series series = Tables.read(
                        "day,cases / 1,10 / 2,30 / 3,45 / 4,50 / 5,70",
                        options -> options.cumulative("cases").first("3").last("4"))
                .series(0);
        assertThat(Tables.steps(series)).isEqualTo("3=15 4=5");
        assertThat(series.prepared.start()).isEqualTo(2);
    }

    @Test
    void absentRowsMayBeZeros() {
        DataSet data = Tables.read(
                "day,place,cases / 1,a,2 / 2,b, / 5,a,1 / 3,b,4",
                options -> options.by("place").missingIsZero("cases"));
        assertThat(Tables.steps(data.series(0))).isEqualTo("1=2 2=0 3=0 4=0 5=1");
        assertThat(Tables.steps(data.series(1))).isEqualTo("1=0 2=0 3=4 4=0 5=0");
    }

    @Test
    void aLineListIsSummedOverItsPeriod() {
        String cases = "id,onset / 1,2024-01-31 10:00 / 2,2024-01-31 11:00 / 3, / 4,2024-02-14 / 5,2024-02-08";
        assertThat(Tables.steps(cases, options -> options.lineList().period("week")))
                .isEqualTo("2024-01-31=2 2024-02-07=0 2024-02-14=2");
        assertThat(Tables.steps(cases, options -> options.lineList().period("month")))
                .isEqualTo("2024-01-31=2 2024-02-29=2");
        assertThat(Tables.read(cases, DataReader::lineList).summary()).contains("4 cases", "1 undated case");
        assertThat(Tables.steps("onset / 2024-01-01 / 2024-01-03 / 2024-01-03", DataReader::lineList))
                .isEqualTo("2024-01-01=1 2024-01-02=0 2024-01-03=2");
    }

    @Test
    void aTableIsKnownAsItWasAtEachPublication() {
        String text =
                "day,place,as_of,cases / 2,a,2024-01-10,7 / 1,a,2024-01-03,3 / 2,a,2024-01-03,4 / 3,a,2024-01-10,8 / 1,a,2024-01-10, / 3,b,2024-01-10,1";
        DataSet data = Tables.read(text, options -> options.by("place").asOf("as_of"));
        assertThat(data.publications()).containsExactly("2024-01-03", "2024-01-10");
        assertThat(Tables.steps(data.series(0))).isEqualTo("1=3 2=7 3=8");
        assertThat(Tables.steps(data.asOf(0).series(0))).isEqualTo("1=3 2=4");
        assertThatThrownBy(() -> data.asOf(0).series(1)).hasMessageContaining("had no row as of 2024-01-03");
        assertThatThrownBy(
                        () -> Tables.steps(text, options -> options.by("place").time("day")))
                .hasMessageContaining("add --as-of as_of");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", textBlock = """
            2020/21,52 / 2020/21,53 / 2020/21,1 => 2020-12-27 2021-01-03 2021-01-10
            2003-04,1 / 2003-04,2 => 2004-01-04 2004-01-11
            2018/2019,38 / 2018/2019,39 / 2019/2020,40 => 2019-09-22 2019-09-29 2019-10-06
            2018-19,35 / 2018-19,36 => 2018-09-02 2018-09-09
            2018-19,19 / 2018-19,20 => 2019-05-12 2019-05-19
            """)
    void aSeasonAndAWeekGiveADate(String rows, String dates) {
        assertThat(Tables.steps(
                                "season,week,cases / " + rows.replace(" / ", ",1 / ") + ",1",
                                options -> options.timeAs("iso-week"))
                        .replace("=1", ""))
                .isEqualTo(dates);
    }

    /** One case arrives each day, so a count is right if it equals the time for which the observer has counted. */
    @Property(seed = "14", tries = 1_000)
    void aRollingSumWithAnyRowsLostCoversWhatItCounts(@ForAll long seed) {
        Random random = new Random(seed);
        int period = 3 + random.nextInt(12);
        StringBuilder text = new StringBuilder("day,cases,mobility / 1,%1$d,1 / 2,%1$d,".formatted(period));
        for (int day = 3; day < 60; day++) {
            if (random.nextInt(3) > 0)
                text.append(" / %d,%s,%s"
                        .formatted(day, random.nextInt(3) > 0 ? period : "", random.nextBoolean() ? day : ""));
        }
        PreparedSeries series = Tables.read(text.toString(), options -> options.period("" + period))
                .series(0)
                .prepared;
        double since = series.start();
        for (Step step : series.steps()) {
            if (!Double.isNaN(step.values()[0]))
                assertThat(step.time() - since).as("%s", text).isEqualTo(period);
            if (step.open().isEmpty()) since = step.time();
        }
    }

    @Property(seed = "15", tries = 5_000)
    void anyRowsUnderAnyOptionsGiveStepsInOrderOrAMessage(@ForAll long seed) {
        Random random = new Random(seed);
        List<IntFunction<String>> forms = List.of(
                k -> "" + k,
                k -> "" + k / 10.0,
                k -> LocalDate.of(2020, 12, 20).plusDays(k).toString(),
                k -> LocalDate.of(2020, 1, 31).plusMonths(k).toString(),
                k -> "2020-W" + (10 + k),
                k -> "" + (1950 + k / 52.18),
                k -> LocalDate.of(2020, 1, 1).atStartOfDay().plusHours(7L * k).toString());
        IntFunction<String> time = forms.get(random.nextInt(forms.size()));
        StringBuilder text = new StringBuilder("time,issue,cases,level,mobility");
        for (int k = 0, left = 1 + random.nextInt(9); left > 0; left--, k += 1 + random.nextInt(4)) {
            text.append(" / ").append(time.apply(k)).append(',').append(k % 3);
            for (int c = 0; c < 3; c++) text.append(',').append(random.nextInt(3) == 0 ? "" : random.nextInt(20) - 1);
        }
        List<UnaryOperator<DataReader>> choices = List.of(
                DataReader::lineList,
                DataReader::timeStartsPeriod,
                options -> options.asOf("issue"),
                options -> options.cumulative("cases"),
                options -> options.sincePrevious("cases"),
                options -> options.missingIsZero("cases"),
                options -> options.period("week"),
                options -> options.period("month"),
                options -> options.period("cases", "3"),
                options -> options.first(time.apply(3)),
                options -> options.last(time.apply(9)),
                options -> options.start("-30"));
        List<Integer> chosen =
                random.ints(random.nextInt(4), 0, choices.size()).boxed().toList();
        try {
            PreparedSeries series = Tables.read(
                            Tables.description("", "day", seed % 2 == 0 ? "cases" : "cases level", "mobility"),
                            text.toString(),
                            options -> {
                                chosen.forEach(k ->
                                        Objects.requireNonNull(choices.get(k).apply(options)));
                                return options;
                            })
                    .series(0)
                    .prepared;
            List<Step> steps = series.steps();
            assertThat(DoubleStream.concat(
                                    DoubleStream.of(series.start()),
                                    steps.stream().mapToDouble(Step::time))
                            .toArray())
                    .as("%s %s", chosen, text)
                    .isSorted()
                    .doesNotContain(Double.NaN);
            assertThat(steps.get(steps.size() - 1).isRow())
                    .as("%s %s", chosen, text)
                    .isTrue();
            assertThat(steps)
                    .as("%s %s", chosen, text)
                    .noneMatch(step ->
                            !Double.isNaN(step.values()[0]) && !step.open().isEmpty());
        } catch (DataException | IllegalArgumentException refusal) {
            assertThat(refusal).as("%s %s", chosen, text).hasMessageMatching("(f\\.csv|--).*");
        } catch (RuntimeException fault) {
            throw new AssertionError(chosen + " " + text, fault);
        }
    }

    @Test
    void aReportWithoutItsNumberOfTestsIsNamed() {
        Description survey = Tables.description("", "day", "positive", "tested");
        Function<String, List<String>> warnings =
                rows -> Tables.read(survey, "day,positive,tested / " + rows, options -> options)
                        .series(0)
                        .warnings();

        assertThat(warnings.apply("1,3,40 / 2,9, / 3,2,35"))
                .singleElement()
                .asString()
                .startsWith("`tested` is blank beside `positive` on line 3 of f.csv");
        assertThat(warnings.apply("1,3,40 / 2,, / 3,2,35 / 4,1,30")).noneMatch(warning -> warning.contains("beside"));
        assertThat(warnings.apply("1,3,0.8 / 2,9, / 3,2,0.7")).isEmpty();
    }
}
