package org.episcope.estimation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.episcope.estimation.series.Step;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Workbooks written out as XML, in the forms that ECMA-376 allows and that programs other than Excel use. */
class WorkbookTest {
    private static final String OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private static final String HEADER = "<row>" + text("date") + text("cases") + text("place") + "</row>";

    private static String text(String text) {
        return "<c t='inlineStr'><is><t>" + text + "</t></is></c>";
    }

    /** Style 1 is a built-in date, 2 a date of the workbook's own, 3 a Japanese one, and 4 a number with a word. */
    private static byte[] book(String properties, String... sheets) throws IOException {
        Map<String, String> parts = new HashMap<>();
        StringBuilder list = new StringBuilder();
        StringBuilder links =
                new StringBuilder("<Relationship Id='s' Type='" + OFFICE + "/styles' Target='styles.xml'/>");
        for (int k = 0; k < sheets.length; k++) {
            list.append("<sheet name='S%1$d' sheetId='%1$d' r:id='r%1$d'/>".formatted(k + 1));
            links.append(
                    "<Relationship Id='r%1$d' Type='%2$s/worksheet' Target='/xl/w%1$d.xml'/>".formatted(k + 1, OFFICE));
            String[] halves = (sheets[k] + "|").split("\\|", -1);
            parts.put(
                    "xl/w" + (k + 1) + ".xml",
                    "<worksheet><sheetData>" + halves[0] + "</sheetData>" + halves[1] + "</worksheet>");
        }
        parts.put(
                "[Content_Types].xml",
                "<Types><Override PartName='/xl/styles.xml' ContentType='application/vnd.openxmlformats-officedocument.spreadsheetml.styles+xml'/></Types>");
        parts.put(
                "xl/workbook.xml",
                "<workbook xmlns:r='" + OFFICE + "'><workbookPr " + properties + "/><sheets>" + list
                        + "</sheets></workbook>");
        parts.put("xl/_rels/workbook.xml.rels", "<Relationships>" + links + "</Relationships>");
        parts.put(
                "xl/styles.xml",
                "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='d mmm yyyy'/><numFmt numFmtId='165' formatCode='0 \"a day\"'/></numFmts>"
                        + "<cellXfs><xf numFmtId='0'/><xf numFmtId='14'/><xf numFmtId='164'/><xf numFmtId='31'/><xf numFmtId='165'/></cellXfs></styleSheet>");
        return FilesTest.zip(parts.entrySet().stream()
                .collect(Collectors.toMap(
                        Map.Entry::getKey, part -> part.getValue().getBytes(StandardCharsets.UTF_8))));
    }

    private static String row(int day, String cells) {
        return "<row>" + text("2023-01-0" + day) + cells + "</row>";
    }

    private static String number(int value) {
        return "<c><v>" + value + "</v></c>";
    }

    private static String steps(byte[] book, UnaryOperator<DataReader> options) {
        return Tables.steps(Tables.read(book, options).series(0));
    }

