package org.episcope.runtime.internal.kalman;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.episcope.runtime.internal.numerics.Dense;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.observer.Smoother;

/**
 * The Rauch-Tung-Striebel smoother, extended to a Gaussian mixture. The forward pass records the linearized operations
 * on every belief. The backward pass sends a message, a {@link BackwardMessage}, through those operations in reverse. Where a
 * belief branched, the messages of its branches are combined. Where two beliefs were merged, each receives the merged
 * belief's message, and their weights are revised by the likelihood of the later rows.
 */
final class KalmanSmoother implements Smoother {
    /** The backward pass drops a belief whose probability, given all rows, is below this. */
    private static final double NEGLIGIBLE = 1e-6;

    private final Filter filter;
    private final Mixture mixture;
    private final TransitionEquations transition;
    private final LogCoordinates coordinates;
    private final KnownTotals totals;
    private final int size;

    /** The operations of the backward pass, latest first. */
    private final Deque<Runnable> tape = new ArrayDeque<>();

    private final Map<Belief, BackwardMessage> messages = new HashMap<>();

    /** What a smoother needs of its filter. */
    interface Filter {
        /** Updates with a row without using the fused kernel, so that every operation reaches the beliefs' traces. */
        void update(double time, double[] lower, double[] upper);

        /** Returns an action that puts the filter back into its present state. */
        Runnable bookmark();

        /** Returns 1 if revisions are applied in log coordinates, and 0 if they are added, as they are under normal noise. */
        double curvature();
    }

    KalmanSmoother(
            Filter filter,
            Mixture mixture,
            TransitionEquations transition,
            LogCoordinates coordinates,
            KnownTotals totals) {
        this.filter = filter;
        this.mixture = mixture;
        this.transition = transition;
        this.coordinates = coordinates;
        this.totals = totals;
        size = coordinates.point.length;
    }

    @Override
    public void update(double time, double[] lower, double[] upper) {
        int before = tape.size();
        for (Belief belief : mixture.beliefs()) belief.trace = new Recorder(belief);
        try {
            filter.update(time, lower, upper);
        } catch (RuntimeException failure) {
            while (tape.size() > before) tape.pop();
            throw failure;
        } finally {
            for (Belief belief : mixture.beliefs()) belief.trace = null;
        }
    }

    @Override
    public void mark(Runnable reader) {
        Runnable goBack = filter.bookmark();
        tape.push(() -> {
            goBack.run();
            for (Component component : mixture.components) revise(component);
            mixture.normalize();
            reader.run();
        });
    }

    @Override
    public void finish() {
        Runnable goToEnd = filter.bookmark();
        for (Component component : mixture.components) {
            if (component.isAlive()) messages.put(component.belief, new BackwardMessage(size, component.weight()));
        }
        while (!tape.isEmpty()) tape.pop().run();
        goToEnd.run();
    }

    private void revise(Component component) {
        Belief belief = component.belief;
        BackwardMessage later = messages.get(belief);
        component.logWeight[0] = later == null ? Double.NEGATIVE_INFINITY : Math.log(later.mass);
        if (later == null) return;
        double[][] covariance = belief.covariance.toMatrix();
        coordinates.locate(belief, Dense.times(later.adjoint, covariance), filter.curvature());
        double[][] lost = Dense.congruence(covariance, later.information);
        double[][] gained = later.spread.length > 0 ? Dense.congruence(covariance, later.spread) : null;
        for (int i = 0; i < size; i++) {
            for (int j = i; j < size; j++)
                belief.moments[belief.covariance.at(i, j)] += (gained == null ? 0 : gained[i][j]) - lost[i][j];
        }
        coordinates.move(belief);
        totals.enforce(belief);
    }

    /** Adds a message to those that a belief has from its other branches. */
    private void send(Belief to, BackwardMessage message) {
        if (!(message.mass > NEGLIGIBLE)) return;
        BackwardMessage present = messages.putIfAbsent(to, message);
        if (present != null) present.join(message);
    }

    /** Puts the steps of one belief on the tape. */
    private final class Recorder implements Belief.Trace {
        private final Belief belief;

        Recorder(Belief belief) {
            this.belief = belief;
        }

        private void onTheWayBack(Consumer<BackwardMessage> step) {
            tape.push(() -> {
                BackwardMessage later = messages.get(belief);
                if (later != null) step.accept(later);
            });
        }

        @Override
        public void advanced(double[] start, double from, double to) {
            if (to == from) return;
            double[][] map = transition.between(start, from, to);
            onTheWayBack(later -> later.backThrough(map));
        }

        @Override
        public void copied(Belief from) {
            onTheWayBack(later -> {
                messages.remove(belief);
                send(from, later);
            });
        }

        @Override
        public void merging(Belief other, double share, double[] displacement) {
            double[][] first = belief.covariance.toMatrix();
            double[][] second = other.covariance.toMatrix();
            double[] apart = displacement.clone();
            onTheWayBack(later -> {
                messages.remove(belief);
                double[] scales = new double[size];
                for (int i = 0; i < size; i++) {
                    double[] merged = first[i].clone();
                    Dense.blend(merged, share, second[i]);
                    Dense.add(merged, share * (1 - share) * apart[i], apart);
                    scales[i] = Math.sqrt(Math.max(first[i][i], merged[i])) + 1e-140;
                    Dense.add(first[i], -1, merged);
                    Dense.add(second[i], -1, merged);
                }
                BackwardMessage own = later.about(Dense.scaled(-share, apart), first, scales);
                BackwardMessage others = later.about(Dense.scaled(1 - share, apart), second, scales);
                double odds = Math.log(share) - Maths.log1p(-share) + others.mass - own.mass;
                double revised = Double.isNaN(odds) ? share : 1 / (1 + Math.exp(-odds));
                own.mass = (1 - revised) * later.mass;
                others.mass = revised * later.mass;
                send(belief, own);
                send(other, others);
            });
        }

        @Override
        public void corrected(double[] pull, double[] gradient, double[] cross, double precision) {
            double[] ownPull = pull.clone();
            double[] row = gradient.clone();
            double[] loss = Dense.scaled(-precision, cross);
            onTheWayBack(later -> {
                later.backThrough(loss, row);
                Dense.add(later.adjoint, 1, ownPull);
                for (int i = 0; i < size; i++) Dense.add(later.information[i], precision * row[i], row);
            });
        }

        @Override
        public void sheared(int[] members, double[] shares, double[] weights) {
            double[] a = new double[size];
            double[] b = new double[size];
            for (int i : members) {
                a[i] = shares[i];
                b[i] = weights[i];
            }
            onTheWayBack(later -> later.backThrough(a, b));
        }

        @Override
        public void rescaled(double[] factors) {
            double[] own = factors.clone();
            onTheWayBack(later -> later.backThrough(own));
        }

        @Override
        public void fixed(int variable) {
            onTheWayBack(later -> {
                double[] kept = new double[size];
                Arrays.fill(kept, 1);
                kept[variable] = 0;
                later.backThrough(kept);
            });
        }
    }
}
