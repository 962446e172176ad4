package org.episcope.estimation.run;

import java.math.RoundingMode;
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
        StringBuilder text = new StringBuilder(rows.size() * (prefix.length() + 12 * (width + 1)));
        for (int r = 0; r < rows.size(); r++) {
            text.append(prefix).append(result.label(r));
            double[] row = rows.get(r);
            for (int c = 0; c < row.length; c++) Decimals.append(text.append(','), row[c], rounding[c]);
            text.append('\n');
        }
        return text.toString();
    }
}
