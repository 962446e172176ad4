package org.episcope.estimation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.episcope.runtime.Description;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Rows that are added up, joined or replicated, cells that are censored, and Parquet. */
class RepeatsTest {
    private static final Description TWO = Tables.description("", "day", "cases virus", "mobility");

    @TempDir
    Path folder;

    private static List<String> ends(Series series, int output) {
        return series.prepared.steps().stream()
                .map(step -> step.censored().containsKey(output)
                        ? step.censored().get(output).toString()
                        : "" + step.values()[output])
                .toList();
    }

    @Test
    void aStratumThatIsAbsentOrEmptyIsNamed() {
        Series series = Tables.read(
                        "day,sex,cases / 1,F,3 / 1,M,4 / 2,F,5 / 3,F,NA / 3,M,2 / 4,F,<5 / 4,M,10", DataReader::sum)
                .series(0);
        assertThat(ends(series, 0)).containsExactly("7.0", "5.0", "2 or more", "10 to 14");
        assertThat(series.warnings())
                .anyMatch(warning -> warning.contains("`M` at 2"))
                .anyMatch(warning -> warning.contains("no value on line 5"));
    }

    @Test
    void aNationAmongItsRegionsIsNotCountedAgain() {
        DataSet data = Tables.read(
                "day,area,tests,cases / 1,N,9,3 / 1,S,17,4 / 1,Land,26,7 / 2,N,20,5 / 2,S,31,6 / 2,Land,51,11",
                DataReader::sum);
        assertThat(Tables.steps(data.series(0))).isEqualTo("1=7 2=11");
        assertThat(data.warnings()).anyMatch(warning -> warning.contains("`Land` in `area`"));
        assertThat(data.summary()).contains("`cases` sums to 18");
    }

    @Test
    void eachStratumKeepsItsOwnLatestPublication() {
        assertThat(Tables.steps(
                        "day,sex,issue,cases / 1,F,1,3 / 1,M,1,4 / 1,F,2,6 / 2,F,2,1 / 2,M,2,1",
                        reader -> reader.sum().asOf("issue")))
                .isEqualTo("1=10 2=2");
    }

    @Test
    void aPlaceWhoseNameBeginsLikeATotalIsAddedAndATotalIsNot() {
        String day = " / #,Soma,2 / #,All Saints,3 / #,Leeds,20 / #,York,8";
        for (String total : List.of("", " / #,All districts,33"))
            assertThat(Tables.steps(
                            "day,place,cases" + (day + total).replace('#', '1') + (day + total).replace('#', '2'),
                            DataReader::sum))
                    .isEqualTo("1=33 2=33");
    }

    @Test
    void replicatesAreEachUsedUnlessAColumnTellsThemApart() {
        Series series = Tables.read(TWO, "day,cases,virus / 1,5,10 / 1,,12 / 2,6,<8", reader -> reader)
                .series(0);
        assertThat(ends(series, 1)).containsExactly("10.0", "12.0", "under 8");
        assertThat(Tables.steps(series)).isEqualTo("(1=+) 1=5 2=6");
        String sites = "day,site,cases,virus / 1,A,5,10 / 1,B,,12 / 2,A,6,9";
        assertThatThrownBy(() -> Tables.read(TWO, sites, reader -> reader).series(0))
                .hasMessageContaining("--replicates");
        assertThatThrownBy(() -> Tables.read(TWO, sites, DataReader::sum).series(0))
                .hasMessageContaining("--sum adds counts only");
        assertThat(ends(Tables.read(TWO, sites, DataReader::replicates).series(0), 1))
                .containsExactly("10.0", "12.0", "9.0");
    }

    @Test
    void aLimitCensorsZerosAndNonDetects() {
        String table = "day,cases,virus / 1,0,ND / 2,>100,0 / 3,1-4,<LOD / 4,≤20,25";
        assertThatThrownBy(() -> Tables.read(TWO, table, reader -> reader).series(0))
                .hasMessageContaining("--limit");
        Series series =
                Tables.read(TWO, table, reader -> reader.limit("virus", 20)).series(0);
        assertThat(ends(series, 0)).containsExactly("0.0", "101 or more", "1 to 4", "0 to 20");
        assertThat(ends(series, 1)).containsExactly("under 20", "under 20", "under 20", "25.0");
    }

    @Test
    void eachJoinedFileHasItsOwnTimesAndEncoding() throws IOException {
        Path sewer = Files.write(
                folder.resolve("sewer.csv"),
                "код;when;virus\n1;04/03/2024;10\n1;08/03/2024;20\n2;04/03/2024;30\n"
                        .getBytes(Charset.forName("Windows-1251")));
        Path people = Files.writeString(folder.resolve("people.csv"), "код,name,people\n1,North,500\n2,South,900\n");
        DataSet data = Tables.read(
                TWO, "week,код,cases / 2024-W09,01,5 / 2024-W10,01,6 / 2024-W09,02,7 / 2024-W10,02,8", reader -> {
                    reader.optionsOf(sewer).encoding("Windows-1251").timeAs("day-first");
                    return reader.join(sewer).join(people).by("код").column("N", "people");
                });
        assertThat(Tables.steps(data.series(0))).isEqualTo("2024-03-03=5 2024-03-04=+ 2024-03-08=+ 2024-03-10=6");
        assertThat(ends(data.series(0), 1)).containsExactly("NaN", "10.0", "20.0", "NaN");
        assertThat(data.series(1).parameters()).isEqualTo(Map.of("N", 900.0));
    }

