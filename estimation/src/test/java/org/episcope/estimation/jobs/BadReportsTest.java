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
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reports as they come in practice, and the warnings that name what is wrong with a run. */
class BadReportsTest {
    private static final Path CASES = Ran.ROOT.resolve("estimation/src/test/resources/reports");
    private static final Path HOLIDAY = CASES.resolve("holiday.epi");

    @TempDir
    Path folder;

    private static double last(Ran ran, String column) {
        double[] values = ran.column(column);
        return values[values.length - 1];
    }

    @ParameterizedTest
    @ValueSource(strings = {"holiday-last.csv", "holiday-dump.csv"})
    void aBadLastRowIsNamedAndAddsNoColumn(String file) throws IOException {
        Ran clean = Ran.command("estimate", HOLIDAY, CASES.resolve("holiday-clean.csv"))
                .ok();
        Ran ran = Ran.command("estimate", HOLIDAY, CASES.resolve(file), "--report", folder.resolve("r.html"))
                .ok();
        assertThat(clean.err()).doesNotContain("warning");
        assertThat(last(ran, "I")).isCloseTo(36_245, withinPercentage(5));
        assertThat(ran.err()).contains("`cases` is suspect in 1 row: time 50");
        assertThat(ran.out().lines().findFirst()).isEqualTo(clean.out().lines().findFirst());
        assertThat(Files.readString(folder.resolve("r.html")))
                .containsPattern("\"suspects\":..49..,.*\"badReports\":..(1|0.[5-9])");
    }

    @Test
    void lastRowsThatAreStillComingInAreCalledIncomplete() {
        assertThat(Ran.command("estimate", HOLIDAY, CASES.resolve("holiday-trunc.csv"))
                        .ok()
                        .err())
                .contains("may be incomplete");
    }

    @Test
    void theSmootherPassesOverADayThatWasReportedLate() {
        Ran ran = Ran.command("estimate", HOLIDAY, CASES.resolve("holiday-mid.csv"), "--smooth")
                .ok();
        assertThat(ran.column("I")[42]).isCloseTo(24_781, withinPercentage(5));
    }

    @Test
    void aSuddenFallIsPutDownToTheShareThatIsTracked() {
        Ran ran = Ran.command("estimate", CASES.resolve("frac.epi"), CASES.resolve("frac-rho.csv"), "--observer Rho")
                .ok();
        assertThat(ran.column("I")[ran.cells("time").indexOf("36")]).isCloseTo(6_903, withinPercentage(10));
    }

    @Test
    void aVariantThatIsAbsentStaysSo() {
        Ran ran = Ran.command("estimate", CASES.resolve("variant.epi"), CASES.resolve("variant.csv"), "--forecast 8")
                .ok();
        assertThat(ran.column("B")).containsOnly(0);
        assertThat(last(ran, "cases_predicted")).isCloseTo(2_880, withinPercentage(10));
        assertThat(last(ran, "cases_predicted_upper")).isLessThanOrEqualTo(1e6);
    }

    @Test
    void aFitNamesTheDefaultDoubtThatSpoilsIt() throws IOException {
        Path model = CASES.resolve("newcomer.epi");
        String options = "--start 0 --unknown beta,gamma";
        assertThat(Ran.command("fit", model, Ran.SCHOOL, options).ok().err()).contains("the default `sd` of `S`");
        Path mended = Files.writeString(
                folder.resolve("m.epi"), Files.readString(model).replace("762", "762 sd 0"));
        Ran ran = Ran.command("fit", mended, Ran.SCHOOL, options).ok();
        assertThat(ran.err()).doesNotContain("warning");
        assertThat(ran.column("estimate")).containsExactly(new double[] {1.82, 0.54}, within(0.02));
    }

    @Test
    void eachCauseIsNamedInPlaceOfAPoorFit() {
        assertThat(Ran.command("estimate seir", CASES.resolve("too-many-cases.csv"), "--set N=5000")
                        .err())
                .contains("The model's population is too small for these cases")
                .doesNotContain("smaller `sd`");
        assertThat(Ran.command("estimate seir", CASES.resolve("smooth-series.csv"))
                        .err())
                .contains("looks smoothed")
                .doesNotContain("Distrust");
        assertThat(Ran.piped("time,cases\n1,0.001\n2,0.002\n3,0.004\n4,0.007\n", "estimate seir -")
                        .err())
                .contains("looks like fractions");
    }

    @Test
    void aMovingAverageOfNoisyCountsIsRecognised() {
        double[] raw =
                Ran.command("simulate", HOLIDAY, "--until 90 --seed 1").ok().column("cases");
        String table = IntStream.range(8, raw.length)
                .mapToObj(day -> day + ","
                        + Math.round(
                                Arrays.stream(raw, day - 6, day + 1).average().orElseThrow()) + "\n")
                .collect(Collectors.joining("", "time,cases\n", ""));
        assertThat(Ran.piped(table, "estimate", HOLIDAY, "-").err()).contains("looks smoothed");
    }

    @ParameterizedTest
    @ValueSource(strings = {"seir", "sir", "sirs", "seir-hospital", "age-seir"})
    void noCauseIsNamedOnAModelsOwnSimulations(String model) {
        for (int seed = 1; seed <= 10; seed++) {
            String table = Ran.command("simulate", model, "--until 140 --every", seed % 2 == 0 ? 1 : 7, "--seed", seed)
                    .ok()
                    .out();
            assertThat(Ran.piped(table, "estimate", model, "-").ok().err())
                    .doesNotContain(
                            "more people", "compartments grow to", "fractions", "smoothed", "incomplete", "unused-sd");
        }
    }
}