    /** Serial 44927 is 1 January 2023, and the 1904 system is 1,462 days behind. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '¬', textBlock = """
            date1904='0'    | <c s='1'><v>44929</v></c>               | <c><v>7</v></c>                     | 7
            date1904='1'    | <c s='2'><f>A3+1</f><v>43467</v></c>    | <c><f>3+4</f><v>7</v></c>           | 7
            date1904='true' | <c s='3'><v>43466.9999999999</v></c>    | <c s='4'><v>7</v></c>               | 7
            date1904='0'    | <c t='d'><v>2023-01-03T00:00:00</v></c> | <c t='str'><f>X()</f><v>7</v></c>   | 7
            date1904='0'    | <c s='1'><v>44929</v></c>               | <c t='str'><f>X()</f><v></v></c>    | ¬¬
            date1904='0'    | <c s='1'><v>44929</v></c>               | <c t='e'><f>NA()</f><v>#N/A</v></c> | ¬¬
            """)
    void cells(String properties, String date, String value, String expected) throws IOException {
        byte[] book =
                book(properties, HEADER + row(1, number(5)) + row(2, number(6)) + "<row>" + date + value + "</row>");
        assertThat(steps(book, options -> options)).isEqualTo("2023-01-01=5 2023-01-02=6 2023-01-03=" + expected);
    }

    @Test
    void aFormulaThatWasNeverComputedIsRefusedWhereItIsRead() throws IOException {
        String two = HEADER + row(1, number(5)) + row(2, number(6) + "<c><f>X()</f></c>");
        assertThat(steps(book("", two), options -> options)).isEqualTo("2023-01-01=5 2023-01-02=6");
        assertThatThrownBy(() -> steps(book("", two), options -> options.where("place", "a")))
                .hasMessageContaining("f.csv:3: column `place`: this is a formula with no stored value");
        assertThatThrownBy(() -> steps(book("", two + "<row><c><f>A3+1</f><v/></c></row>"), options -> options))
                .hasMessageContaining("f.csv:4: column `date`: this is a formula with no stored value");
        String zero = "<c><f>X()</f><v>0</v></c>";
        assertThat(Tables.read(book("", HEADER + row(1, zero) + row(2, zero) + row(3, zero)), options -> options)
                        .warnings())
                .singleElement()
                .asString()
                .contains("stored value 0");
    }

    @Test
    void aMergedLabelIsRepeatedAndAMergedCountIsNot() throws IOException {
        byte[] book = book(
                "",
                HEADER + row(1, number(5) + text("a")) + row(2, number(6)) + row(3, number(7)) + row(4, "")
                        + row(5, number(9))
                        + "|<mergeCells><mergeCell ref='C2:C5'/><mergeCell ref='B4:B5'/></mergeCells>");
        DataSet data = Tables.read(book, options -> options.where("place", "a"));
        assertThat(Tables.steps(data.series(0))).isEqualTo("2023-01-01=5 2023-01-02=6 2023-01-03=7 2023-01-04=");
        assertThat(data.summary()).contains("1 merged value", "1 row by --where");
    }

    @Test
    void sheetsAreStackedByTheirColumnsNames() throws IOException {
        byte[] book = book(
                "",
                HEADER + row(1, number(5)) + row(2, number(6)),
                "<row>" + text("A title") + "</row><row>" + text("Cases") + text("Date") + "</row><row>" + number(-7)
                        + text("2023-01-03") + "</row><row>" + number(8) + text("2023-01-04") + "</row>");
        DataSet data = Tables.read(book, options -> options.sheet("S1").sheet("s2"));
        assertThat(Tables.steps(data.series(0))).isEqualTo("2023-01-01=5 2023-01-02=6 2023-01-03= 2023-01-04=8");
        assertThat(data.series(0).warnings()).singleElement().asString().contains("line 3 (sheet `S2`)");
        assertThat(data.warnings()).singleElement().asString().contains("sheet `S2` has no column `place`");
        assertThatThrownBy(() -> steps(book, options -> options.sheet("S3")))
                .hasMessageContaining("the sheets are `S1`, `S2`");
    }

    @Property(seed = "13", tries = 1_000)
    void anySheetGivesSeriesOrAMessage(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        StringBuilder sheet = new StringBuilder(
                HEADER
                        + "<row r='2'><c r='A2' s='1'><v>44927</v></c><c r='B2'><f t='shared' si='0' ref='B2:B3'>C2</f><v>5</v></c></row>"
                        + "<row r='4'><c r='A4' t='d'><v>2023-01-02</v></c><c r='B4'><v>6</v></c></row>|<mergeCells><mergeCell ref='C2:C4'/></mergeCells>");
        List<String> pieces = List.of(
                "", "9", "99999999", "-", "e300", "ZZZZ", "A", "s", "b", "'", "<", "<c/>", "<row/>", "&x;", ".");
        for (int left = 1 + random.nextInt(2); left > 0; left--) {
            int at = random.nextInt(sheet.length());
            while (at < sheet.length() - 1 && !Character.isDigit(sheet.charAt(at)) && random.nextInt(30) > 0) at++;
            sheet.replace(at, at + random.nextInt(2), pieces.get(random.nextInt(pieces.size())));
        }
        try {
            assertThat(Tables.read(book("", sheet.toString()), options -> options).series(0).prepared.steps().stream()
                            .mapToDouble(Step::time)
                            .toArray())
                    .isSorted()
                    .doesNotContain(Double.NaN, Double.POSITIVE_INFINITY);
        } catch (DataException refusal) {
            assertThat(refusal).hasMessageStartingWith("f.csv:");
        } catch (RuntimeException fault) {
            throw new AssertionError(sheet.toString(), fault);
        }
    }
}