    @Test
    void labelsOfTheTableMayShareOneOfTheModel() {
        Series series = Tables.read(
                        Tables.description("", "day", "cases[child]", "mobility"),
                        "day,age,cases / 1,0-4,2 / 1,5-14,3 / 1,15+,9 / 2,0-4,1 / 2,5-14,1 / 2,15+,9",
                        reader -> reader.sum().label("child", "0-4").label("child", "5-14"))
                .series(0);
        assertThat(Tables.steps(series)).isEqualTo("1=5 2=2");
    }

    @Test
    void anOptionThatAnotherOverridesIsRefused() {
        for (UnaryOperator<DataReader> options : List.<UnaryOperator<DataReader>>of(
                DataReader::increments,
                DataReader::lineList,
                reader -> reader.eachColumn().column("cases", "deaths"),
                reader -> reader.select("cases", "sex", "X")))
            assertThatThrownBy(() -> Tables.read("day,sex,deaths,cases / 1,F,1,3 / 2,F,1,4", options)
                            .warnings())
                    .hasMessageContaining("--");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "10,20,0,0,50,60|1=10 2=10 3=+ 4=+ 5=30 6=10",
                "200,300,200,230,260,290,320|1=200 2=100 3= 4=30 5=30 6=30 7=30"
            })
    void aTotalThatLeapsBackWasASlipAndOneThatClimbsBackWasCorrected(String totals, String expected) {
        StringBuilder table = new StringBuilder("day,cases");
        int day = 0;
        for (String total : totals.split(",", -1)) table.append(" / " + ++day + "," + total);
        assertThat(Tables.steps(table.toString(), reader -> reader.cumulative("cases")))
                .isEqualTo(expected);
    }

    @Test
    void onlyAnEmptyCellIsZeroAndAnEmptyWeek53IsPassedOver() {
        assertThat(Tables.steps("day,cases / 1,2 / 2, / 3,* / 4,1", reader -> reader.missingIsZero("cases")))
                .isEqualTo("1=2 2=0 3= 4=1");
        assertThat(Tables.steps(
                        "year,week,cases / 2022,52,5 / 2022,53,NA / 2023,1,6", reader -> reader.timeAs("iso-week")))
                .isEqualTo("2023-01-01=5 2023-01-08=6");
    }

    @Test
    void aZipWhoseChecksumIsWrongIsRefused() throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(out)) {
            zip.setLevel(Deflater.NO_COMPRESSION);
            zip.putNextEntry(new ZipEntry("t.csv"));
            zip.write("day,cases\n1,420\n2,9\n".getBytes(StandardCharsets.UTF_8));
        }
        byte[] changed =
                out.toString(StandardCharsets.ISO_8859_1).replace("420", "720").getBytes(StandardCharsets.ISO_8859_1);
        assertThatThrownBy(() -> Tables.read(changed, reader -> reader)).hasMessageContaining("damaged");
    }

    private static byte[] parquet(String name) throws IOException {
        try (InputStream in = RepeatsTest.class.getResourceAsStream("/parquet/" + name + ".parquet")) {
            return in.readAllBytes();
        }
    }

    /** Arrow wrote these files, each with other types of date and number. A changed byte must not change the series. */
    @ParameterizedTest
    @ValueSource(strings = {"snappy", "gzip", "zstd", "lz4"})
    void parquetIsReadOrRefusedAsDamaged(String codec) throws IOException {
        byte[] file = parquet(codec);
        String expected = "2024-03-04=12 2024-03-11= 2024-03-18=1234";
        assertThat(Tables.steps(Tables.read(
                                file,
                                reader -> reader.where("place", "São, \"x\"").period("week"))
                        .series(0)))
                .isEqualTo(expected);
        assertThatThrownBy(() -> Tables.read(Arrays.copyOf(file, file.length - 9), reader -> reader))
                .hasMessageContaining("damaged");
        int refused = 0;
        for (int at = 5; at < 300; at += 7) {
            byte[] damaged = file.clone();
            damaged[at] ^= 0x55;
            try {
                assertThat(Tables.steps(Tables.read(damaged, reader -> reader.period("week"))
                                .series(0)))
                        .isEqualTo(expected);
            } catch (DataException clear) {
                refused++;
            }
        }
        assertThat(refused).isPositive();
    }

    @Test
    void anUnknownCodecIsNamed() {
        assertThatThrownBy(() -> Tables.read(parquet("brotli"), reader -> reader))
                .hasMessageContaining("BROTLI");
    }
}
