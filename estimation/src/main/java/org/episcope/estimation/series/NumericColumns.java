package org.episcope.estimation.series;

import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.episcope.estimation.DataException;
import org.episcope.estimation.table.Column;
import org.episcope.estimation.table.DecimalMark;
import org.episcope.estimation.table.Table;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.text.Text;

/**
 * The numeric columns of a table. Each distinct cell text is parsed once, and an invalid cell fails only the series
 * that contains it.
 */
final class NumericColumns {
    private static final Pattern NOT_DETECTED = Pattern.compile(
            "(?:<=? ?|below |under |b)(?:l?lo[dq]|ld|lq|m?dl|ql)|n[./]?d\\.?|bd|no[tn][- ]?detect\\w*|undetect\\w*|neg(?:ative)?\\.?|absent");

    /** Matches a number such as -99 or 9999, which some programs write for a missing value. */
    private static final Pattern NINES = Pattern.compile("(?:-9{2,}|9{4,})(?:[.,][09]*)?");

    final char decimal;

    private final Table table;
    private final Map<Integer, double[]> values = new HashMap<>();
    private final Map<Integer, BitSet> missing = new HashMap<>();
    private final Map<Integer, Map<Integer, Range>> ranges = new HashMap<>();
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
                .filter(j -> !roles.isLineList() && roles.outputs.get(j).isHere())
                .mapToObj(j -> table.column(roles.outputs.get(j).column()))
                .toList();
        char chosen = roles.options.columns().decimal();
        decimal = chosen != 0 ? chosen : DecimalMark.of(table, numeric, counts);
        Set<String> marks =
                roles.options.cells().missing().stream().map(this::markOf).collect(Collectors.toSet());
        for (int position : positions) {
            List<String> texts = table.column(position).texts();
            double[] numbers = texts.stream()
                    .mapToDouble(text -> Numbers.parse(text, decimal))
                    .toArray();
            BitSet absent = new BitSet();
            Map<Integer, Range> censored = new HashMap<>();
            for (int code = 0; code < numbers.length; code++) {
                String text = texts.get(code);
                int own = code;
                absent.set(code, Numbers.isMissing(text) || (!marks.isEmpty() && marks.contains(markOf(text))));
                if (absent.get(code)) numbers[code] = Double.NaN;
                else if (Double.isNaN(numbers[code]))
                    Range.parse(text, decimal).ifPresent(range -> censored.put(own, range));
                if (absent.get(code)
                        && !text.isEmpty()
                        && !(isNotDetected(text)
                                && !roles.options.cells().limits().isEmpty())) missingMarks.add(text);
            }
            refuseNines(texts, numbers);
            values.put(position, numbers);
            missing.put(position, absent);
            ranges.put(position, censored);
        }
    }

    private String markOf(String text) {
        double number = Numbers.parse(text, decimal);
        return Double.isNaN(number) ? Text.fold(text) : Double.toString(number);
    }

    /**
     * Sets to NaN each number such as -99 or 9999 that lies far outside the column's other values. Reading the cell
     * then gives an error that suggests {@code --missing}.
     */
    private static void refuseNines(List<String> texts, double[] numbers) {
        IntPredicate isNines = code ->
                Math.abs(numbers[code]) >= 99 && NINES.matcher(texts.get(code)).matches();
        if (IntStream.range(0, numbers.length).noneMatch(isNines)) return;
        DoubleSummaryStatistics others = IntStream.range(0, numbers.length)
                .filter(isNines.negate())
                .mapToDouble(code -> numbers[code])
                .filter(Double::isFinite)
                .summaryStatistics();
        for (int code : IntStream.range(0, numbers.length).filter(isNines).toArray()) {
            if (others.getCount() > (numbers[code] < 0 ? 0 : 1)
                    && (numbers[code] < 0 ? 3 * others.getMin() > numbers[code] : 20 * others.getMax() < numbers[code]))
                numbers[code] = Double.NaN;
        }
    }

    static boolean isNotDetected(String cell) {
        return cell.length() < 20 && NOT_DETECTED.matcher(Text.fold(cell)).matches();
    }

    boolean hasRanges(int position) {
        return !ranges.getOrDefault(position, Map.of()).isEmpty();
    }

    /**
     * Returns the exact value or the censored range in an output's cell, or empty if the value is missing.
     *
     * @param limit the output's limit of detection, or NaN if it has none
     */
    Optional<Range> range(int position, int row, double limit) {
        if (position == Field.CASES) return Optional.of(Range.exactly(1));
        Column column = table.column(position);
        if (limit > 0
                && (Objects.requireNonNull(values.get(position))[column.code(row)] == 0
                        || isNotDetected(column.text(row)))) return Optional.of(Range.under(limit));
        if (!isGiven(position, row)) return Optional.empty();
        return Optional.ofNullable(ranges.getOrDefault(position, Map.of()).get(column.code(row)))
                .or(() -> Optional.of(Range.exactly(number(position, row))));
    }

    /** Returns whether a cell is empty or a dash, which is how a table that omits its zeros writes them. */
    boolean isBlank(int position, int row) {
        return table.column(position).text(row).matches("[-\u2013\u2014]*");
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

    /** Returns the number in a cell that is not missing, and throws if the cell is not a number. */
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
        if (NINES.matcher(cell).matches())
            return "lies far from the other values, and looks like a mark for a missing one; if it is, add --missing="
                    + cell;
        if (isNotDetected(cell))
            return "is a value under a limit of detection; give the limit with --limit NAME=LIMIT, where NAME is the output";
        if (Range.parse(cell, decimal).isPresent()) return "is a range, which only an output can have";
        if (Numbers.isNumber(cell)) return "is not a number with a decimal " + DecimalMark.name(decimal);
        if (cell.endsWith("%")) return "is a percentage; write it as a plain number, in the unit that the model uses";
        if (cell.startsWith("="))
            return "is a formula with no stored value; open the file in a spreadsheet program and save it again";
        return "is not a number; correct it, or if it marks a missing value, name it with --missing";
    }
}
