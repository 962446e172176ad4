package org.episcope.runtime.internal.ode;

import java.util.Arrays;
import org.episcope.runtime.internal.numerics.Lu;
import org.episcope.runtime.internal.numerics.Maths;

/**
 * A solver for stiff systems: the linearly implicit Euler method, extrapolated to a high order (Deuflhard 1985). It
 * damps the fastest modes completely, and keeps its order with an approximate Jacobian, so it needs only one Jacobian
 * per step.
 */
final class ImplicitStepper {
    private static final int COLUMNS = 8;

    /** The substeps in the first row of the extrapolation table. Three damp a fast transient better than one would. */
    private static final int FIRST_SUBSTEPS = 3;

    /** The largest rate on the Jacobian's diagonal, at the last attempt. */
    double fastestRate;

    /** By what factor the next step may differ from the last attempt. */
    double growth;

    private final Ode ode;
    private final int size;
    private final double[] jacobian;
    private final Lu system;
    private final double[][] table;
    private final double[] base;
    private final double[] point;
    private final double[] slope;
    private final double[] allowed;

    ImplicitStepper(Ode ode, int size) {
        this.ode = ode;
        this.size = size;
        jacobian = new double[size * size];
        system = new Lu(size);
        table = new double[COLUMNS][size];
        base = new double[size];
        point = new double[size];
        slope = new double[size];
        allowed = new double[size];
    }

    /** Returns about how many explicit steps cost as much as one of these. */
    double cost() {
        return 10 + size * (1 + size / 100.0);
    }

    /** Takes a step if its error is within what is allowed, and returns whether it did. */
    boolean attempt(double t, double h, double[] y) {
        linearize(t, y);
        double previous = Double.POSITIVE_INFINITY;
        growth = 0.25;
        for (int k = 0; k < COLUMNS; k++) {
            if (!eulerSteps(t, h, FIRST_SUBSTEPS + k, y, table[k])) return false;
            for (int j = k; j > 0; j--) {
                double weight = (FIRST_SUBSTEPS + j - 1.0) / (k - j + 1);
                for (int i = 0; i < size; i++) table[j - 1][i] = table[j][i] + weight * (table[j][i] - table[j - 1][i]);
            }
            if (k == 0) continue;
            for (int i = 0; i < size; i++) {
                point[i] = y[i] + table[0][i];
                slope[i] = table[0][i] - table[1][i];
            }
            ode.allowedError(y, point, allowed);
            double ratio = Maths.largestRatio(slope, allowed, slope.length);
            if (ratio <= 1) {
                growth = k < COLUMNS - 3 ? 3 : k < COLUMNS - 1 ? 1.4 : 0.8;
                System.arraycopy(point, 0, y, 0, size);
                return true;
            }
            if (!(ratio < previous) && k > 2) return false;
            previous = ratio;
        }
        growth = 0.5;
        return false;
    }

    /** Computes the Jacobian, with finite differences for the columns that generated code does not give completely. */
    private void linearize(double t, double[] y) {
        Arrays.fill(jacobian, 0);
        ode.derivatives(t, y, base);
        ode.allowedError(y, y, allowed);
        System.arraycopy(y, 0, point, 0, size);
        for (int j = 0; j < Math.min(size, ode.columnsToDifference()); j++) {
            point[j] += 1e-8 * Math.abs(y[j]) + allowed[j];
            ode.derivatives(t, point, slope);
            double inverse = 1 / (point[j] - y[j]);
            for (int i = 0; i < size; i++) jacobian[i * size + j] = (slope[i] - base[i]) * inverse;
            point[j] = y[j];
        }
        ode.writeJacobian(t, y, jacobian);
        fastestRate = 0;
        for (int i = 0; i < size; i++) fastestRate = Math.max(fastestRate, Math.abs(jacobian[i * size + i]));
    }

    /** Leaves the change over the step in {@code change}; extrapolating changes, not values, keeps rounding small. */
    private boolean eulerSteps(double t, double h, int count, double[] y, double[] change) {
        double substep = h / count;
        for (int k = 0; k < jacobian.length; k++) system.matrix[k] = -jacobian[k];
        for (int i = 0; i < size; i++) system.matrix[i * size + i] += 1 / substep;
        if (!system.factor()) return false;
        Arrays.fill(change, 0);
        for (int s = 1; s <= count; s++) {
            for (int i = 0; i < size; i++) point[i] = y[i] + change[i];
            ode.derivatives(t + s * substep, point, slope);
            system.solve(slope);
            for (int i = 0; i < size; i++) change[i] += slope[i];
        }
        return true;
    }
}
