package org.episcope.estimation;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;

/** One known weekly series, laid out in a shape, a form of time, marks and a packing that are chosen at random. */
final class LaidOutTable {
    enum Shape {
        PLAIN,
        WIDE,
        STRATA,
        REVISED,
        TRIANGLE,
        TRIANGLE_OF_STRATA,
        CASES,
        MEASURES,
        TOTALS
    }

    private static final int WEEKS = 36;
    private static final LocalDate FIRST_SUNDAY = LocalDate.of(2023, 11, 5);

    final Shape shape;

    /** The options that the table needs, by how a message would name them. */
    final Map<String, Consumer<DataReader>> options = new LinkedHashMap<>();

    /** Each week's last day and its least and greatest value. */
    final List<String> expected = new ArrayList<>();

    final byte[] bytes;

    private final Random random;
    private final List<String> choices = new ArrayList<>();
    private final List<List<String>> rows = new ArrayList<>();
    private final List<String> header = new ArrayList<>();
    private final String timeForm;
    private String text = "";

    LaidOutTable(long seed) throws IOException {
        random = new Random(seed);
        shape = Shape.values()[random.nextInt(Shape.values().length)];
        timeForm = shape == Shape.WIDE
                ? any("uuuu-MM-dd", "dd/MM/uuuu", "YYYY-'W'ww", "span")
                : any(
                        "uuuu-MM-dd",
                        "dd/MM/uuuu",
                        "M/d/uuuu",
                        "d MMM uuuu",
                        "uuuuMMdd",
                        "YYYY-'W'ww",
                        "YYYY.ww",
                        "YYYYww",
                        "two columns",
                        "span",
                        "serial");
        if (timeForm.equals("serial")) options.put("--time-as spreadsheet", reader -> reader.timeAs("spreadsheet"));
        header.addAll(
                timeForm.equals("two columns")
                        ? List.of("year", "week")
                        : List.of(timeForm.contains("ww") ? "iso_week" : "date"));
        String mark = any("", "NA", "*", "n/a", "-9999");
        for (int week = 0; week < WEEKS; week++) addWeek(week, mark);
        finishShape();
        bytes = pack();
    }

    private String any(String... forms) {
        choices.add(forms[random.nextInt(forms.length)]);
        return choices.get(choices.size() - 1);
    }

    private List<String> time(LocalDate day) {
        return switch (timeForm) {
            case "two columns" -> List.of(format(day, "YYYY"), format(day, "w"));
            case "span" -> List.of(day.minusDays(6) + "/" + day);
            case "serial" -> List.of("" + ChronoUnit.DAYS.between(LocalDate.of(1899, 12, 30), day));
            default -> List.of(format(day, timeForm));
        };
    }

    private static String format(LocalDate day, String pattern) {
        return DateTimeFormatter.ofPattern(pattern, Locale.UK).format(day);
    }

    private void addRow(LocalDate day, Object... cells) {
        List<String> row = new ArrayList<>(time(day));
        for (Object cell : cells) row.add(cell.toString());
        rows.add(row);
    }

    private void addWeek(int week, String mark) {
        LocalDate day = FIRST_SUNDAY.plusWeeks(week);
        int count = week == 20 ? 0 : 30 + random.nextInt(shape == Shape.CASES ? 5 : 2000);
        boolean hasMarks = List.of(Shape.PLAIN, Shape.WIDE, Shape.MEASURES).contains(shape);
        boolean isMissing = hasMarks && week == 9;
        boolean isCensored = hasMarks && week == 21;
        if (isMissing && mark.equals("-9999")) options.put("--missing=-9999", reader -> reader.missing(mark));
        expected.add(
                day + (isMissing ? "=NaN,NaN" : isCensored ? "=0.0,4.0" : "=" + (double) count + "," + (double) count));
        String cell =
                isMissing ? mark : isCensored ? any("<5", "<=4", "0-4") : count == 0 ? any("0", "Nil") : "" + count;
        int part = count / 3;
        switch (shape) {
            case PLAIN, WIDE -> addRow(day, cell);
            case STRATA ->
                Map.of("F", part, "M", count - part, "Total", count).entrySet().stream()
                        .sorted(Map.Entry.comparingByKey())
                        .forEach(stratum -> addRow(day, stratum.getKey(), stratum.getValue()));
            case REVISED, TRIANGLE -> {
                addRow(day, day.plusDays(3), count - part);
                addRow(day, day.plusDays(10), shape == Shape.REVISED ? count : part);
            }
            case TRIANGLE_OF_STRATA -> {
                addRow(day, "F", day.plusDays(3), part - part / 4);
                addRow(day, "M", day.plusDays(3), count - part);
                addRow(day, "F", day.plusDays(10), part / 4);
            }
            case CASES -> IntStream.range(0, count).forEach(k -> addRow(day, "case" + rows.size()));
            case MEASURES -> {
                addRow(day, "reported cases", cell);
                addRow(
                        day.minusDays(timeForm.contains("ww") || timeForm.equals("two columns") ? 0 : 2),
                        "tests",
                        5 * count);
            }
            case TOTALS ->
                addRow(
                        day,
                        count
                                + (week == 0
                                        ? 0
                                        : Integer.parseInt(rows.get(week - 1).get(header.size()))));
        }
    }

