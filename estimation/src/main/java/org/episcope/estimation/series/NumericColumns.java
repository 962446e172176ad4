package org.episcope.estimation.series;

import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.table.Column;
import org.episcope.estimation.table.DecimalMark;
import org.episcope.estimation.table.Table;
import org.episcope.estimation.text.Numbers;

/** The numbers of a table. Each distinct cell is read once, and a bad one fails only the series that holds it. */
final class NumericColumns {
    final char decimal;

    private final Table table;
    private final Map<Integer, double[]> values = new HashMap<>();
    private final Map<Integer, BitSet> missing = new HashMap<>();
    private final Set<String> missingMarks = new TreeSet<>();

    NumericColumns(ColumnRoles roles, Table table) throws IOException {
        this.table = table;
        List<Integer> positions = roles.fields()
                .map(Field::column)
                .filter(column -> column != Field.CASES)
                .distinct()
                .toList();
        List<Column> numeric =
                new ArrayList<>(positions.stream().map(table::column).toList());
        numeric.add(table.time());
        List<Column> counts = IntStream.range(0, roles.outputs.size())
                .filter(roles.options.description()::isCount)
                .filter(j -> !roles.isLineList())
                .mapToObj(j -> table.column(roles.outputs.get(j).column()))
                .toList();
        char chosen = roles.options.columns().decimal();
        decimal = chosen != 0 ? chosen : DecimalMark.of(table, numeric, counts);
        for (int position : positions) {
            List<String> texts = table.column(position).texts();
            values.put(
                    position,
                    texts.stream()
                            .mapToDouble(text -> Numbers.parse(text, decimal))
                            .toArray());
            BitSet absent = new BitSet();
            IntStream.range(0, texts.size())
                    .filter(code -> Numbers.isMissing(texts.get(code)))
                    .forEach(absent::set);
            missing.put(position, absent);
            texts.stream()
                    .filter(text -> !text.isEmpty() && Numbers.isMissing(text))
                    .forEach(missingMarks::add);
        }
    }

    /** Returns the marks that were taken for a missing value. */
    Set<String> missingMarks() {
        return missingMarks;
    }

    /** Returns whether a cell is anything but a missing value. */
    boolean isGiven(int position, int row) {
        return position == Field.CASES
                || !Objects.requireNonNull(missing.get(position))
                        .get(table.column(position).code(row));
    }

    /** Returns the number in a cell that is given. */
    double number(int position, int row) {
        Column column = table.column(position);
        double number = Objects.requireNonNull(values.get(position))[column.code(row)];
        if (Double.isNaN(number)) throw fault(column, row);
        return number;
    }

    /** Returns the numbers in some rows, with NaN where a cell is not given. */
    double[] numbers(int position, int[] rows) {
        Column column = table.column(position);
        double[] byCode = Objects.requireNonNull(values.get(position));
        double[] numbers = new double[rows.length];
        for (int i = 0; i < rows.length; i++) {
            numbers[i] = byCode[column.code(rows[i])];
            if (Double.isNaN(numbers[i]) && isGiven(position, rows[i])) throw fault(column, rows[i]);
        }
        return numbers;
    }

    private DataException fault(Column column, int row) {
        return table.error(column, row, fault(column.text(row)));
    }

    private String fault(String cell) {
        if (Numbers.isNumber(cell)) return "is not a number with a decimal " + DecimalMark.name(decimal);
        if (cell.endsWith("%")) return "is a percentage; write it as a plain number, in the unit that the model uses";
        if (cell.startsWith("="))
            return "is a formula with no stored value; open the file in a spreadsheet program and save it again";
        return "is not a number; correct it, or leave the cell empty if the value is missing";
    }
}
