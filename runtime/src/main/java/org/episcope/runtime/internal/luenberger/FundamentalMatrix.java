package org.episcope.runtime.internal.luenberger;

import java.util.Arrays;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.internal.model.Inputs;
import org.episcope.runtime.internal.observer.ErrorDecay;
import org.episcope.runtime.internal.snapshot.SnapshotStore;

/**
 * The fundamental matrix Φ of the error equation e′ = M(y(t))e, which maps the initial estimate's error to the current
 * error. The observer's equations are linear in its estimate, so each column is the difference between a run with a
 * perturbed initial estimate and the actual run. This also works across gaps in the data and rows without correction.
 */
final class FundamentalMatrix implements ErrorDecay {
    /** The largest number of states for which Φ is computed, since each state needs its own run of the observer. */
    static final int MOST_STATES = 30;

    private final AbstractLuenbergerObserver observer;
    private final SnapshotStore store;
    private final Inputs inputs;
    private final int[] corrected;
    private final double offset;

    /** The observer's own arrays, the first of which begins with the states; and a copy of them for each column. */
    private final double[][] live;

    private final double[][][] columns;
    private boolean hasDiverged;

    FundamentalMatrix(
            AbstractLuenbergerObserver observer,
            SnapshotStore store,
            Inputs inputs,
            int[] corrected,
            double[][] live,
            double stateSize) {
        this.observer = observer;
        this.store = store;
        this.inputs = inputs;
        this.corrected = corrected;
        this.live = live;
        // The perturbation is small enough to stay linear in rows without data, where the nonlinear model runs, and far
        // larger than the solver's error.
        offset = 1e-4 * (stateSize > 0 ? stateSize : 1);
        columns = new double[corrected.length][0][];
    }

    @Override
    public void update(double time, double[] values) {
        double[][] before = store.copy();
        double[] given = inputs.next.clone();
        for (int k = 0; k < columns.length && !hasDiverged; k++) {
            for (int a = 0; a < columns[k].length; a++) System.arraycopy(columns[k][a], 0, live[a], 0, live[a].length);
            observer.offsets[corrected[k]] = offset;
            try {
                observer.updateColumn(time, values);
                columns[k] = Arrays.stream(live).map(double[]::clone).toArray(double[][]::new);
            } catch (EstimationException diverged) {
                hasDiverged = true;
            } finally {
                observer.offsets[corrected[k]] = 0;
                store.load(before);
                System.arraycopy(given, 0, inputs.next, 0, given.length);
            }
        }
        observer.update(time, values);
    }

    /**
     * Returns the Frobenius norm of Φ. It bounds the spectral norm, and approaches it as one mode comes to dominate.
     */
    @Override
    public double remaining() {
        if (hasDiverged) return Double.POSITIVE_INFINITY;
        double sum = 0;
        for (double[][] column : columns) {
            if (column.length == 0) return 1;
            for (int i : corrected) sum += Math.pow((column[0][i] - live[0][i]) / offset, 2);
        }
        return Math.sqrt(sum);
    }
}
