package org.episcope.estimation.run;

import java.math.RoundingMode;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.episcope.estimation.text.CsvText;
import org.episcope.estimation.text.Decimals;

/** Writes the result of a run as CSV. */
public final class ResultCsv {
    private ResultCsv() {}

    /** Returns the header line, which begins with the given columns that identify a series. */
    public static String header(RunResult result, List<String> groupColumns) {
        return CsvText.header(
                Stream.of(groupColumns, List.of("time"), result.columns().names())
                        .flatMap(List::stream)
                        .toList());
    }

    /** Returns the rows, each beginning with the given cells that identify the series. */
    public static String rows(RunResult result, List<String> group) {
        String prefix = group.stream().map(name -> CsvText.cell(name) + ",").collect(Collectors.joining());
        RoundingMode[] rounding = new RoundingMode[result.columns().names().size()];
        Arrays.setAll(rounding, result.columns()::rounding);
        return rows(result, prefix.getBytes(StandardCharsets.UTF_8), rounding);
    }

    private static String rows(RunResult result, byte[] prefix, RoundingMode[] rounding) {
        List<double[]> rows = result.rows();
        int longestCells = rounding.length * (Decimals.LONGEST + 1) + 1;
        byte[] bytes = new byte[(int) Math.min(1 << 28, rows.size() * (prefix.length + 12L * (rounding.length + 1)))];
        ByteBuffer text = Decimals.buffer(bytes);
        int end = 0;
        for (int r = 0; r < rows.size(); r++) {
            byte[] label = result.label(r).getBytes(StandardCharsets.UTF_8);
            long needed = (long) end + prefix.length + label.length + longestCells;
            if (needed > bytes.length) {
                // A size beyond the largest possible array throws OutOfMemoryError, like any other lack of memory.
                bytes = Arrays.copyOf(bytes, (int) Math.min(Integer.MAX_VALUE, needed + end / 2));
                text = Decimals.buffer(bytes);
            }
            text.put(end, prefix).put(end + prefix.length, label);
            end = cells(rows.get(r), rounding, text, end + prefix.length + label.length);
        }
        return new String(bytes, 0, end, StandardCharsets.UTF_8);
    }

    /** Writes the rest of a line, and returns where it ends. */
    private static int cells(double[] row, RoundingMode[] rounding, ByteBuffer text, int from) {
        int end = from;
        for (int c = 0; c < row.length; c++)
            end = Decimals.write(text.put(end, (byte) ','), end + 1, row[c], rounding[c]);
        text.put(end, (byte) '\n');
        return end + 1;
    }
}
