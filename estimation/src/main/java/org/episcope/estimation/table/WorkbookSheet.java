package org.episcope.estimation.table;

import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.episcope.estimation.DataException;
import org.episcope.estimation.text.Text;
import org.jspecify.annotations.Nullable;

/** One sheet of an {@code .xlsx} workbook, with numbers and dates written out in their plain forms. */
record WorkbookSheet(Source source, int index, String name) implements Sheet {
    private static final long MOST_UNPACKED_BYTES = 256L << 20;
    private static final int MOST_SHEETS = 100;
    private static final Pattern DECORATION = Pattern.compile("\"[^\"]*\"|\\[[^]]*]|\\\\.|General");
    private static final Pattern DATE_FIELD = Pattern.compile("(?i)[dy]|mmm");
    private static final Pattern LIKE_THOUSANDS = Pattern.compile("-?\\d{1,3}\\.\\d{3}");

    static List<Sheet> all(Source source) throws IOException {
        checkSize(source);
        try (ReadableWorkbook book = open(source)) {
            return book.getSheets()
                    .filter(sheet -> sheet.getVisibility() == SheetVisibility.VISIBLE)
                    .limit(MOST_SHEETS)
                    .<Sheet>map(sheet -> new WorkbookSheet(source, sheet.getIndex(), sheet.getName()))
                    .toList();
        } catch (IOException | RuntimeException damaged) {
            throw unreadable(source);
        }
    }

    /** Unpacks everything once, since the sizes that an archive declares can be false. */
    private static void checkSize(Source source) {
        ZipFile.Builder archive = source.path() == null
                ? ZipFile.builder().setByteArray(source.bytes())
                : ZipFile.builder().setPath(source.path());
        long total = 0;
        byte[] chunk = new byte[1 << 16];
        try (ZipFile zip = archive.get()) {
            for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
                try (InputStream in = zip.getInputStream(entry)) {
                    for (int read = 0; read >= 0 && total <= MOST_UNPACKED_BYTES; read = in.read(chunk)) total += read;
                }
            }
        } catch (IOException | RuntimeException damaged) {
            throw unreadable(source);
        }
        if (total > MOST_UNPACKED_BYTES)
            throw new DataException(source.name() + ": a workbook may unpack to 256 MiB at most; save it as CSV");
    }

    private static DataException unreadable(Source source) {
        return new DataException(source.name()
                + ": this is a damaged workbook, or an archive of something else; save the table as .xlsx or CSV");
    }

    private static ReadableWorkbook open(Source source) throws IOException {
        ReadingOptions withFormats = new ReadingOptions(true, true);
        return source.path() == null
                ? new ReadableWorkbook(source.open(), withFormats)
                : new ReadableWorkbook(source.path().toFile(), withFormats);
    }

    @Override
    public void read(Predicate<Line> reader) {
        try (ReadableWorkbook book = open(source);
                Stream<Row> rows = book.getSheet(index).orElseThrow().openStream()) {
            for (Iterator<Row> each = rows.iterator(); each.hasNext(); ) {
                Row row = each.next();
                List<String> cells = row.stream()
                        .limit(Line.MOST_CELLS + 1L)
                        .map(WorkbookSheet::text)
                        .toList();
                if (!reader.test(Line.of(source.name(), row.getRowNum(), cells))) return;
            }
        } catch (DataException refused) {
            throw refused;
        } catch (IOException | RuntimeException damaged) {
            throw unreadable(source);
        }
    }

    private static String text(@Nullable Cell cell) {
        if (cell == null || cell.getValue() == null)
            return cell == null ? "" : Objects.requireNonNullElse(cell.getRawValue(), "");
        if (!(cell.getValue() instanceof BigDecimal number)) return cell.getText();
        if (isDate(cell) && number.signum() > 0 && number.doubleValue() < 3e6) {
            // fastexcel converts only plain numbers; a formula's date is taken in the usual 1900 system.
            LocalDateTime moment = cell.getFormula() == null
                    ? cell.asDate()
                    : LocalDate.of(1899, 12, 30).atStartOfDay().plusSeconds(Math.round(number.doubleValue() * 86_400));
            return moment.toLocalTime().equals(LocalTime.MIDNIGHT)
                    ? moment.toLocalDate().toString()
                    : moment.toString();
        }
        double value = number.doubleValue();
        String plain = value == Math.rint(value) && Math.abs(value) < 1e15
                ? Long.toString((long) value)
                : Double.toString(value);
        return LIKE_THOUSANDS.matcher(plain).matches() ? plain + "0" : plain;
    }

    private static boolean isDate(Cell cell) {
        Integer id = cell.getDataFormatId();
        String format = cell.getDataFormatString();
        return (id != null && ((id >= 14 && id <= 17) || id == 22))
                || (format != null
                        && DATE_FIELD
                                .matcher(DECORATION.matcher(format).replaceAll(""))
                                .find());
    }

    @Override
    public char separator() {
        return 0;
    }

    @Override
    public String describe() {
        return "sheet " + Text.quote(name);
    }
}
