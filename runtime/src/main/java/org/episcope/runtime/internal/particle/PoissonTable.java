package org.episcope.runtime.internal.particle;

/**
 * Draws many Poisson counts of one mean, such as the births of a step, by inversion with a guide table (Chen and Asau
 * 1974).
 */
final class PoissonTable {
    /** The table serves means up to this, for which nine standard deviations on each side fit into it. */
    static final double LARGEST_MEAN = 3000;

    private static final int GUIDES = 256;

    private final double[] below = new double[1024];
    private final int[] guide = new int[GUIDES];
    private double mean = Double.NaN;
    private int least;

    /** Fills a range with draws. */
    void fill(double wanted, double[] counts, int from, int to, Draws draws) {
        if (wanted != mean) build(wanted);
        for (int p = from; p < to; p++) {
            double u = draws.uniform();
            int k = guide[(int) (u * GUIDES)];
            while (below[k] <= u) k++;
            counts[p] = least + k;
        }
    }

    private void build(double wanted) {
        mean = wanted;
        least = (int) Math.max(0, mean - 9 * Math.sqrt(mean));
        int width = (int) (mean + 9 * Math.sqrt(mean) + 16) - least;
        double probability = 1;
        double sum = 0;
        for (int k = 0; k < width; k++) {
            sum += probability;
            below[k] = sum;
            probability *= mean / (least + k + 1);
        }
        double scale = 1 / sum;
        for (int k = 0; k < width; k++) below[k] *= scale;
        below[width - 1] = 1;
        for (int g = 0, k = 0; g < GUIDES; g++) {
            while (below[k] * GUIDES <= g) k++;
            guide[g] = k;
        }
    }
}
