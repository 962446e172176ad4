package org.episcope.estimation.series;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.estimation.table.Column;
import org.episcope.estimation.table.Table;
import org.episcope.estimation.table.TableLoader;
import org.episcope.estimation.text.Numbers;
import org.episcope.estimation.text.Text;

/**
 * The strata of a table, such as sexes, provinces or sites. They are found in the unused columns that distinguish rows
 * with the same time.
 */
final class Strata {
    private static final int MOST_COLUMNS = 40;

    /** The labels whose rows repeat the sum of the others, each with its column. */
    final List<String> totals = new ArrayList<>();

    private final RowTable rows;
    private final List<Column> unused;
    private final List<Column> labels = new ArrayList<>();
    private final BitSet isTotal = new BitSet();
    private int[] strata;

    /** Reads the file again to load the unused columns. Strata are identified only with {@code --sum}. */
    Strata(RowTable rows) {
        this.rows = rows;
        List<Integer> positions =
                rows.roles.unused().stream().limit(MOST_COLUMNS).toList();
        try {
            Table wide = positions.isEmpty() ? rows.table : rows.roles.load(positions);
            unused = positions.stream().map(wide::column).toList();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        strata = new int[rows.table.size()];
        if (!rows.roles.options.repeats().areStrata() || rows.roles.isLineList()) return;
        int[] keys = refined(
                refined(strata, row -> rows.table.time().code(row)), row -> Double.hashCode(rows.publications.of(row)));
        for (Column column : Stream.concat(
                        rows.grouping().stream(), rows.roles.indices.stream().map(rows.table::column))
                .toList()) keys = refined(keys, column::code);
        // Try text columns before numeric ones, which may hold other measures. A column defines strata only if it
        // distinguishes rows that the earlier columns do not.
        for (Column column : unused.stream()
                .sorted(Comparator.comparing(Strata::isNumeric)
                        .thenComparing(own -> own.texts().size()))
                .toList()) {
            int[] finer = refined(keys, column::code);
            if (count(finer) == count(keys) || !recurs(column)) continue;
            keys = finer;
            labels.add(column);
            strata = refined(strata, column::code);
        }
        labels.forEach(this::findTotals);
    }

    private static boolean isNumeric(Column column) {
        return column.texts().stream().allMatch(text -> Numbers.isNumber(text) || Numbers.isMissing(text));
    }

    /**
     * Returns whether a column's values recur at many times. The labels of strata do, whereas another measure or a
     * record number does not.
     */
    private boolean recurs(Column column) {
        int times = rows.table.time().texts().size();
        int pairs = count(refined(refined(new int[strata.length], rows.table.time()::code), column::code));
        return (isNumeric(column) ? 2L : 20L) * pairs
                        >= (long) times * column.texts().size()
                && (times < 3 || pairs > column.texts().size());
    }

    /**
     * Splits groups of rows by a further code. Returns each row's new group, with the groups numbered in order of first
     * appearance.
     */
    private static int[] refined(int[] groups, IntUnaryOperator code) {
        Map<Long, Integer> numbers = new HashMap<>();
        return IntStream.range(0, groups.length)
                .map(row -> numbers.computeIfAbsent(
                        (((long) groups[row] << 32) + code.applyAsInt(row)) * 0x9e3779b97f4a7c15L,
                        unused -> numbers.size()))
                .toArray();
    }

    private static int count(int[] groups) {
        return Arrays.stream(groups).max().orElse(-1) + 1;
    }

    /**
     * Marks the rows that hold totals. A label denotes a total if it is a word such as "Total", or if the column has
     * three or more labels and this label's count equals the sum of the others at nearly every time.
     */
    private void findTotals(Column column) {
        double[] amounts =
                IntStream.range(0, strata.length).mapToDouble(rows::firstCount).toArray();
        double[] sums = new double[column.texts().size()];
        for (int row = 0; row < amounts.length; row++) sums[column.code(row)] += amounts[row];
        double all = Arrays.stream(sums).sum();
        for (int code = 0; code < sums.length; code++) {
            boolean isHalf = sums.length > 2 && Math.abs(sums[code] / all - 0.5) < 0.05;
            if (!isNamedAsTotal(column, code, sums) && !(isHalf && repeatsTheRest(column, code, amounts))) continue;
            totals.add(Text.quote(column.texts().get(code)) + " in " + Text.quote(column.name()));
            for (int row = 0; row < amounts.length; row++) {
                if (column.code(row) == code) isTotal.set(row);
            }
        }
    }

    /** A place may be called "All Saints" or "Soma", so such a word denotes a total only if no stratum is larger. */
    private static boolean isNamedAsTotal(Column column, int code, double[] sums) {
        List<String> labels = column.texts();
        return TableLoader.isTotal(labels.get(code))
                && (Text.fold(labels.get(code)).contains("total")
                        || IntStream.range(0, sums.length)
                                .noneMatch(
                                        other -> sums[other] > sums[code] && !TableLoader.isTotal(labels.get(other))));
    }

    private boolean repeatsTheRest(Column column, int code, double[] amounts) {
        double[][] byTime = new double[rows.table.time().texts().size()][2];
        for (int row = 0; row < amounts.length; row++)
            byTime[rows.table.time().code(row)][column.code(row) == code ? 0 : 1] += amounts[row];
        List<double[]> judged =
                Arrays.stream(byTime).filter(pair -> pair[0] + pair[1] > 0).toList();
        return judged.size() > 1
                && judged.stream()
                                .filter(pair -> Math.abs(pair[0] - pair[1]) <= 0.02 * pair[0])
                                .count()
                        >= 0.8 * judged.size();
    }

    int of(int row) {
        return strata[row];
    }

    boolean isTotal(int row) {
        return isTotal.get(row);
    }

    /** Returns a row's labels, for a message. */
    String name(int row) {
        return labels.isEmpty()
                ? "a row"
                : Text.quote(String.join(
                        " ", labels.stream().map(column -> column.text(row)).toList()));
    }

    /** Returns whether two rows differ in an unused column. */
    boolean differ(int one, int other) {
        return unused.stream().anyMatch(column -> column.code(one) != column.code(other));
    }
}
