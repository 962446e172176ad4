package org.episcope.runtime.internal.particle;

import java.util.concurrent.atomic.AtomicLongArray;

/**
 * Draws the number who leave a compartment whose hazard is the same for all particles, using Walker's alias tables. The
 * number of people is split into digits (the lowest 8 bits, then groups of 4 bits), and the result is the sum of one
 * binomial draw per digit. Each digit's table is built by the first thread that needs it, which does not affect the
 * draws.
 */
final class ExitTables {
    /** From this many people on there are no tables. */
    private static final int LIMIT = 1 << 18;

    private static final int TABLES = 256 + 16 + 16 + 4;
    private static final int[] STARTS = new int[TABLES + 1];

    static {
        // A width of 9·sqrt(trials) is at least 18 standard deviations.
        for (int k = 0; k < TABLES; k++)
            STARTS[k + 1] = STARTS[k] + (int) Math.min(trials(k) + 1, 9 * Math.sqrt(trials(k)) + 24);
    }

    /** For each table its start, its least count and its width, in 20 bits each; 0 until it is built. */
    private final AtomicLongArray heads = new AtomicLongArray(TABLES);

    /** For each count, the share of its slot that it keeps, in 52 bits; and then its alias, in 12. */
    private final long[] slots = new long[STARTS[TABLES]];

    private final double[] shares = new double[STARTS[TABLES] - STARTS[TABLES - 1]];
    private double exposure;

    private static int trials(int table) {
        return table < 256 ? table : (table & 15) << (table / 16 * 4 - 56);
    }

    /**
     * Sets the hazard times the step. It is rounded to a float, so that steps that differ only by rounding share
     * tables.
     */
    void prepare(double wanted) {
        if ((float) wanted == exposure) return;
        exposure = (float) wanted;
        for (int k = 0; k < TABLES; k++) heads.setPlain(k, 0);
    }

    double leaving(double people, Draws draws) {
        int n = (int) people;
        if (n >= LIMIT || !(exposure > 0 && exposure < 30)) return draws.leaving(people, exposure);
        if (n == 0) return 0;
        int count = draw(n & 255, draws);
        for (int rest = n >> 8, first = 256; rest > 0; rest >>= 4, first += 16)
            count += draw(first + (rest & 15), draws);
        return count;
    }

    private int draw(int table, Draws draws) {
        long head = heads.get(table);
        if (head == 0) head = build(table);
        long place = (draws.bits() >>> 12) * (head & 0xfffff);
        int own = (int) (place >>> 52);
        long slot = slots[(int) (head >>> 40) + own];
        // All ones where the slot's own count is kept. A branch here could not be predicted.
        int kept = (int) (((place << 12 >>> 12) - (slot >>> 12)) >> 63);
        return ((int) (head >>> 20) & 0xfffff) + ((own & kept) | ((int) slot & 0xfff & ~kept));
    }

    private synchronized long build(int table) {
        if (heads.get(table) != 0) return heads.get(table);
        int n = trials(table);
        int start = STARTS[table];
        double odds = Draws.expm1(exposure);
        int mode = Math.min(n, (int) ((n + 1) * odds / (1 + odds)));
        int least = mode;
        double share = 1;
        for (; least > 0 && share > 1e-16; least--) share *= least / (odds * (n - least + 1));
        int width = 0;
        double sum = 0;
        for (int k = least; k <= n && (k <= mode || share > 1e-16) && start + width < STARTS[table + 1]; k++) {
            shares[width] = share;
            slots[start + width] = width++;
            sum += share;
            share *= odds * (n - k) / (k + 1);
        }
        for (int i = 0; i < width; i++) shares[i] *= width / sum;
        for (int i = 0, large = 0; i < width; i++) {
            for (int small = i; small <= i && shares[small] < 1; small = large) {
                while (large < width && shares[large] < 1) large++;
                if (large == width) break;
                slots[start + small] = (long) (shares[small] * 0x1p52) << 12 | large;
                shares[large] -= 1 - shares[small];
            }
        }
        heads.set(table, (long) start << 40 | (long) least << 20 | width);
        return heads.get(table);
    }
}
