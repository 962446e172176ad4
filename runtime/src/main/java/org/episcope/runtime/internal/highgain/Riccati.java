package org.episcope.runtime.internal.highgain;

import java.util.Arrays;
import org.episcope.runtime.internal.numerics.Covariance;
import org.episcope.runtime.internal.numerics.Indices;
import org.episcope.runtime.internal.numerics.Lu;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.observer.MeasuredSignals;
import org.episcope.runtime.internal.observer.PointLayout;

/**
 * The gain of the high-gain Kalman form, from the Riccati equation Σ' = Q + AΣ + ΣAᵀ − ΣCᵀCΣ/r in the coordinates z.
 * Within each output's chain of derivatives, A is a shift matrix whose last row is the gradient of the highest
 * derivative, and Q = q·θ²·diag(1, θ², θ⁴, …).
 */
final class Riccati {
    /**
     * The cap on the gradient of a highest derivative, as a multiple of the matching power of θ. Near a singularity of
     * the map the gradient is unbounded, and Σ could not be integrated.
     */
    private static final double STEEPEST = 1e5;

    private final AbstractHighGainObserver observer;
    private final double[] settings;
    private final MeasuredSignals measured;
    private final int size;
    private final int[] indices;
    private final Covariance layout;
    private final Lu transposed;
    private final double[] top;
    private final double[][] product;
    private final double[] deviations;

    Riccati(AbstractHighGainObserver observer, double[] values, double[] settings, MeasuredSignals measured) {
        this.settings = settings;
        this.measured = measured;
        PointLayout point = observer.highGainLayout.point();
        this.observer = observer;
        size = point.corrected().size();
        indices = Indices.array(point.observabilityIndices());
        layout = new Covariance(values, observer.highGainLayout.meanSize(), size);
        transposed = new Lu(size);
        top = new double[size];
        product = new double[size][size];
        deviations = new double[size];
    }

    void reset(double[] values) {
        for (int i = 0; i < size; i++) {
            layout.clear(i);
            values[layout.at(i, i)] = 1;
        }
    }

    /**
     * Rescales Σ by powers of θ if it is still the identity. In a chain of more than three derivatives, the identity
     * makes the first gains on the higher derivatives so large that the noise of one count pushes the estimate out of
     * its ranges.
     */
    void rescaleIdentity(double[] values) {
        for (int i = 0; i < size; i++) {
            if (values[layout.at(i, i)] != 1) return;
        }
        double theta = settings[HighGainLayout.THETA];
        for (int output = 0, first = 0; output < indices.length; first += indices[output++]) {
            for (int k = 0; indices[output] > 3 && k < indices[output]; k++)
                values[layout.at(first + k, first + k)] =
                        Math.min(1, 10 * settings[HighGainLayout.R] * Math.pow(theta, 2 * k + 1));
        }
    }

    void repair() {
        layout.repair();
    }

    /**
     * Adds the correction to the rates of z, and fills in the rates of Σ. The states {@code x} must be the inverse
     * image of z, and the measured signals must have been computed for time {@code t}.
     */
    void apply(double t, double[] y, double[] x, double[] out) {
        double theta = settings[HighGainLayout.THETA];
        double precision = 1 / settings[HighGainLayout.R];
        multiplyByDynamics(t, y, x);
        for (int i = 0; i < size; i++) {
            for (int j = i; j < size; j++) out[layout.rowStart[i] + j] = product[i][j] + product[j][i];
        }
        for (int output = 0, first = 0; output < indices.length; first += indices[output++]) {
            double noise = settings[HighGainLayout.Q];
            for (int k = first; k < first + indices[output]; k++) {
                noise *= theta * theta;
                out[layout.at(k, k)] += noise;
            }
            if (indices[output] == 0 || !measured.isGiven(output)) continue;
            double innovation = measured.values[output] - y[first];
            for (int i = 0; i < size; i++) {
                double gain = y[layout.at(i, first)] * precision;
                out[i] += gain * innovation;
                for (int j = i; j < size; j++) out[layout.rowStart[i] + j] -= gain * y[layout.at(first, j)];
            }
        }
    }

    private void multiplyByDynamics(double t, double[] y, double[] x) {
        double[] jacobian = observer.mapJacobian(t, x);
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < size; j++) transposed.matrix[i * size + j] = jacobian[j * size + i];
        }
        boolean regular = transposed.factor();
        for (int output = 0, first = 0; output < indices.length; first += indices[output++]) {
            if (indices[output] == 0) continue;
            int last = first + indices[output] - 1;
            System.arraycopy(observer.topGradients, output * size, top, 0, size);
            if (regular) transposed.solve(top);
            if (!regular || Maths.firstNotFinite(top, size) >= 0) Arrays.fill(top, 0);
            double excess = 1;
            double scale = STEEPEST;
            for (int k = last; k >= first; k--) {
                scale *= settings[HighGainLayout.THETA];
                excess = Math.max(excess, Math.abs(top[k]) / scale);
            }
            for (int j = 0; j < size; j++) {
                for (int i = first; i < last; i++) product[i][j] = y[layout.at(i + 1, j)];
                double sum = 0;
                for (int k = 0; k < size; k++) sum += top[k] * y[layout.at(k, j)];
                product[last][j] = sum / excess;
            }
        }
    }

    /** Gives Σ a loose error tolerance, since it only sets the gain and the observer converges without an exact Σ. */
    void allowedError(double observerAccuracy, double[] before, double[] after, double[] out) {
        for (int i = 0; i < size; i++)
            deviations[i] = Math.sqrt(Maths.max(Math.abs(before[layout.at(i, i)]), Math.abs(after[layout.at(i, i)])));
        double accuracy = Math.min(1e-3, 1e4 * observerAccuracy);
        for (int i = 0; i < size; i++) {
            for (int j = i; j < size; j++)
                out[layout.rowStart[i] + j] = accuracy * deviations[i] * deviations[j] + 1e-290;
        }
    }
}
