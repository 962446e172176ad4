package org.episcope.estimation.series;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.episcope.estimation.table.Column;
import org.episcope.estimation.text.Numbers;

/** The rows of each series. Series are ordered by their names, so the order of a file's rows changes nothing. */
final class RowGroups {
    private final int[] start;
    private final int[] rows;

    RowGroups(List<Column> columns, int size) {
        int[] group = new int[size];
        int count = 1;
        for (Column column : columns) {
            int[] rank = ranks(column.texts());
            if (count == 1) {
                for (int row = 0; row < size; row++) group[row] = rank[column.code(row)];
                count = Math.max(1, rank.length);
                continue;
            }
            long[] keys = new long[size];
            Set<Long> distinct = new HashSet<>();
            for (int row = 0; row < size; row++) {
                keys[row] = (long) group[row] * rank.length + rank[column.code(row)];
                if (row == 0 || keys[row] != keys[row - 1]) distinct.add(keys[row]);
            }
            long[] sorted =
                    distinct.stream().mapToLong(Long::longValue).sorted().toArray();
            for (int row = 0; row < size; row++) group[row] = Arrays.binarySearch(sorted, keys[row]);
            count = sorted.length;
        }
        start = new int[count + 1];
        for (int of : group) start[of + 1]++;
        for (int i = 0; i < count; i++) start[i + 1] += start[i];
        rows = new int[size];
        int[] next = start.clone();
        for (int row = 0; row < size; row++) rows[next[group[row]]++] = row;
    }

    /**
     * Returns the rank of each name: numbers come first, in numeric order, and then the other names in lexicographic
     * order.
     */
    private static int[] ranks(List<String> names) {
        double[] sizes =
                names.stream().mapToDouble(name -> Numbers.parse(name, '.')).toArray();
        List<Integer> order = IntStream.range(0, sizes.length)
                .boxed()
                .sorted(Comparator.<Integer>comparingDouble(code -> sizes[code]).thenComparing(names::get))
                .toList();
        int[] rank = new int[sizes.length];
        for (int i = 0; i < rank.length; i++) rank[order.get(i)] = i;
        return rank;
    }

    int size() {
        return start.length - 1;
    }

    int firstRow(int group) {
        return rows[start[group]];
    }

    int[] rows(int group) {
        return Arrays.copyOfRange(rows, start[group], start[group + 1]);
    }
}
