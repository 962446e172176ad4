package org.episcope.benchmarks;

import java.util.Arrays;
import org.hipparchus.filtering.kalman.Measurement;
import org.hipparchus.filtering.kalman.ProcessEstimate;
import org.hipparchus.filtering.kalman.extended.ExtendedKalmanFilter;
import org.hipparchus.filtering.kalman.extended.NonLinearEvolution;
import org.hipparchus.filtering.kalman.extended.NonLinearProcess;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.CholeskyDecomposer;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;

/**
 * The extended Kalman filter for {@link SeirEquations}, using Hipparchus's {@code ExtendedKalmanFilter}. That class
 * expects a transition matrix and a process noise matrix. It is given a transition matrix of 0, and the covariance
 * predicted by the Runge-Kutta step as the noise. The result is exact, and takes less work than integrating both
 * matrices.
 */
final class HipparchusFilter extends Contender {
    private final SeirEquations equations;
    private final int size;
    private final RealMatrix none;
    private final RealMatrix noise;
    private final RealMatrix reportNoise;
    private final RealMatrix sensitivity;
    private final ExtendedKalmanFilter<Row> filter;
    private final double[] jacobian;

    private record Row(double time, RealVector value, RealMatrix covariance) implements Measurement {
        @Override
        public double getTime() {
            return time;
        }

        @Override
        public RealVector getValue() {
            return value;
        }

        @Override
        public RealMatrix getCovariance() {
            return covariance;
        }
    }

    HipparchusFilter(SeirEquations equations) {
        super(equations.rows(), 1);
        this.equations = equations;
        size = equations.size;
        none = MatrixUtils.createRealMatrix(size, size);
        noise = MatrixUtils.createRealIdentityMatrix(size).scalarMultiply(SeirEquations.PROCESS_VARIANCE);
        reportNoise =
                MatrixUtils.createRealIdentityMatrix(equations.groups).scalarMultiply(SeirEquations.REPORT_VARIANCE);
        sensitivity =
                MatrixUtils.createRealIdentityMatrix(size).getSubMatrix(2 * equations.groups, size - 1, 0, size - 1);
        jacobian = new double[size * size];
        filter = new ExtendedKalmanFilter<>(
                new CholeskyDecomposer(1e-6, 1e-20),
                new Prediction(),
                new ProcessEstimate(
                        0,
                        new ArrayRealVector(equations.firstMean()),
                        new Array2DRowRealMatrix(MatrixUtils.createRealDiagonalMatrix(equations.firstVariances())
                                .getData())));
    }

    @Override
    double update(double time, double[] row) {
        return filter.estimationStep(new Row(time, new ArrayRealVector(row, false), reportNoise))
                .getState()
                .getEntry(0);
    }

    private final class Prediction implements NonLinearProcess<Row> {
        @Override
        public NonLinearEvolution getEvolution(double before, RealVector state, Row row) {
            double h = row.time() - before;
            RealMatrix covariance = filter.getCorrected().getCovariance();
            RealVector x = state;
            RealMatrix p = covariance;
            RealVector nextMean = state;
            RealMatrix nextCovariance = covariance;
            for (int stage = 0; stage < 4; stage++) {
                double[] rates = new double[size];
                equations.linearize(x.toArray(), rates, jacobian);
                double[][] a = new double[size][];
                for (int i = 0; i < size; i++) a[i] = Arrays.copyOfRange(jacobian, i * size, (i + 1) * size);
                RealMatrix product = new Array2DRowRealMatrix(a, false).multiply(p);
                RealMatrix spread = product.add(product.transpose()).add(noise);
                RealVector drift = new ArrayRealVector(rates, false);
                double weight = h / (stage == 0 || stage == 3 ? 6 : 3);
                nextMean = nextMean.combine(1, weight, drift);
                nextCovariance = nextCovariance.add(spread.scalarMultiply(weight));
                if (stage < 3) {
                    x = state.combine(1, stage < 2 ? h / 2 : h, drift);
                    p = covariance.add(spread.scalarMultiply(stage < 2 ? h / 2 : h));
                }
            }
            return new NonLinearEvolution(row.time(), nextMean, none, nextCovariance, sensitivity);
        }

        @Override
        public RealVector getInnovation(Row row, NonLinearEvolution evolution, RealMatrix covariance) {
            return row.value()
                    .subtract(evolution.getCurrentState().getSubVector(2 * equations.groups, equations.groups));
        }
    }
}
