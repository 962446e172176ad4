package org.episcope.estimation.series;

import java.io.IOException;
import java.io.Serializable;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.episcope.estimation.table.Line;
import org.episcope.estimation.table.Source;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.text.Text;

/**
 * Chooses a sample of rows that is read in the same way as the whole table. The reader infers the time format, the
 * decimal mark, the reporting periods and the origin of time from all the rows. This class gives each row keys for the
 * evidence that it contributes to those decisions. A sample that has a row for every distinct key leads to the same
 * decisions.
 */
@SuppressWarnings("serial") // The collections are serializable ones.
public final class RowEvidence implements Serializable {
    private static final long serialVersionUID = 1L;

    private final List<Integer> by;
    private final List<Integer> times;
    private final List<Integer> labels;
    private final List<Integer> values;
    private final Map<Integer, Set<String>> where;
    private final Set<String> missing;

    private RowEvidence(ColumnRoles roles, int width) {
        by = List.copyOf(roles.by);
        times = List.copyOf(roles.time.positions());
        labels = List.copyOf(roles.indices);
        values = roles.fields()
                .map(Field::column)
                .filter(column -> column >= 0 && column < width)
                .distinct()
                .toList();
        where = new HashMap<>(roles.where);
        missing = roles.options.cells().missing().stream()
                .map(RowEvidence::markOf)
                .collect(Collectors.toCollection(HashSet::new));
        if (roles.header.timesAcross() || roles.header.line() != 1)
            throw new IllegalArgumentException(
                    "a table that is split by series needs a row for each time, below a header in its first line");
        if (Stream.of(by, times, labels, where.keySet())
                .flatMap(Collection::stream)
                .anyMatch(column -> column >= width))
            throw new IllegalArgumentException(
                    "--by, --where and --index cannot name a column of --join here; join the tables first");
    }

    /** Finds the roles of the columns from a table's first rows; {@code width} is the number of its own columns. */
    public static RowEvidence of(
            ReadOptions options, Source firstRows, int width, List<ExtraFile> joined, List<ExtraFile> inputs)
            throws IOException {
        return new RowEvidence(
                SeriesTable.roles(options, firstRows, joined, new InputTables(options, inputs), new JoinedTables()),
                width);
    }

    /** Returns the positions of the columns that tell the series apart. */
    public List<Integer> seriesColumns() {
        return by;
    }

    private static String markOf(String cell) {
        double number = Numbers.parse(cell, '.');
        return Double.isNaN(number) ? Text.fold(cell) : Double.toString(number);
    }

    /** Returns whether {@code --where} keeps a row. */
    public boolean keeps(Line row) {
        return where.entrySet().stream()
                .allMatch(one -> one.getValue().contains(row.cell(one.getKey()))
                        || one.getValue().contains(Text.fold(row.cell(one.getKey()))));
    }

    /**
     * Returns a row's evidence keys, each with a priority. Of the rows that share a key, the sample must include the
     * one with the highest priority.
     */
    public Map<String, Double> of(Line row) {
        String time = times.stream().map(row::cell).collect(Collectors.joining("\t"));
        if (!keeps(row)) return Map.of("left out at " + time, 0.0);
        Map<String, Double> pieces = new HashMap<>();
        StringBuilder given = new StringBuilder(time);
        labels.forEach(column -> given.append('\t').append(row.cell(column)));
        for (int column : values) {
            String cell = row.cell(column);
            boolean isMissing = Numbers.isMissing(cell) || (!missing.isEmpty() && missing.contains(markOf(cell)));
            given.append(NumericColumns.isNotDetected(cell) ? '<' : isMissing ? '-' : '+');
            if (isMissing) continue;
            // The form of a cell is evidence of the decimal mark. Its magnitude matters too, because a code such as
            // 9999 is detected by comparison with the largest other value.
            char mark = Numbers.markShownBy(cell);
            double number = Numbers.parse(cell, mark == ',' ? ',' : '.');
            boolean isNines = cell.matches("-?99+([.,][09]*)?");
            pieces.put(
                    column + " " + (int) mark + " " + Math.signum(number) + " " + isNines + " " + cell.contains(".")
                            + " " + (cell.length() <= 3),
                    Double.isNaN(number) ? 0 : Math.abs(number));
        }
        pieces.put("given at " + given, 0.0);
        return pieces;
    }
}
