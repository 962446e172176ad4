package org.episcope.estimation.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Small tables, each of a kind that is easy to misread, and the options that read them. */
class TablesTest {
    private static final Path CASES = Ran.ROOT.resolve("estimation/src/test/resources/tables");

    @TempDir
    Path folder;

    private static Ran estimate(String model, String arguments) {
        String[] parts = (arguments + " ").split(" ", 2);
        return Ran.command("estimate", model, CASES.resolve(parts[0]), parts[1]);
    }

    private static double sum(Ran ran, String column) {
        return Arrays.stream(ran.column(column)).filter(Double::isFinite).sum();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            total-dip.csv --cumulative cases            | 30 | 600  | 2024-01-01 | 2024-01-30
            comment-quote.csv                           | 6  | 1111 | 2023-01-07 | 2023-02-11
            yy.csv --time-as dd/MM/yy                   | 6  | 1111 | 1999-12-11 | 2000-01-15
            1904-formula.xlsx                           | 6  | 1111 | 2023-01-07 | 2023-02-11
            merged.xlsx --where region=North            | 6  | 1111 | 2023-01-07 | 2023-02-11
            isodates.xlsx                               | 6  | 1111 | 2023-01-07 | 2023-02-11
            nostyles.xlsx                               | 6  | 1111 | 7          | 42
            same-layout-sheets.xlsx --sheet West        | 5  | 2504 | 2024-01-01 | 2024-01-05
            same-layout-sheets.xlsx --sheet West --sheet East --by sheet | 10 | 2558 | 2024-01-01 | 2024-01-05
            two-sheets.xlsx --column cases=n --time yr,wk --time-as iso-week --where Region=East | 5 | 65 | 2024-01-07 | 2024-02-04
            season-and-week.csv                         | 10 | 120  | 2016-10-08 | 2017-11-04
            blank-is-zero.csv --missing-is-zero cases   | 52 | 3    | 2023-01-08 | 2023-12-31
            sjis.csv --column cases=東京都               | 5  | 115  | 2024-01-01 | 2024-01-29
            pivot-unnamed.csv --column cases=Beta       | 12 | 2203 | 2024-01-07 | 2024-03-24
            pivot-unnamed.csv --where label=Beta        | 12 | 2203 | 2024-01-07 | 2024-03-24
            zipped.zip                                  | 6  | 4200 | 2024-01-05 | 2024-02-09
            """)
    void isRead(String arguments, int rows, double sum, String first, String last) {
        Ran ran = estimate("seir", arguments).ok();
        assertThat(ran.cells("time")).hasSize(rows).startsWith(first).endsWith(last);
        assertThat(sum(ran, "cases")).isEqualTo(sum);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            total-one-correction.csv             | 0 | add --cumulative cases
            rolling-week.csv --period week       | 0 | rolling sum: counted back from the last, 6 that do not overlap are used, and 34
            same-layout-sheets.xlsx              | 0 | only sheet `East` is read, but there is a table like it in `West`
            blank-is-zero.csv                    | 0 | add --missing-is-zero cases
            group-spelling.csv --by region       | 0 | `North`, `NORTH` in `region` differ only in letter case
            uncached.xlsx                        | 1 | uncached.xlsx:5: column `cases`: this is a formula with no stored value
            seasons-early.csv                    | 1 | holds seasons
            seasons-early.csv --time season      | 1 | are seasons
            sjis.csv                             | 1 | read as Shift-JIS; if names look garbled, give its --encoding
            line-list.csv --time onset           | 1 | add --line-list
            sheet.ods                            | 1 | OpenDocument file (ODS)
            records.json                         | 1 | this is JSON
            """)
    void saysWhatItFound(String arguments, int status, String message) {
        Ran ran = estimate("seir", arguments);
        assertThat(ran.err()).contains(message);
        assertThat(ran.status()).isEqualTo(status);
    }

    @ParameterizedTest
    @CsvSource({
        "weekly-in-daily.csv --period week,empty-row-ref.csv",
        "weekly-in-daily.csv,empty-row-ref.csv",
        "empty-row-off-grid.csv,empty-row-ref.csv",
        "rolling-week.csv --period week,rolling-week-ref.csv"
    })
    void aCountCoversItsPeriod(String arguments, String plain) {
        assertThat(estimate("seir", arguments).ok().rows())
                .containsAll(estimate("seir", plain).ok().rows());
    }

