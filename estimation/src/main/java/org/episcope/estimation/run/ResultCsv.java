package org.episcope.estimation.run;

import java.io.ByteArrayOutputStream;
import java.math.RoundingMode;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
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
        List<double[]> rows = result.rows();
        int width = result.columns().names().size();
        String prefix = group.stream().map(name -> CsvText.cell(name) + ",").collect(Collectors.joining());
        RoundingMode[] rounding =
                IntStream.range(0, width).mapToObj(result.columns()::rounding).toArray(RoundingMode[]::new);
        byte[] start = prefix.getBytes(StandardCharsets.UTF_8);
        ByteArrayOutputStream text = new ByteArrayOutputStream(
                (int) Math.min(1 << 28, (long) rows.size() * (start.length + 12L * (width + 1))));
        byte[] line = new byte[width * (Decimals.LONGEST + 1) + 1];
        for (int r = 0; r < rows.size(); r++) {
            text.writeBytes(start);
            text.writeBytes(result.label(r).getBytes(StandardCharsets.UTF_8));
            double[] row = rows.get(r);
            int end = 0;
            for (int c = 0; c < row.length; c++) {
                line[end] = ',';
                end = Decimals.write(line, end + 1, row[c], rounding[c]);
            }
            line[end] = '\n';
            text.write(line, 0, end + 1);
        }
        return text.toString(StandardCharsets.UTF_8);
    }
}
