package org.episcope.runtime.internal.numerics;

import java.util.List;

/** Converts a layout's lists of indices to primitive arrays, for fast loops. */
public final class Indices {
    private Indices() {}

    /** Returns the positions in order. */
    public static int[] array(List<Integer> positions) {
        int[] array = new int[positions.size()];
        for (int i = 0; i < array.length; i++) array[i] = positions.get(i);
        return array;
    }

    /** Returns the positions of each group. */
    public static int[][] arrays(List<List<Integer>> groups) {
        int[][] arrays = new int[groups.size()][];
        for (int i = 0; i < arrays.length; i++) arrays[i] = array(groups.get(i));
        return arrays;
    }

    /** Returns, for each position below a size, whether it is listed. */
    public static boolean[] mask(List<Integer> positions, int size) {
        boolean[] mask = new boolean[size];
        for (int position : positions) mask[position] = true;
        return mask;
    }
}
