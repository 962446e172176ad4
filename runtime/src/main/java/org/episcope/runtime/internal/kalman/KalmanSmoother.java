package org.episcope.runtime.internal.kalman;

import java.util.ArrayDeque;
import java.util.Deque;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.internal.numerics.Dense;
import org.episcope.runtime.internal.numerics.Discontinuities;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.observer.CountPeriods;
import org.episcope.runtime.internal.observer.Smoother;
import org.episcope.runtime.internal.ode.PiecewiseStepper;
import org.episcope.runtime.internal.snapshot.SnapshotStore;

/**
 * The Rauch-Tung-Striebel smoother, in the adjoint form of Bryson and Frazier. It runs the filter's own linear steps
 * backwards, rescalings included, and inverts no covariance, which is singular wherever a total is known.
 */
final class KalmanSmoother implements Smoother, CorrectionListener {
    private static final int MOST_IMPLICIT = 400;

    private final AbstractKalmanFilter filter;
    private final SnapshotStore store;
    private final CountPeriods periods;
    private final Belief belief;
    private final int size;
    private final TransitionEquations transition;
    private final PiecewiseStepper stepper;

    /** What to do on the way back, latest first. */
    private final Deque<Runnable> tape = new ArrayDeque<>();

    /** Later rows move an estimate by P·adjoint, and its covariance by −P·information·P. */
    private double[] adjoint;

    private double[][] information;

    KalmanSmoother(AbstractKalmanFilter filter, SnapshotStore store, CountPeriods periods, Discontinuities switches) {
        this.filter = filter;
        this.store = store;
        this.periods = periods;
        belief = filter.belief;
        size = belief.size;
        transition = new TransitionEquations(filter);
        stepper = new PiecewiseStepper(transition, switches, transition.values.length, MOST_IMPLICIT);
        adjoint = new double[size];
        information = new double[size][size];
    }

    @Override
    public void update(double time, double[] values) {
        double from = filter.time();
        double[] kept = new double[size];
        for (int i = 0; i < size; i++)
            kept[i] = i < belief.firstCounter || periods.staysOpen(belief.outputOf(i)) ? 1 : 0;
        transition.reset(belief.moments);
        double[][] map = transition.matrix();
        int before = tape.size();
        tape.push(() -> backThrough(map));
        try {
            filter.update(time, values, this);
            if (time > from) System.arraycopy(transitionMatrix(from, time), 0, map, 0, size);
        } catch (RuntimeException failure) {
            while (tape.size() > before) tape.pop();
            throw failure;
        }
        filter.showRow(time);
        rescaled(kept);
    }

    private double[][] transitionMatrix(double from, double to) {
        if (stepper.advance(from, to, transition.values, 0) != to) {
            throw new EstimationException(
                    from,
                    "the smoother cannot follow the model from t = " + Maths.show(from)
                            + ", where it is too stiff or undefined; run without smoothing");
        }
        return transition.matrix();
    }

    @Override
    public void mark(Runnable reader) {
        double[][] copy = store.copy();
        tape.push(() -> {
            filter.revisit(copy);
            revise();
            reader.run();
        });
    }

    @Override
    public void finish() {
        double[][] end = store.copy();
        while (!tape.isEmpty()) tape.pop().run();
        filter.revisit(end);
    }

    private void revise() {
        double[][] covariance = new double[size][size];
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < size; j++) covariance[i][j] = belief.covariance.get(i, j);
        }
        double[] change = Dense.times(adjoint, covariance);
        double[][] gained = Dense.congruence(covariance, information);
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < size; j++) covariance[i][j] -= gained[i][j];
        }
        filter.correction.revise(change, covariance);
        filter.knownTotals.enforce(null);
    }

    private void backThrough(double[][] map) {
        adjoint = Dense.times(adjoint, map);
        information = Dense.congruence(map, information);
    }

    /** Goes back through the map I + a·bᵀ, in the time of a few outer products. */
    private void backThrough(double[] a, double[] b) {
        double[] half = Dense.times(a, information);
        Dense.add(half, Dense.dot(a, half) / 2, b);
        Dense.add(adjoint, Dense.dot(a, adjoint), b);
        for (int i = 0; i < size; i++) {
            Dense.add(information[i], b[i], half);
            Dense.add(information[i], half[i], b);
        }
    }

    @Override
    public void corrected(double[] sensitivity, double[] cross, double gain, double precision) {
        double[] row = sensitivity.clone();
        double[] loss = new double[size];
        Dense.add(loss, -precision, cross);
        tape.push(() -> {
            backThrough(loss, row);
            Dense.add(adjoint, gain, row);
            for (int i = 0; i < size; i++) Dense.add(information[i], precision * row[i], row);
        });
    }

    @Override
    public void combined(int variable, double[] weights) {
        double[] unit = new double[size];
        unit[variable] = 1;
        double[] change = weights.clone();
        change[variable] -= 1;
        tape.push(() -> backThrough(unit, change));
    }

    @Override
    public void rescaled(double[] factors) {
        double[] scale = factors.clone();
        tape.push(() -> {
            for (int i = 0; i < size; i++) {
                adjoint[i] *= scale[i];
                for (int j = 0; j < size; j++) information[i][j] *= scale[i] * scale[j];
            }
        });
    }
}
