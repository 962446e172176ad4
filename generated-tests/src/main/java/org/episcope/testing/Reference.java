package org.episcope.testing;

import java.util.Arrays;
import org.hipparchus.ode.nonstiff.DormandPrince853Integrator;
import org.hipparchus.linear.EigenDecompositionSymmetric;
import org.episcope.runtime.KalmanFilter;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.linear.RealMatrix;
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

    /** Returns the least eigenvalue of a filter's correlation matrix. */
    static double leastCorrelationEigenvalue(KalmanFilter filter) {
        int size = filter.description().estimates().size() - filter.description().derived().size();
        double[][] correlation = new double[size][size];
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < size; j++) {
                double scale = Math.sqrt(Math.abs(filter.covariance(i, i))) * Math.sqrt(Math.abs(filter.covariance(j, j)));
                correlation[i][j] = filter.covariance(i, j) == 0 ? 0 : filter.covariance(i, j) / scale;
            }
        }
        // The shift keeps the decomposition away from a matrix of zeros, on which it does not converge.
        RealMatrix shifted = MatrixUtils.createRealMatrix(correlation).add(MatrixUtils.createRealIdentityMatrix(size));
        return Arrays.stream(new EigenDecompositionSymmetric(shifted).getEigenvalues()).min().orElse(1) - 1;
    }
}
