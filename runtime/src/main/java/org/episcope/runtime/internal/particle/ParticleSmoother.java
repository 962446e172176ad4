package org.episcope.runtime.internal.particle;

import java.util.ArrayList;
import java.util.List;
import org.episcope.runtime.internal.observer.Smoother;
import org.episcope.runtime.internal.snapshot.SnapshotStore;

/**
 * A fixed-lag particle smoother (Kitagawa 1996) with an adaptive lag. It reweights each row's particles by the total
 * weight of their descendants. Resampling leaves ever fewer particles with descendants, so each row looks ahead only as
 * far as the effective sample size stays large enough for an interval.
 */
final class ParticleSmoother implements Smoother {
    private static final double FEWEST_ANCESTORS = 50;

    private final AbstractParticleFilter filter;
    private final SnapshotStore store;

    /** The ancestor indices and the weights after each update. */
    private final List<int[]> ancestors = new ArrayList<>();

    private final List<double[]> weights = new ArrayList<>();
    private final List<Runnable> readers = new ArrayList<>();

    ParticleSmoother(AbstractParticleFilter filter, SnapshotStore store) {
        this.filter = filter;
        this.store = store;
    }

    @Override
    public void update(double time, double[] lower, double[] upper) {
        filter.update(time, lower, upper);
        if (filter.hasCollapsed()) return;
        ancestors.add(filter.ancestors.clone());
        weights.add(filter.weights().clone());
    }

    @Override
    public void mark(Runnable reader) {
        double[][] copy = store.copy();
        double[] particles = filter.pack();
        int next = weights.size();
        readers.add(() -> {
            filter.revisit(copy, particles);
            reweigh(next, filter.weights());
            reader.run();
        });
    }

    private void reweigh(int next, double[] smoothed) {
        int[] origins = new int[smoothed.length];
        for (int row = next; row < weights.size(); row++) {
            int[] later = ancestors.get(row).clone();
            double[] inherited = new double[smoothed.length];
            for (int p = 0; p < later.length; p++) {
                if (row > next) later[p] = origins[later[p]];
                inherited[later[p]] += weights.get(row)[p];
            }
            if (Weighted.effective(inherited) < FEWEST_ANCESTORS) return;
            System.arraycopy(inherited, 0, smoothed, 0, smoothed.length);
            origins = later;
        }
    }

    @Override
    public void finish() {
        double[][] copy = store.copy();
        double[] particles = filter.pack();
        for (Runnable reader : readers) reader.run();
        filter.revisit(copy, particles);
    }
}
