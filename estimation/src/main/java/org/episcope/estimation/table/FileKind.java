package org.episcope.estimation.table;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.episcope.estimation.DataException;

/** What a file is, by its first bytes. The formats that are not read are refused by name. */
enum FileKind {
    TEXT,
    ZIP,
    GZIP,
    PARQUET;

    private static final String SAVE = "; save the table as CSV or .xlsx";
    private static final String UNPACK = "; unpack it first";

    /**
     * For each unsupported format, a pattern for its first bytes read as Latin-1, and its description for the error
     * message.
     */
    private static final List<Map.Entry<Pattern, String>> REFUSED = List.of(
            refused("\\xd0\\xcf\\x11\\xe0", "an old or encrypted Excel file; save it as .xlsx or CSV"),
            refused("PARE[\\x00-\\x1f]", "an encrypted Parquet file, which is not read" + SAVE),
            refused("ARROW1\\x00|FEA1\\x00", "an Arrow or Feather file, which is not read" + SAVE),
            refused("SQLite format 3\\x00", "an SQLite database, which is not read" + SAVE),
            refused(
                    "RD[XA][23]\\n|X\\n\\x00\\x00\\x00",
                    "an R data file, which is not read; write the table with write.csv"),
            refused("%PDF-", "a PDF file, which is not read" + SAVE),
            refused("BZh\\d1AY", "packed with bzip2" + UNPACK),
            refused("\\xfd7zXZ", "packed with xz" + UNPACK),
            refused("\\x28\\xb5\\x2f\\xfd", "packed with Zstandard" + UNPACK),
            refused("7z\\xbc\\xaf|Rar!\\x1a", "a 7z or RAR archive" + UNPACK),
            refused(".{257}ustar[\\x00 ]", "a tar archive" + UNPACK));

    private static final List<Map.Entry<Pattern, String>> REFUSED_TEXTS = List.of(
            refused("\\s*(?:\\{\\s*\"|\\[\\s*[\\[{\"]|\\[\\s*-?\\d[\\d.]*\\s*,)", "JSON, which is not read" + SAVE),
            refused("(?i)\\s*<(?:!doctype html|html|table)", "a web page in HTML, which is not read" + SAVE),
            refused("\\s*<\\?xml", "XML, which is not read" + SAVE));

    private static Map.Entry<Pattern, String> refused(String start, String what) {
        return Map.entry(Pattern.compile(start, Pattern.DOTALL), what);
    }

    static FileKind of(Source source) throws IOException {
        String head = new String(source.head(), StandardCharsets.ISO_8859_1);
        refuse(source, head, REFUSED);
        if (head.matches("(?s)PAR1[\\x00-\\x1f].*")) return PARQUET;
        return head.startsWith("PK\3\4") || head.startsWith("PK\5\6") ? ZIP : head.startsWith("\37\213") ? GZIP : TEXT;
    }

    /** Refuses a text that is not a table, given how it begins. */
    static void refuseOtherTexts(Source source, String head) {
        refuse(source, head.replace("\ufeff", ""), REFUSED_TEXTS);
    }

    /** Refuses a zip file that is another program's document, given the names in it. */
    static void refuseOtherPackages(Source source, List<String> names) {
        String what = names.contains("mimetype") && names.contains("content.xml")
                ? "an OpenDocument file (ODS)"
                : names.contains("xl/workbook.bin")
                        ? "a binary Excel workbook (XLSB)"
                        : names.contains("word/document.xml")
                                ? "a Word document"
                                : names.contains("Index/Document.iwa") ? "an Apple Numbers file" : "";
        if (!what.isEmpty())
            throw new DataException(source.name() + ": this is " + what + ", which is not read" + SAVE);
    }

    private static void refuse(Source source, String head, List<Map.Entry<Pattern, String>> formats) {
        for (Map.Entry<Pattern, String> format : formats) {
            if (format.getKey().matcher(head).lookingAt())
                throw new DataException(source.name() + ": this is " + format.getValue());
        }
    }
}
