package org.episcope.runtime.internal.highgain;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.episcope.runtime.internal.model.Ranges;
import org.episcope.runtime.internal.numerics.Indices;
import org.episcope.runtime.internal.numerics.Lu;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.observer.PointLayout;

/**
 * Inverts an observability map that has no closed-form inverse, by safeguarded Newton steps from the last estimate.
 *
 * <p>Each equation is paired with the state that it determines, lowest derivatives first. When a state reaches a limit
 * of its range or of the trust region, it stops there and its equation is dropped. Least squares would instead
 * sacrifice the fit of the output to that of its noisy highest derivative, and the observer would stick on the
 * boundary.
 */
final class MapInverter {
    private static final int MOST_STEPS = 16;

    /** Set when an inversion reaches a limit of a range or finds no solution. The caller must clear it. */
    boolean wasInexact;

    private final AbstractHighGainObserver observer;
    private final Ranges ranges;
    private final double[] stateSize;
    private final int[] corrected;
    private final int size;

    /** The equations, sorted by the order of their derivatives, and the state that each one determines. */
    private final int[] equations;

    private final int[] decided;

    private final Lu system;
    private final double[] image;
    private final double[] scale;
    private final double[] trust;
    private final double[] step;
    private final double[] lastStep;

    /** The step of each state that has stopped, and NaN for the others. */
    private final double[] stopped;

    private final double[] initialEstimate;
    private final double[] again;

    /** Whether the last Newton step had an equation that depended on none of the remaining states. */
    private boolean wasSingular;

    MapInverter(AbstractHighGainObserver observer, Ranges ranges, double[] stateSize, double[] initialEstimate) {
        this.initialEstimate = initialEstimate;
        again = new double[initialEstimate.length];
        this.ranges = ranges;
        this.stateSize = stateSize;
        PointLayout layout = observer.highGainLayout.point();
        this.observer = observer;
        corrected = Indices.array(layout.corrected());
        size = corrected.length;
        int[] orders = Arrays.stream(Indices.array(layout.observabilityIndices()))
                .flatMap(length -> IntStream.range(0, length))
                .toArray();
        equations = IntStream.range(0, size)
                .boxed()
                .sorted(Comparator.comparing(row -> orders[row]))
                .mapToInt(Integer::intValue)
                .toArray();
        decided = new int[size];
        system = new Lu(size);
        image = new double[size];
        scale = new double[size];
        trust = new double[size];
        step = new double[size];
        lastStep = new double[size];
        stopped = new double[size];
    }

    /** Moves the states in {@code x} towards those whose image is {@code z}. */
    void invert(double t, double[] z, double[] x) {
        if (solves(t, z, x)) return;
        wasInexact = true;
        if (!wasSingular) return;
        // Where both factors of a product are 0, its gradient is 0 and Newton's method cannot move. So try again, with
        // the states that are on the boundary reset to their initial estimates.
        System.arraycopy(x, 0, again, 0, again.length);
        for (int i : corrected) again[i] = x[i] > ranges.low[i] && x[i] < ranges.high[i] ? x[i] : initialEstimate[i];
        if (solves(t, z, again)) System.arraycopy(again, 0, x, 0, again.length);
    }

    private boolean solves(double t, double[] z, double[] x) {
        Arrays.fill(trust, 3);
        Arrays.fill(lastStep, 0);
        for (int round = 0; round < MOST_STEPS; round++) {
            double[] jacobian = observer.mapJacobian(t, x);
            observer.computeMap(t, x, image);
            for (int k = 0; k < size; k++) scale[k] = Math.abs(x[corrected[k]]) + 1e-3 * stateSize[0];
            pair(jacobian);
            do {
                if (!solve(jacobian, z)) return false;
            } while (stopOne(x));
            boolean settled = true;
            for (int k = 0; k < size; k++) {
                int i = corrected[k];
                x[i] = Maths.clamp(x[i] + step[k], ranges.low[i], ranges.high[i]);
                settled &= Math.abs(step[k]) <= 1e-7 * Math.abs(x[i]);
                if (step[k] * lastStep[k] < 0 && Math.abs(step[k]) > 0.5 * Math.abs(lastStep[k]))
                    trust[k] = 0.5 * Math.abs(step[k]) / scale[k];
                lastStep[k] = step[k];
            }
            if (settled) return isFree();
        }
        return false;
    }

    private boolean isFree() {
        for (double stop : stopped) {
            if (!Double.isNaN(stop)) return false;
        }
        return true;
    }

    /**
     * Pairs equations with states by Gaussian elimination. Each equation in turn takes the remaining state to which it
     * is most sensitive. If it depends on none of them, its state is held fixed.
     */
    private void pair(double[] jacobian) {
        double[] rest = system.matrix;
        System.arraycopy(jacobian, 0, rest, 0, rest.length);
        wasSingular = false;
        for (int k = 0; k < size; k++) decided[k] = k;
        for (int e = 0; e < size; e++) {
            int row = equations[e] * size;
            for (int other = e + 1; other < size; other++) {
                int candidate = decided[other];
                if (Math.abs(rest[row + candidate]) * scale[candidate]
                        > Math.abs(rest[row + decided[e]]) * scale[decided[e]]) {
                    decided[other] = decided[e];
                    decided[e] = candidate;
                }
            }
            double pivot = rest[row + decided[e]];
            boolean moves = Math.abs(pivot) > 0 && Double.isFinite(pivot);
            stopped[decided[e]] = moves ? Double.NaN : 0;
            wasSingular |= !moves;
            for (int later = e + 1; moves && later < size; later++) {
                double multiple = rest[equations[later] * size + decided[e]] / pivot;
                for (int k = 0; k < size; k++) rest[equations[later] * size + k] -= multiple * rest[row + k];
            }
        }
    }

    private boolean solve(double[] jacobian, double[] z) {
        for (int e = 0; e < size; e++) {
            boolean free = Double.isNaN(stopped[decided[e]]);
            for (int k = 0; k < size; k++)
                system.matrix[e * size + k] = free ? jacobian[equations[e] * size + k] : k == decided[e] ? 1 : 0;
            step[e] = free ? z[equations[e]] - image[equations[e]] : stopped[decided[e]];
        }
        if (!system.factor()) return false;
        system.solve(step);
        return Maths.firstNotFinite(step, size) < 0;
    }

    private boolean stopOne(double[] x) {
        for (int k : decided) {
            int i = corrected[k];
            double reach = trust[k] * scale[k];
            double allowed = Maths.clamp(
                    step[k], Math.max(ranges.low[i] - x[i], -reach), Math.min(ranges.high[i] - x[i], reach));
            if (Double.isNaN(stopped[k]) && allowed != step[k]) {
                stopped[k] = allowed;
                return true;
            }
        }
        return false;
    }
}
