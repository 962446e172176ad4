package org.episcope.estimation.run;

import java.io.ByteArrayOutputStream;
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

    /** Returns the header, after the columns that name a series. */
    public static String header(RunResult result, List<String> groupColumns) {
        return CsvText.header(
                Stream.of(groupColumns, List.of("time"), result.columns().names())
                        .flatMap(List::stream)
                        .toList());
    }

    /** Returns the rows, each after the cells that name the series. */
    public static String rows(RunResult result, List<String> group) {
        String prefix = group.stream().map(name -> CsvText.cell(name) + ",").collect(Collectors.joining());
        RoundingMode[] rounding = new RoundingMode[result.columns().names().size()];
        Arrays.setAll(rounding, result.columns()::rounding);
        return rows(result, prefix.getBytes(StandardCharsets.UTF_8), rounding);
    }

    private static String rows(RunResult result, byte[] prefix, RoundingMode[] rounding) {
        List<double[]> rows = result.rows();
        ByteArrayOutputStream text = new ByteArrayOutputStream(
                (int) Math.min(1 << 28, (long) rows.size() * (prefix.length + 12L * (rounding.length + 1))));
        byte[] bytes = new byte[rounding.length * (Decimals.LONGEST + 1) + 1];
        ByteBuffer line = Decimals.buffer(bytes);
        for (int r = 0; r < rows.size(); r++) {
            text.writeBytes(prefix);
            text.writeBytes(result.label(r).getBytes(StandardCharsets.UTF_8));
            text.write(bytes, 0, cells(rows.get(r), rounding, line));
        }
        return text.toString(StandardCharsets.UTF_8);
    }

    /** Writes the rest of a line, and returns its length. */
    private static int cells(double[] row, RoundingMode[] rounding, ByteBuffer line) {
        int end = 0;
        for (int c = 0; c < row.length; c++)
            end = Decimals.write(line.put(end, (byte) ','), end + 1, row[c], rounding[c]);
        line.put(end, (byte) '\n');
        return end + 1;
    }
}