    @ParameterizedTest
    @ValueSource(strings = {"comment-as-header.txt", "row-names.txt"})
    void rowsMayHaveNames(String file) {
        Ran ran = estimate("school-flu", file + " --column inBed=sick").ok();
        assertThat(ran.rows()).hasSize(7);
        assertThat(sum(ran, "inBed")).isEqualTo(836);
    }

    @Test
    void aLongTableFeedsAnArray() {
        for (String option : List.of("", " --index age=age")) {
            Ran ran = estimate("age-seir", "long-by-age.csv" + option).ok();
            for (String age : List.of("child", "adult", "senior"))
                assertThat(ran.column("cases[" + age + "]")).containsExactly(20, 25, 30, 35, 40);
        }
    }

    @Test
    void aLineListIsCounted() {
        assertThat(estimate("seir", "line-list.csv --time onset --line-list")
                        .ok()
                        .column("cases"))
                .containsExactly(1, 0, 2, 3, 2, 1, 0, 1);
        assertThat(estimate("seir", "line-list.csv --line-list --by ward").ok().column("cases"))
                .containsExactly(1, 0, 1, 1, 1, 1, 0, 0, 0, 0, 1, 2, 1, 0, 0, 1);
    }

    @Test
    void aMatrixIsTakenByItsLabels() throws IOException {
        Path model = Files.writeString(folder.resolve("m.epi"), """
                model M
                index a = old, young, adult
                parameter c[a, a] = 1
                state X = 1
                flow X -> at X
                derived one = c[old, adult]
                derived other = c[young, adult]
                """);
        String table = "--table c=" + CASES.resolve("contacts.csv");
        Ran ran = Ran.command("simulate", model, "--until 0", table).ok();
        assertThat(ran.rows()).containsExactly("0,1,3,4");
        assertThat(Ran.command("simulate", model, "--until 0 --set c[old,adult]=7", table)
                        .ok()
                        .rows())
                .containsExactly("0,1,7,4");
        assertThat(Ran.command("simulate age-seir --until 1", table.replace("c=", "contact="))
                        .err())
                .contains("contacts.csv", "the labels are `child`, `adult`, `senior`");
    }

    /** Each is a header, and the rows that arrive in each of three runs. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            seir     | --line-list              | date,place       | 2020-12-30,a 2020-12-30,b 2020-12-31,a | 2021-01-02,a 2021-01-02,a 2021-01-03,b | 2021-01-04,b 2021-01-05,a
            seir     | --missing-is-zero cases --period 1 | t,place,cases | 1,a,3 2,b,1 3,a,2                  | 5,a,4 6,b,2                            | 7,b,1 9,a,1
            seir     | --as-of issue            | t,place,issue,cases | 1,a,2,3 2,a,2,4                     | 2,a,3,9 3,a,3,8                        | 1,a,4,5 4,a,4,12
            seir     | --period 3 --first 2     | t,place,cases    | 1,a,9 2,a,9 3,a,12 4,a,13              | 5,a,15 6,a,17                          | 7,a,20
            age-seir | --index age=interval         | t,place,interval,cases | 1,a,child,1 1,a,adult,2 2,a,senior,3 2,a,child,2 | 3,a,child,4 3,a,adult,1     | 4,a,senior,2
            """)
    void optionsWorkWithSeriesAndAStoredRun(
            String model, String options, String header, String first, String second, String third) {
        String all = header + "\n";
        int runs = 0;
        for (String arrived : List.of(first, second, third)) {
            String rows = arrived.replace(' ', '\n') + "\n";
            all += rows;
            // Only a run without --state allows for the reporting delay, so revisions are compared with a new stored
            // run.
            String plain =
                    options.startsWith("--as-of") ? options + " --state " + folder.resolve("fresh" + runs) : options;
            List<String> whole = Ran.piped(all, "estimate", model, "- --by place", plain)
                    .ok()
                    .rows();
            assertThat(Ran.piped(all, "estimate", model, "- --by place", options, "--state", folder.resolve("all"))
                            .ok()
                            .rows())
                    .isNotEmpty()
                    .isSubsetOf(whole)
                    .endsWith(whole.get(whole.size() - 1))
                    .isEqualTo(Ran.piped(
                                    header + "\n" + rows,
                                    "estimate",
                                    model,
                                    "- --by place",
                                    options,
                                    "--state",
                                    folder.resolve("new"))
                            .ok()
                            .rows())
                    .hasSizeLessThanOrEqualTo(whole.size() - runs++);
        }
    }
}
