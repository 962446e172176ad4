package org.episcope.estimation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.nio.charset.Charset;
import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.episcope.estimation.series.Step;
import org.episcope.estimation.text.Decimals;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A file as people save it gives what the clean one gives, or a message that names the cause. */
class FormsTest {
    private static final String CLEAN = "1=5 2=1200 3=0.5";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "day,cases / 1,5 / 2,1200 / 3,0.5",
                "day;cases / 1;5 / 2;1.200 / 3;0,5",
                "day\tcases / 1\t5 / 2\t1,200 / 3\t.5",
                "day|cases / 1|5 / 2|1 200 / 3|5e-1",
                "day,cases / 1,5 / 2,\"1,200\" / 3,0.5",
                "day,cases / 1,5 / 2,1'200 / 3,\"0,5\"",
                "#  day   cases /   1  5 /  2\t1200  / 3 0.5 # low",
                "# made by hand / # day,cases / 1,5 / # a remark, with a comma / 2,1200 / 3,0.5",
                "sep=; / Day ; CASES  / 3;0,5 / 1;5 / 2;1200",
                "Reported cases by day,, / Year,2024, / ,, / day,cases,note / days,people, / 1,5,\"a, b\" / ,, / 2,1200, / 3,0.5, / Total,1205.5, / Source: the ministry,,",
                "\"day\" \"cases\" / \"1\" 1 5 / \"2\" 2 1200 / \"3\" 3 0.5",
                "\"day\",\"cases\" / \"1\",1,5 / \"2\",2,1200 / \"3\",3,0.5",
                "\"\",\"day\",\"cases\" / \"1\",1,5 / \"2\",2,1200 / \"3\",3,0.5",
                "day,cases, / 1,5, / 2,1200, / day,cases, / 3,0.5, / ,1205.5,",
                "place,1,2,3 / here,5,1200,0.5",
                "x,cases / 1,5 / 2,1200 / 3,0.5"
            })
    void layouts(String text) {
        assertThat(Tables.steps(text)).isEqualTo(CLEAN);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE", "x-UTF-16LE-BOM", "windows-1252"})
    void encodingsAndLineEnds(String charset) {
        for (String end : List.of("\n", "\r\n", "\r")) {
            String text = (charset.equals("UTF-8") ? "\ufeff" : "")
                    + String.join(end, "dia,notificações", "1,5", "2,1200", "3,0.5");
            assertThat(Tables.steps(Tables.read(
                                    text.getBytes(Charset.forName(charset)),
                                    options -> options.column("cases", "Notificações"))
                            .series(0)))
                    .isEqualTo(CLEAN);
        }
    }

    @Test
    void aWorkbookWithACoverSheetAndRealDates() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (Workbook book = new Workbook(bytes, "test", "1.0")) {
            book.newWorksheet("About").value(0, 0, "Weekly cases");
            Worksheet sheet = book.newWorksheet("Data");
            sheet.value(1, 1, "Date");
            sheet.value(1, 2, "Cases");
            for (int row = 0; row < 3; row++) {
                sheet.value(2 + row, 1, LocalDate.of(2020, 2, 1 + row));
                sheet.style(2 + row, 1).format("dd/mm/yyyy").set();
                if (row != 1) sheet.value(2 + row, 2, row == 0 ? 5 : 1.234);
            }
        }
        DataSet data = Tables.read(bytes.toByteArray(), options -> options);
        assertThat(Tables.steps(data.series(0))).isEqualTo("2020-02-01=5 2020-02-02=+ 2020-02-03=1.234");
        assertThat(data.summary()).contains("sheet `Data`");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '¬', textBlock = """
            day,cases / 1,NA / 2,- / 3,n/a / 4,X / 5, / 6,7 => 1= 2= 3= 4= 5= 6=7
            day;cases / 1;987 / 2;1.234 => 1=987 2=1234
            day,cases / 1,987 / 2,"1,234" => 1=987 2=1234
            day,cases / 1,2.500 / 2,1.234 => 1=2.5 2=1.234
            day;cases;rate / 1;2,500;0,5 / 2;1,234;0,7 => 1=2.5 2=1.234
            day;cases;rate / 1;2,500;0.5 / 2;1,234;0.7 => 1=2500 2=1234
            """)
    void numbers(String text, String expected) {
        assertThat(Tables.steps(text)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '¬', textBlock = """
            day,cases / 1,5 / 2,about 7 => f.csv:3: column `cases`: `about 7` is not a number
            day,cases / 1,5 / 2,1e999 => f.csv:3: column `cases`: `1e999` is not a number
            day,cases / 1,5 / 2O,7 / 3,1 => f.csv:3: column `day`: `2O` is not a time
            day,cases / 1,5 / 2,7 / ,3 => f.csv:4: column `day`: the time is empty
            day,cases / 1,987 / 2,1.234 => f.csv:3: column `cases`: `1.234` could be thousands or a decimal fraction; settle it with --decimal
            day;cases / 1;1,5 / 2;2.5 => f.csv:3: column `cases`: `2.5` has a decimal point, but other cells have a decimal comma
            day,cases / 1,3,4 / 2,9,6 / 3,28,8 => f.csv:2: the row has 3 cells, but the header has 2
            day cases deaths / 1 5 0 / 2 7 / 3 9 1 => f.csv:3: the row has 2 cells, but the header has 3
            day,cases,note / 1,5,"open / 2,7,x / 3,9,y => f.csv:2: a quotation mark is left open
            day,cases,cases / 1,5,6 / 2,7,8 => f.csv:1: columns 2 and 3 are both named `cases`
            day,count / 1,5 / 2,7 => f.csv:1: there is no column `cases`; the columns are `day`, `count`
            1,5 / 2,7 / 3,9 => f.csv: found no table
            day,place,cases / 1,A,5 / 1,B,7 / 2,A,1 => f.csv:3: column `day`: `1` is also the time of line 2. The rows differ in `place`: run each with --by place
            """)
    void refusals(String text, String message) {
        assertThatThrownBy(() -> Tables.steps(text))
                .isInstanceOf(DataException.class)
                .hasMessageStartingWith(message);
    }

    @Test
    void theSummarySaysWhatWasUnderstood() {
        assertThat(Tables.read(
                                "Title / week;cases;N / 2020-W01;1,5;9 / 2020-W02;-;9 / Total;1,5 / A note",
                                options -> options)
                        .summary())
                .isEqualTo(
                        "f.csv: 2 rows; time from `week` as ISO weeks; period 7 days; t = 0 on 2020-01-01; `N` from `N`; no column for input `mobility`, so its default is used;"
                                + " decimal comma; `-` taken as missing; skipped 1 title line, 1 total row, 1 note; `cases` sums to 1.5");
    }

    @Test
    void limits() throws IOException {
        assertThatThrownBy(() -> Tables.steps("day,cases,note / 1,5,a / 2,7," + "x".repeat(40_000)))
                .hasMessageContaining("f.csv:3: a cell may have 32767 characters");
        assertThatThrownBy(() -> Tables.steps("day,cases / 1,5 / 2" + ",".repeat(20_000)))
                .hasMessageContaining("16384 cells");
        assertThatThrownBy(() -> Tables.steps("x".repeat(2_000_000))).hasMessageContaining("a row may have");
        ByteArrayOutputStream bomb = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bomb)) {
            zip.putNextEntry(new ZipEntry("xl/worksheets/sheet1.xml"));
            for (int megabyte = 0; megabyte < 257; megabyte++) zip.write(new byte[1 << 20]);
        }
        assertThatThrownBy(() -> Tables.read(bomb.toByteArray(), options -> options))
                .hasMessageContaining("256 MiB");
    }

    @Property(seed = "11", tries = 3_000)
    void anyBytesGiveSeriesOrAMessage(@ForAll long seed) {
        Random random = new Random(seed);
        List<String> samples = List.of(
                "Title\ndate;cases;N\n01/02/2020;1.200;5\n08/02/2020;7,5;5\n22/02/2020;NA;5\nTotal;9\n",
                "year,week,cases,mobility\n2020,52,1,\n2020,53,\"2\",0.5\n2021,1,3,1\n",
                "place,1/22/20,1/23/20,1/24/20\na,1,2,3\n",
                "#t cases\n1944.016 3\n1944.035 9\n1944.054 0\n",
                "month,cases\nJan 2020,3\n2020-02,4\n",
                "time,cases\n2020-03-01T10:00:00,1\n2020-03-01T16:00:00,2\n");
        StringBuilder text = new StringBuilder(samples.get(random.nextInt(samples.size())));
        for (int left = 1 + random.nextInt(4); left > 0; left--) {
            int at = random.nextInt(text.length());
            List<String> pieces = List.of(
                    "", "", ",", ";", "\"", "\n", "\r", " ", "#", "-", ".", "/", "0", "9", "99999", "e300", "e-300",
                    "\0", "é", "W", ":");
            text.replace(at, at + random.nextInt(3), pieces.get(random.nextInt(pieces.size())));
        }
        try {
            Series series = Tables.read(
                            text.toString(),
                            options -> seed % 2 == 0
                                    ? options
                                    : options.cumulative("cases").timeStartsPeriod())
                    .series(0);
            assertThat(series.prepared.steps().stream().mapToDouble(Step::time).toArray())
                    .as(Tables.steps(series))
                    .isSorted()
                    .doesNotContain(Double.NaN, Double.POSITIVE_INFINITY);
        } catch (DataException refusal) {
            assertThat(refusal).hasMessageStartingWith("f.csv:");
        } catch (RuntimeException fault) {
            throw new AssertionError(text.toString(), fault);
        }
    }

    @Property(seed = "12", tries = 3_000)
    void numbersAreWrittenWithTenDigits(@ForAll long seed) {
        Random random = new Random(seed);
        double value = random.nextGaussian()
                * Math.pow(10, random.nextInt(random.nextBoolean() ? 20 : 600) - (random.nextBoolean() ? 8 : 300));
        Assume.that(Double.isFinite(value));
        assertThat(new BigDecimal(Decimals.text(value)))
                .isEqualByComparingTo(new BigDecimal(value).round(new MathContext(10)));
        StringBuilder floor = new StringBuilder();
        Decimals.append(floor, value, RoundingMode.FLOOR);
        assertThat(Double.parseDouble(floor.toString())).isBetween(value - 1e-9 * Math.abs(value), value);
    }
}