    private void finishShape() {
        boolean hasStrata = shape == Shape.STRATA || shape == Shape.TRIANGLE_OF_STRATA;
        boolean isTriangle = shape == Shape.TRIANGLE || shape == Shape.TRIANGLE_OF_STRATA;
        if (hasStrata) {
            header.add("sex");
            options.put("--sum", DataReader::sum);
        }
        if (isTriangle || shape == Shape.REVISED) {
            String time = String.join(",", header.subList(0, header.size() - (hasStrata ? 1 : 0)));
            options.put("", reader -> reader.time(time));
            header.add("published");
            options.put("--as-of published", reader -> reader.asOf("published"));
        }
        if (isTriangle) options.put("--increments", DataReader::increments);
        if (shape == Shape.TOTALS) options.put("--cumulative cases", reader -> reader.cumulative("cases"));
        if (shape == Shape.CASES)
            options.put("--line-list", reader -> reader.lineList().period("week"));
        if (shape == Shape.MEASURES) {
            header.add("measure");
            options.put("--select", reader -> reader.select("cases", "measure", "reported cases"));
        }
        header.add(shape == Shape.CASES ? "id" : "cases");
        if (shape != Shape.WIDE && any("sorted", "shuffled").equals("shuffled")) Collections.shuffle(rows, random);
        if (shape != Shape.WIDE) return;
        List<String> values = new ArrayList<>(List.of("North"));
        header.clear();
        header.add("area");
        rows.forEach(row -> {
            header.add(row.get(0));
            values.add(row.get(1));
        });
        rows.clear();
        rows.add(values);
    }

    private byte[] pack() throws IOException {
        String packing = any("text", "text", "gzip", "zip", "workbook");
        String title = any("", "# weekly reports", "Weekly reports of São Tomé");
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        if (packing.equals("workbook")) {
            rows.add(0, header);
            text = rows.toString();
            try (Workbook book = new Workbook(out, "test", "1.0")) {
                Worksheet sheet = book.newWorksheet("data");
                sheet.value(0, 0, title);
                for (int r = 0; r < rows.size(); r++) {
                    for (int c = 0; c < rows.get(r).size(); c++) {
                        String cell = rows.get(r).get(c);
                        if (cell.matches("-?[\\d.]+")) sheet.value(r + 1, c, Double.parseDouble(cell));
                        else sheet.value(r + 1, c, cell);
                    }
                }
            }
            return out.toByteArray();
        }
        String separator = any(",", ";", "\t", " ");
        boolean quotes = separator.equals(" ") || any("bare", "quoted").equals("quoted");
        // After a row's number and a comma, a spreadsheet's serial day cannot be told from a decimal fraction.
        boolean isAmbiguous = separator.equals(",") && timeForm.equals("serial");
        String names = shape == Shape.WIDE ? "none" : any("none", "none", isAmbiguous ? "words" : "numbers", "words");
        for (int r = 0; r < rows.size() && !names.equals("none"); r++)
            rows.get(r).add(0, (names.equals("words") ? "row" : "") + (r + 1));
        rows.add(0, header);
        String end = any("\n", "\r\n");
        text = (title.isEmpty() ? "" : title + end)
                + rows.stream()
                        .map(row -> row.stream()
                                        .map(cell -> quotes ? '"' + cell + '"' : cell)
                                        .collect(Collectors.joining(separator))
                                + end)
                        .collect(Collectors.joining());
        byte[] encoded = text.getBytes(Charset.forName(any("UTF-8", "UTF-16", StandardCharsets.ISO_8859_1.name())));
        try (OutputStream packed = packing.equals("gzip")
                ? new GZIPOutputStream(out)
                : packing.equals("zip") ? new ZipOutputStream(out) : out) {
            if (packed instanceof ZipOutputStream zip) zip.putNextEntry(new ZipEntry("table.csv"));
            packed.write(encoded);
        }
        return out.toByteArray();
    }

    @Override
    public String toString() {
        return shape + " " + choices + "\n" + text.substring(0, Math.min(250, text.length()));
    }
}
