package org.episcope.benchmarks;

import java.util.stream.IntStream;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.ode.nonstiff.DormandPrince54Integrator;

/**
 * A version of the filter {@code EndemicUsual}, which reads a count and tracks beta, written with Hipparchus's
 * Dormand-Prince 5(4) integrator at the same tolerances. Its variables are S, E, I, log beta and the count of onsets,
 * and then the upper triangle of their covariance.
 */
final class DormandPrinceFilter extends Contender implements OrdinaryDifferentialEquation {
    private static final int SIZE = 5;
    private static final int[] SUMMED = {0, 1, 4};
    private static final double PEOPLE = 1e4;
    private static final double DISPERSION = 20;

    private final int[][] at = new int[SIZE][SIZE];
    private final double[][] jacobian = new double[SIZE][SIZE];
    private final DormandPrince54Integrator integrator;
    private double[] y = new double[SIZE + SIZE * (SIZE + 1) / 2];
    private double time;

    DormandPrinceFilter(double[][] rows) {
        super(rows, 7);
        System.arraycopy(new double[] {0.4, 0.04, 0.05, Math.log(0.6)}, 0, y, 0, 4);
        double[] variances = {0.0025, 1e-4, 1e-4, 1.0 / 36, 0};
        for (int i = 0, next = SIZE; i < SIZE; i++) {
            for (int j = i; j < SIZE; j++) at[i][j] = at[j][i] = next++;
            y[at[i][i]] = variances[i];
        }
        integrator = new DormandPrince54Integrator(
                0,
                7,
                IntStream.range(0, y.length)
                        .mapToDouble(i -> i < SIZE ? 1e-12 : 1e-10)
                        .toArray(),
                IntStream.range(0, y.length)
                        .mapToDouble(i -> i < SIZE ? 1e-6 : 1e-5)
                        .toArray());
        integrator.setInitialStepSize(1);
    }

    @Override
    public int getDimension() {
        return y.length;
    }

    @Override
    public double[] computeDerivatives(double t, double[] x) {
        double mu = SeirEquations.MU;
        double sigma = SeirEquations.SIGMA;
        double leaving = SeirEquations.GAMMA + mu;
        double beta = Math.exp(x[3]);
        double infection = beta * x[0] * x[2];
        double onset = sigma * x[1];
        double[] out = new double[x.length];
        out[0] = mu - infection - mu * x[0];
        out[1] = infection - onset - mu * x[1];
        out[2] = onset - leaving * x[2];
        out[4] = onset;
        jacobian[1][0] = beta * x[2];
        jacobian[1][2] = beta * x[0];
        jacobian[1][3] = infection;
        for (int k = 0; k < 4; k++) jacobian[0][k] = k == 1 ? 0 : -jacobian[1][k] - (k == 0 ? mu : 0);
        jacobian[1][1] = -sigma - mu;
        jacobian[2][1] = jacobian[4][1] = sigma;
        jacobian[2][2] = -leaving;
        for (int i = 0; i < SIZE; i++) {
            for (int k = 0; k < SIZE; k++) {
                for (int j = 0; j < SIZE && jacobian[i][k] != 0; j++)
                    out[at[i][j]] += (i == j ? 2 : 1) * jacobian[i][k] * x[at[k][j]];
            }
        }
        out[at[0][0]] += (mu + infection + mu * x[0]) / PEOPLE;
        out[at[0][1]] -= infection / PEOPLE;
        out[at[1][1]] += (infection + onset + mu * x[1]) / PEOPLE;
        out[at[1][2]] -= onset / PEOPLE;
        out[at[1][4]] -= onset / PEOPLE;
        out[at[2][2]] += (onset + leaving * x[2]) / PEOPLE;
        out[at[2][4]] += onset / PEOPLE;
        out[at[4][4]] += onset / PEOPLE;
        out[at[3][3]] += 0.02 * 0.02;
        return out;
    }

    @Override
    double update(double to, double[] row) {
        y = integrator.integrate(this, new ODEState(time, y), to).getPrimaryState();
        time = to;
        double spread = y[at[4][4]] / (y[4] * y[4]);
        double step = 0;
        double information = 0;
        for (double change = 1; Math.abs(change) > 1e-8; step += change) {
            double mean = PEOPLE * y[4] * Math.exp(step);
            information = mean * DISPERSION * (DISPERSION + row[0]) / ((DISPERSION + mean) * (DISPERSION + mean));
            change = (spread * DISPERSION * (row[0] - mean) / (DISPERSION + mean) - step) / (1 + spread * information);
        }
        correct(step / spread / y[4], information / (1 + spread * information) / (y[4] * y[4]));
        return y[0];
    }

    /**
     * Applies the Kalman correction. The states and the count are corrected multiplicatively. S, E and the count are
     * then rescaled, so that their sum changes as it would under the linear correction.
     */
    private void correct(double pull, double precision) {
        double[][] map = new double[SIZE][SIZE];
        double[] cross = new double[SIZE];
        for (int i = 0; i < SIZE; i++) cross[i] = y[at[i][4]];
        double sum = y[0] + y[1] + y[4];
        double part = pull * (cross[0] + cross[1] + cross[4]) / sum;
        for (int i = 0; i < SIZE; i++) {
            map[i][i] = i == 3 ? 1 : Math.exp(pull * cross[i] / y[i]);
            y[i] = i == 3 ? y[i] + pull * cross[i] : y[i] * map[i][i];
        }
        double scale = sum * (1 + part) / (y[0] + y[1] + y[4]);
        double[] factors = {scale * map[0][0], scale * map[1][1], 0, 0, scale * map[4][4]};
        for (int i : SUMMED) {
            y[i] *= scale;
            for (int j : SUMMED) map[i][j] = (i == j ? factors[i] : 0) + y[i] / (sum * (1 + part)) * (1 - factors[j]);
        }
        double[][] half = new double[SIZE][SIZE];
        for (int i = 0; i < SIZE; i++) {
            for (int k = 0; k < SIZE; k++) {
                for (int j = 0; j < SIZE && map[i][k] != 0; j++)
                    half[i][j] += map[i][k] * (y[at[k][j]] - precision * cross[k] * cross[j]);
            }
        }
        for (int i = 0; i < SIZE; i++) {
            for (int j = i; j < SIZE; j++) {
                y[at[i][j]] = 0;
                for (int k = 0; k < SIZE && j < 4; k++) y[at[i][j]] += half[i][k] * map[j][k];
            }
        }
        y[4] = 0;
    }
}
