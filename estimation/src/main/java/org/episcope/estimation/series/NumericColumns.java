package org.episcope.estimation.series;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.table.Column;
import org.episcope.estimation.table.DecimalMark;
import org.episcope.estimation.table.Table;
import org.episcope.estimation.text.Numbers;

/** The numbers of a table. Each distinct cell is read once, and a bad one fails only the series that holds it. */
final class NumericColumns {
    final char decimal;

    private final Table table;
    private final Map<Integer, double[]> values = new HashMap<>();
    private final Set<String> missingMarks = new TreeSet<>();

    NumericColumns(ColumnRoles roles, Table table) throws IOException {
        this.table = table;
        List<Integer> positions = Stream.of(roles.outputs, roles.inputs.values(), roles.parameters.values())
                .flatMap(Collection::stream)
                .distinct()
                .toList();
        List<Column> numeric =
                new ArrayList<>(positions.stream().map(table::column).toList());
        numeric.add(table.time());
        List<Column> counts = IntStream.range(0, roles.outputs.size())
                .filter(roles.options.description()::isCount)
                .mapToObj(j -> table.column(roles.outputs.get(j)))
                .toList();
        decimal = roles.options.decimal() != 0 ? roles.options.decimal() : DecimalMark.of(table, numeric, counts);
        for (int position : positions) {
            List<String> texts = table.column(position).texts();
            values.put(
                    position,
                    texts.stream()
                            .mapToDouble(text -> Numbers.parse(text, decimal))
                            .toArray());
            texts.stream()
                    .filter(text -> !text.isEmpty() && Numbers.isMissing(text))
                    .forEach(missingMarks::add);
        }
    }

    /** Returns the marks that were taken for a missing value. */
    Set<String> missingMarks() {
        return missingMarks;
    }

    /** Returns a column's numbers in some rows, with NaN for a missing one. */
    double[] numbers(int position, int[] rows) {
        Column column = table.column(position);
        double[] byCode = Objects.requireNonNull(values.get(position));
        double[] numbers = new double[rows.length];
        for (int i = 0; i < rows.length; i++) {
            numbers[i] = byCode[column.code(rows[i])];
            if (Double.isNaN(numbers[i]) && !Numbers.isMissing(column.text(rows[i]))) {
                throw table.error(
                        column,
                        rows[i],
                        Numbers.isNumber(column.text(rows[i]))
                                ? "is not a number with a decimal " + DecimalMark.name(decimal)
                                : column.text(rows[i]).endsWith("%")
                                        ? "is a percentage; write it as a plain number, in the unit that the model uses"
                                        : "is not a number; correct it, or leave the cell empty if the value is missing");
            }
        }
        return numbers;
    }
}
