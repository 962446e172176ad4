package org.episcope.runtime.internal.interval;

/** Splits regions along a grid over some sums of states, and merges the parts that fall in the same cell. */
final class Grid {
    /** The cells have equal widths in log(sum + shift), where the shift is this fraction of the sum's largest value. */
    private static final double SHIFT = 0.02;

    /** The region of each cell, which is empty if none fell into it. */
    final double[] cells;

    private final int firstSum;
    private final int[] bins;
    private final double[][] edges;
    private final Region region;

    /** Takes the index of the first sum, the number of sums, the largest number of cells, and a scratch region. */
    Grid(int firstSum, int sums, int mostCells, Region region) {
        this.firstSum = firstSum;
        this.region = region;
        bins = new int[sums];
        edges = new double[sums][mostCells + 1];
        cells = new double[2 * region.low.length * mostCells];
    }

    /** Splits the regions among a grid of at most {@code most} cells, and returns the number of cells. */
    int share(double[] regions, int count, int most) {
        int size = lay(regions, count, most);
        region.fill(Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY);
        for (int cell = 0; cell < size; cell++) region.save(cells, cell);
        for (int r = 0; r < count; r++) {
            for (int cell = 0; cell < size; cell++) {
                if (!meets(regions, r, cell)) continue;
                region.load(regions, r);
                for (int s = 0, rest = cell; s < bins.length; rest /= bins[s++])
                    region.narrow(firstSum + s, edges[s][rest % bins[s]], edges[s][rest % bins[s] + 1]);
                region.reconcile();
                if (!region.isEmpty()) region.addTo(cells, cell);
            }
        }
        return size;
    }

    private double low(double[] regions, int index, int sum) {
        return regions[2 * index * region.low.length + firstSum + sum];
    }

    private double high(double[] regions, int index, int sum) {
        return regions[(2 * index + 1) * region.low.length + firstSum + sum];
    }

    private boolean meets(double[] regions, int index, int cell) {
        for (int s = 0, rest = cell; s < bins.length; rest /= bins[s++]) {
            int bin = rest % bins[s];
            if (high(regions, index, s) < edges[s][bin] || low(regions, index, s) > edges[s][bin + 1]) return false;
        }
        return true;
    }

    private int lay(double[] regions, int count, int most) {
        for (int s = 0; s < bins.length; s++) {
            bins[s] = 1;
            edges[s][0] = Double.POSITIVE_INFINITY;
            edges[s][1] = Double.NEGATIVE_INFINITY;
            for (int r = 0; r < count; r++) {
                edges[s][0] = Math.min(edges[s][0], low(regions, r, s));
                edges[s][1] = Math.max(edges[s][1], high(regions, r, s));
            }
        }
        int size = 1;
        for (boolean grew = true; grew; ) {
            grew = false;
            for (int s = 0; s < bins.length; s++) {
                double width = edges[s][1] - edges[s][0];
                // Cells narrower than a thousandth of the sum would not tighten the bounds.
                if (!(Double.isFinite(width) && width > 1e-3 * bins[s] * Math.abs(edges[s][1]))
                        || size + size / bins[s] > most) continue;
                size += size / bins[s]++;
                grew = true;
            }
        }
        for (int s = 0; s < bins.length; s++) {
            double low = edges[s][0];
            double high = edges[s][1];
            double base = Math.min(0, low) - SHIFT * (high - Math.min(0, low));
            for (int k = 1; k < bins[s]; k++)
                edges[s][k] = base + (low - base) * Math.pow((high - base) / (low - base), (double) k / bins[s]);
            edges[s][bins[s]] = high;
        }
        return size;
    }
}
