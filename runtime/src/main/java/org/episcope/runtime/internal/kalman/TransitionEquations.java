package org.episcope.runtime.internal.kalman;

import java.util.Arrays;
import org.episcope.runtime.EstimationException;
import org.episcope.runtime.internal.model.Ranges;
import org.episcope.runtime.internal.numerics.Discontinuities;
import org.episcope.runtime.internal.numerics.Maths;
import org.episcope.runtime.internal.numerics.SparseMatrix;
import org.episcope.runtime.internal.ode.PiecewiseStepper;
import org.episcope.runtime.internal.ode.SwitchedOde;

/** The equations of a filter's mean, and of the transition matrix along it: x' = f and Φ' = AΦ. */
final class TransitionEquations implements SwitchedOde {
    private static final double ACCURACY = 1e-10;

    private static final int MOST_IMPLICIT = 400;

    /** The mean, then Φ row by row. */
    private final double[] values;

    private final PiecewiseStepper stepper;
    private final Linearization dynamics;
    private final InstantMap jumps;
    private final Ranges stateRanges;
    private final int size;

    /** The size of each variable, which gives each entry of Φ its unit. */
    private final double[] scales;

    TransitionEquations(Linearization dynamics, InstantMap jumps, Variables variables, Discontinuities switches) {
        this.dynamics = dynamics;
        this.jumps = jumps;
        stateRanges = variables.stateRanges;
        size = variables.size;
        values = new double[size + size * size];
        scales = new double[size];
        stepper = new PiecewiseStepper(this, switches, values.length, MOST_IMPLICIT);
    }

    /** Returns Φ from one time to another, along the solution from a mean. */
    double[][] between(double[] mean, double from, double to) {
        reset(mean);
        if (stepper.advance(from, to, values, 0) != to) {
            throw new EstimationException(
                    from,
                    "the smoother cannot follow the model from t = " + Maths.show(from)
                            + ", where it is too stiff or undefined; run without smoothing");
        }
        double[][] rows = new double[size][];
        for (int i = 0; i < size; i++) rows[i] = Arrays.copyOfRange(values, at(i, 0), at(i + 1, 0));
        return rows;
    }

    /** Starts from a mean and the identity. */
    private void reset(double[] mean) {
        Arrays.fill(values, 0);
        double largest = Maths.largest(mean, size) + 1e-100;
        for (int i = 0; i < size; i++) {
            values[i] = mean[i];
            values[at(i, i)] = 1;
            scales[i] = Math.abs(mean[i]) + 1e-4 * largest;
        }
    }

    private int at(int row, int column) {
        return size + row * size + column;
    }

    @Override
    public void derivatives(double t, double[] y, double[] rates) {
        dynamics.evaluate(t, y, rates);
        SparseMatrix jacobian = dynamics.jacobian;
        Arrays.fill(rates, size, rates.length, 0);
        for (int i = 0; i < size; i++) {
            for (int k = jacobian.start[i]; k < jacobian.start[i + 1]; k++) {
                double entry = jacobian.values[k];
                int from = at(jacobian.column[k], 0);
                for (int j = 0, to = at(i, 0); j < size; j++) rates[to + j] += entry * y[from + j];
            }
        }
    }

    @Override
    public void allowedError(double[] before, double[] after, double[] allowed) {
        stateRanges.allowRelativeError(ACCURACY, size, before, after, allowed);
        for (int k = size; k < allowed.length; k++)
            allowed[k] = ACCURACY * Maths.max(Math.abs(before[k]), Math.abs(after[k]));
        for (int i = 0; i < size; i++) {
            if (i >= stateRanges.low.length) allowed[i] += 1e-14 * scales[i];
            for (int j = 0; j < size; j++) allowed[at(i, j)] += 1e-12 * scales[i] / scales[j];
        }
    }

    @Override
    public void jump(double t, double[] y) {
        jumps.applyToTransition(t, y);
    }

    @Override
    public boolean settle(double t, double[] y) {
        return stateRanges.clamp(y);
    }
}
