package org.episcope.testing;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.episcope.runtime.KalmanFilter;
import org.hipparchus.analysis.UnivariateVectorFunction;
import org.hipparchus.analysis.differentiation.FiniteDifferencesDifferentiator;
import org.hipparchus.analysis.differentiation.UnivariateDerivative1;
import org.hipparchus.linear.EigenDecompositionSymmetric;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.ode.nonstiff.DormandPrince853Integrator;

/** Independent numerics from Hipparchus, against which generated code is checked. */
final class Reference {
    private Reference() {}

    /** A system of differential equations. */
    interface Equations {
        void derivatives(double time, double[] state, double[] out);
    }

    /** Integrates with Hipparchus's Dormand-Prince 8(5,3) pair, to a relative error of about 1e-11. */
    static double[] integrate(Equations equations, double from, double[] start, double to) {
        double size = Arrays.stream(start).map(Math::abs).max().orElse(0) + 1e-100;
        DormandPrince853Integrator integrator = new DormandPrince853Integrator(0, to - from, 1e-17 * size, 1e-12);
        integrator.setInitialStepSize((to - from) / 64);
        integrator.setMaxEvaluations(2_000_000);
        OrdinaryDifferentialEquation system = new OrdinaryDifferentialEquation() {
            @Override
            public int getDimension() {
                return start.length;
            }

            @Override
            public double[] computeDerivatives(double time, double[] state) {
                double[] out = new double[state.length];
                equations.derivatives(time, state, out);
                return out;
            }
        };
        return integrator.integrate(system, new ODEState(from, start), to).getPrimaryState();
    }

    /**
     * Checks a Jacobian, stored row by row, against Hipparchus's finite differences of a function. An entry passes if
     * it agrees at either of two step sizes, since one of them may straddle a corner of {@code min}, {@code max} or
     * {@code if}.
     */
    static void checkJacobian(String what, UnaryOperator<double[]> function, double[] at, double[] jacobian) {
        double[] values = function.apply(at);
        for (int j = 0; j < at.length; j++) {
            double scale = at[j] == 0 ? 1e-3 : Math.abs(at[j]);
            double[] coarse = slopes(function, at, j, 1e-3 * scale);
            double[] fine = slopes(function, at, j, 1e-6 * scale);
            for (int i = 0; i < values.length; i++) {
                double terms = Math.abs(values[i]);
                for (int k = 0; k < at.length; k++) terms += Math.abs(jacobian[i * at.length + k] * at[k]);
                double entry = jacobian[i * at.length + j];
                double allowed = 1e-6 * Math.abs(entry)
                        + 1e-8 * terms / scale
                        + Math.min(1e-3 * Math.abs(entry), 10 * Math.abs(coarse[i] - fine[i]));
                if (!(Math.abs(entry - coarse[i]) <= allowed
                        || Math.abs(entry - fine[i]) <= allowed
                        || (entry == 0 && Math.abs(coarse[i]) < 1e-3 * Math.abs(fine[i])))) {
                    throw new AssertionError("entry (" + i + ", " + j + ") of " + what + " is " + entry
                            + ", but finite differences give " + coarse[i] + " at " + Arrays.toString(at));
                }
            }
        }
    }

    /** Returns the slope of each of a function's values along one argument. */
    static double[] slopes(UnaryOperator<double[]> function, double[] at, int argument, double step) {
        double[] centre = function.apply(at);
        UnivariateVectorFunction along = shift -> {
            double[] moved = at.clone();
            moved[argument] += shift;
            double[] values = function.apply(moved);
            Arrays.setAll(values, i -> values[i] - centre[i]);
            return values;
        };
        return Arrays.stream(new FiniteDifferencesDifferentiator(5, step)
                        .differentiate(along)
                        .value(new UnivariateDerivative1(0, 1)))
                .mapToDouble(UnivariateDerivative1::getFirstDerivative)
                .toArray();
    }

    /** Returns the least eigenvalue of a filter's correlation matrix. */
    static double leastCorrelationEigenvalue(KalmanFilter filter) {
        int size = filter.description().estimates().size()
                - filter.description().derived().size();
        double[][] correlation = new double[size][size];
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < size; j++) {
                double scale =
                        Math.sqrt(Math.abs(filter.covariance(i, i))) * Math.sqrt(Math.abs(filter.covariance(j, j)));
                correlation[i][j] = filter.covariance(i, j) == 0 ? 0 : filter.covariance(i, j) / scale;
            }
        }
        // The shift keeps the decomposition away from a matrix of zeros, on which it does not converge.
        RealMatrix shifted = MatrixUtils.createRealMatrix(correlation).add(MatrixUtils.createRealIdentityMatrix(size));
        return Arrays.stream(new EigenDecompositionSymmetric(shifted).getEigenvalues())
                        .min()
                        .orElse(1)
                - 1;
    }
}
