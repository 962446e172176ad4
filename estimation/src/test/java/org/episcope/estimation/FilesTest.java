package org.episcope.estimation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.episcope.estimation.table.ParameterTable;
import org.episcope.estimation.table.Source;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Packed files, legacy encodings, and formats that are refused. */
class FilesTest {
    private static final byte[] TABLE = "day,cases\n1,5\n2,7\n".getBytes(StandardCharsets.UTF_8);

    static byte[] zip(Map<String, byte[]> entries) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, byte[]> entry : new TreeMap<>(entries).entrySet()) {
                zip.putNextEntry(new ZipEntry(entry.getKey()));
                zip.write(entry.getValue());
            }
        }
        return bytes.toByteArray();
    }

    private static byte[] gzip(byte[] content, int times) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (GZIPOutputStream gzip = new GZIPOutputStream(bytes)) {
            for (int k = 0; k < times; k++) gzip.write(content);
        }
        return bytes.toByteArray();
    }

    private static String steps(byte[] file) {
        return Tables.steps(Tables.read(file, options -> options).series(0));
    }

    @Test
    void aTableMayBePacked() throws IOException {
        assertThat(steps(gzip(TABLE, 1))).isEqualTo("1=5 2=7");
        assertThat(steps(zip(Map.of(
                        "d/t.csv.gz",
                        gzip(TABLE, 1),
                        "README.txt",
                        TABLE,
                        "__MACOSX/d/._t.csv",
                        TABLE,
                        "notes.pdf",
                        TABLE))))
                .isEqualTo("1=5 2=7");
        assertThatThrownBy(() -> steps(zip(Map.of("a.csv", TABLE, "b.csv", TABLE))))
                .hasMessageContaining("several tables, `a.csv`, `b.csv`");
        assertThatThrownBy(() -> steps(Arrays.copyOf(gzip(TABLE, 1), 20)))
                .hasMessageContaining("gzip file is damaged, cut short");
        assertThatThrownBy(() -> steps(gzip(new byte[1 << 20], 257))).hasMessageContaining("256 MiB");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Shift_JIS    | Shift-JIS    | 東京都 大阪府
            GBK          | GBK          | 北京市 广东省
            windows-1251 | Windows-1251 | Москва Казань
            windows-1250 | Windows-1250 | Wrocław Łódź
            windows-1252 | Windows-1252 | Goiânia Maranhão
            windows-1252 | Windows-1252 | Conceição Šibenik
            """)
    void aLegacyEncodingIsGuessedAndNamed(String charset, String name, String places) {
        String[] each = places.split(" ", -1);
        byte[] file = "day,place,cases\n1,%1$s,5\n2,%1$s,7\n1,%2$s,1\n2,%2$s,2\n"
                .formatted(each[0], each[1])
                .getBytes(Charset.forName(charset));
        DataSet data = Tables.read(file, options -> options.by("place"));
        assertThat(List.of(data.group(0).get(0), data.group(1).get(0))).containsExactlyInAnyOrder(each);
        assertThat(data.summary()).contains(name + ", unless --encoding");
    }

    @Test
    void aNameOrTheOptionSettlesTheEncoding() {
        byte[] file = "day,place,cases\n1,Třebíč,5\n2,Třebíč,7\n".getBytes(Charset.forName("windows-1250"));
        assertThat(Tables.steps(Tables.read(file, options -> options.where("place", "Třebíč"))
                        .series(0)))
                .isEqualTo("1=5 2=7");
        assertThat(Tables.read(file, options -> options.by("place").encoding("cp1250"))
                        .group(0))
                .containsExactly("Třebíč");
        assertThatThrownBy(() -> Tables.read(file, options -> options.encoding("utf-8")))
                .hasMessageContaining("not text in UTF-8");
    }

    @Test
    void aStrayByteDoesNotGarbleTheRestOfUnicode() {
        byte[] file = "day,place,cases,note\n1,Goiânia é já,5,\n2,Goiânia é já,7,?\n".getBytes(StandardCharsets.UTF_8);
        file[file.length - 2] = (byte) 0x96;
        DataSet data = Tables.read(file, options -> options.by("place"));
        assertThat(data.group(0)).containsExactly("Goiânia é já");
        assertThat(data.summary()).contains("UTF-8 with stray bytes");
    }

    @Test
    void accentsThatAreComposedDifferentlyGetAWarning() {
        assertThat(Tables.read("day,place,cases / 1,Par\u00e1,1 / 2,Para\u0301,2", options -> options.by("place"))
                        .warnings())
                .singleElement()
                .asString()
                .contains("composed");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"PAR1\25\4|Parquet", "{\"a\": 1}|JSON", "<!DOCTYPE html>|HTML", "%PDF-1.7|PDF"},
            ignoreLeadingAndTrailingWhitespace = false)
    void otherFormatsAreRefusedByName(String start, String name) {
        assertThatThrownBy(() -> steps(start.getBytes(StandardCharsets.ISO_8859_1)))
                .hasMessageContaining(name);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                ",a,b / a,1,2 / b,3,0.5",
                "x;b;a / b;0,5;3 / a;2;1",
                "a,b,,Total,note / 1,2,a,3,x / 3,0.5,b,3.5,y",
                "to,a,b / a,1,2 / b,3,0.5 / Total,4,2.5",
                "\"a\" \"b\" / \"a\" 1 2 / \"b\" 3 0.5",
                "from,to,c / a,a,1 / b,a,3 / a,b,2 / b,b,.5"
            })
    void aMatrixIsReadByItsLabels(String text) throws IOException {
        Source source = Source.of(
                "f.csv", new ByteArrayInputStream(text.replace(" / ", "\n").getBytes(StandardCharsets.UTF_8)));
        assertThat(ParameterTable.read(source, "c", List.of("c[a,a]", "c[a,b]", "c[b,a]", "c[b,b]")))
                .isEqualTo(Map.of("c[a,a]", 1.0, "c[a,b]", 2.0, "c[b,a]", 3.0, "c[b,b]", 0.5));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"age,size / b,20 / a,10", "a,b / 10,20", "age,share,N / a,0.3,10 / b,0.7,20", "a,10 / b,20"})
    void soIsAVector(String text) throws IOException {
        Source source = Source.of(
                "f.csv", new ByteArrayInputStream(text.replace(" / ", "\n").getBytes(StandardCharsets.UTF_8)));
        assertThat(ParameterTable.read(source, "N", List.of("N[a]", "N[b]")))
                .isEqualTo(Map.of("N[a]", 10.0, "N[b]", 20.0));
    }
}
