package org.episcope.estimation.table;

import java.util.Arrays;

/** A list of numbers that grows by pages, so that millions of them are never copied. */
final class Ints {
    private static final int BITS = 13;
    private static final int PAGE = 1 << BITS;

    private int[][] pages = new int[1][];
    private int size;

    int size() {
        return size;
    }

    int get(int index) {
        return pages[index >> BITS][index & (PAGE - 1)];
    }

    void add(int value) {
        int page = size >> BITS;
        if ((size & (PAGE - 1)) == 0) {
            if (page == pages.length) pages = Arrays.copyOf(pages, 2 * page);
            pages[page] = new int[PAGE];
        }
        pages[page][size++ & (PAGE - 1)] = value;
    }
}
