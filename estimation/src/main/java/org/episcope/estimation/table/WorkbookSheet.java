package org.episcope.estimation.table;

import java.io.IOException;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.xml.stream.XMLStreamException;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.episcope.estimation.DataException;
import org.episcope.estimation.text.Text;
import org.jspecify.annotations.Nullable;

/**
 * One sheet of an {@code .xlsx} workbook, with numbers and dates written out in their plain forms.
 *
 * @param others the names of the workbook's other sheets
 */
record WorkbookSheet(
        Source source, boolean hasStyles, int index, String name, WorkbookParts.Extras extras, List<String> others)
        implements Sheet {
    /** What a formula without a stored value is read as. */
    static final String UNCOMPUTED = "=?";

    private static final int MOST_SHEETS = 100;
    private static final int MOST_ROWS = 1 << 20;

    /** Built-in formats of dates, which a workbook does not spell out (ECMA-376, part 1, 18.8.30). */
    private static final Set<Integer> ASIAN_DATES =
            Set.of(27, 28, 29, 30, 31, 34, 35, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58, 71, 72, 73, 74, 77, 81);

    private static final Pattern DECORATION = Pattern.compile("\"[^\"]*\"|\\[[^]]*]|\\\\.|General");
    private static final Pattern DATE_FIELD = Pattern.compile("(?i)[dy]|mmm");
    private static final Pattern LIKE_THOUSANDS = Pattern.compile("-?\\d{1,3}\\.\\d{3}");

    /** Returns the sheets that the user chose, or else the visible ones. */
    static List<Sheet> all(Source original) {
        List<WorkbookSheet> all = new ArrayList<>();
        List<Sheet> visible = new ArrayList<>();
        try {
            WorkbookParts parts = new WorkbookParts(original);
            Source source = parts.readable();
            try (ReadableWorkbook book = open(source, parts.hasStyles())) {
                List<String> names = book.getSheets()
                        .filter(sheet -> parts.extras(sheet.getId()).isPresent())
                        .map(sheet -> sheet.getName())
                        .toList();
                book.getSheets()
                        .forEach(sheet -> parts.extras(sheet.getId()).ifPresent(extras -> {
                            List<String> others = names.stream()
                                    .filter(other -> !other.equals(sheet.getName()))
                                    .limit(MOST_SHEETS)
                                    .toList();
                            all.add(new WorkbookSheet(
                                    source, parts.hasStyles(), sheet.getIndex(), sheet.getName(), extras, others));
                            if (sheet.getVisibility() == SheetVisibility.VISIBLE && visible.size() < MOST_SHEETS)
                                visible.add(all.get(all.size() - 1));
                        }));
            }
        } catch (IOException | XMLStreamException | RuntimeException damaged) {
            throw unreadable(original);
        }
        if (original.sheets().size() > MOST_SHEETS)
            throw new DataException(original.name() + ": " + MOST_SHEETS + " sheets at most can be stacked");
        return original.sheets().isEmpty()
                ? visible
                : original.sheets().stream()
                        .<Sheet>map(name -> named(original, all, name))
                        .distinct()
                        .toList();
    }

    private static WorkbookSheet named(Source source, List<WorkbookSheet> all, String name) {
        return Stream.concat(
                        all.stream().filter(sheet -> sheet.name.equals(name)),
                        all.stream().filter(sheet -> Text.fold(sheet.name).equals(Text.fold(name))))
                .findFirst()
                .orElseThrow(() -> new DataException(source.name() + ": there is no sheet " + Text.quote(name)
                        + "; the sheets are "
                        + Text.quote(all.stream().map(WorkbookSheet::name).toList())));
    }

    private static DataException unreadable(Source source) {
        return new DataException(source.name() + ": this is a damaged workbook; save the table as .xlsx or CSV");
    }

    private static ReadableWorkbook open(Source source, boolean hasStyles) throws IOException {
        ReadingOptions withFormats = new ReadingOptions(hasStyles, true);
        return source.path() == null
                ? new ReadableWorkbook(source.open(), withFormats)
                : new ReadableWorkbook(source.path().toFile(), withFormats);
    }

    @Override
    public void read(Predicate<Line> reader) {
        try (ReadableWorkbook book = open(source, hasStyles);
                Stream<Row> rows = book.getSheet(index).orElseThrow().openStream()) {
            MergedCells merged = new MergedCells(extras.merged());
            long number = 0;
            for (Iterator<Row> each = rows.iterator(); each.hasNext(); ) {
                Row row = each.next();
                // fastexcel numbers rows from 0 if they do not state their own numbers.
                number = Math.max(number + 1, row.getRowNum());
                if (number > MOST_ROWS) throw unreadable(source);
                List<String> cells =
                        row.stream().limit(Line.MOST_CELLS + 1L).map(this::text).toList();
                if (!reader.test(merged.filled(Line.of(source.name(), number, cells)))) return;
            }
        } catch (DataException refused) {
            throw refused;
        } catch (IOException | RuntimeException damaged) {
            throw unreadable(source);
        }
    }

    private String text(@Nullable Cell cell) {
        if (cell != null && extras.uncomputed().contains(cell.getAddress())) return UNCOMPUTED;
        if (cell == null || cell.getValue() == null)
            return cell == null ? "" : Objects.requireNonNullElse(cell.getRawValue(), "");
        if (!(cell.getValue() instanceof BigDecimal number)) return cell.getText();
        if (isDate(cell) && number.signum() > 0 && number.doubleValue() < 3e6) {
            LocalDateTime moment = cell.asDate().plusNanos(500_000_000).withNano(0);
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
        return (id != null && ((id >= 14 && id <= 17) || id == 22 || ASIAN_DATES.contains(id)))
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
        return "sheet " + Text.quote(name) + (others.isEmpty() ? "" : ", and not " + Text.quote(others));
    }

    @Override
    public String caveat() {
        return others.isEmpty()
                ? ""
                : "this is sheet " + Text.quote(name) + ", and --sheet can choose " + Text.quote(others);
    }

    @Override
    public List<String> warnings() {
        return extras.isAllZero()
                ? List.of(
                        "every formula in sheet " + Text.quote(name)
                                + " has the stored value 0; if they were never computed, open the file in a spreadsheet program and save it again")
                : List.of();
    }
}
