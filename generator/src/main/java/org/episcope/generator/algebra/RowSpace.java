package org.episcope.generator.algebra;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The span of some vectors modulo {@link RandomPoint#PRIME}, kept in echelon form. */
final class RowSpace {
    private final List<long[]> rows = new ArrayList<>();
    private final List<Integer> pivots = new ArrayList<>();

    int rank() {
        return rows.size();
    }

    /** Adds a vector, and returns whether it lay outside the span. */
    boolean add(long[] vector) {
        long[] rest = reduce(vector);
        for (int i = 0; i < rest.length; i++) {
            if (rest[i] == 0) continue;
            long inverse = RandomPoint.inverse(rest[i]);
            rows.add(Arrays.stream(rest)
                    .map(entry -> RandomPoint.multiply(entry, inverse))
                    .toArray());
            pivots.add(i);
            return true;
        }
        return false;
    }

    boolean contains(long[] vector) {
        return Arrays.stream(reduce(vector)).allMatch(entry -> entry == 0);
    }

    private long[] reduce(long[] vector) {
        long[] rest = vector.clone();
        for (int r = 0; r < rows.size(); r++) {
            long entry = rest[pivots.get(r)];
            if (entry != 0) addMultiple(rest, RandomPoint.PRIME - entry, rows.get(r));
        }
        return rest;
    }

    static void addMultiple(long[] sum, long multiple, long[] vector) {
        for (int i = 0; multiple != 0 && i < sum.length; i++)
            sum[i] = RandomPoint.add(sum[i], RandomPoint.multiply(multiple, vector[i]));
    }

    /**
     * Returns a basis of the vectors that are orthogonal to the span. The last nonzero entry of each basis vector is 1.
     */
    List<long[]> nullSpace(int size) {
        List<long[]> basis = new ArrayList<>();
        for (int free = 0; free < size; free++) {
            if (pivots.contains(free)) continue;
            long[] vector = new long[size];
            vector[free] = 1;
            for (int r = rows.size() - 1; r >= 0; r--)
                vector[pivots.get(r)] = RandomPoint.multiply(RandomPoint.PRIME - 1, dot(rows.get(r), vector));
            basis.add(vector);
        }
        return basis;
    }

    static long dot(long[] a, long[] b) {
        long sum = 0;
        for (int i = 0; i < a.length; i++) sum = RandomPoint.add(sum, RandomPoint.multiply(a[i], b[i]));
        return sum;
    }
}
