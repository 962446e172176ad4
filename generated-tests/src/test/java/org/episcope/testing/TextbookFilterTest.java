package org.episcope.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.episcope.runtime.KalmanFilter;
import org.hipparchus.filtering.kalman.Measurement;
import org.hipparchus.filtering.kalman.ProcessEstimate;
import org.hipparchus.filtering.kalman.extended.ExtendedKalmanFilter;
import org.hipparchus.filtering.kalman.extended.NonLinearEvolution;
import org.hipparchus.filtering.kalman.extended.NonLinearProcess;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.CholeskyDecomposer;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** With signed states and normal noise the filter is Hipparchus's, given the same prediction. */
class TextbookFilterTest {
    private static final String PENDULUM = """
            model Pendulum
            state a = 1 sd 0.3 in [-inf, inf]
            state v = 0 sd 0.5 in [-inf, inf]
            a' = v
            v' = -sin(a) - 0.1 * v
            output height = sin(a) ~ normal(0.1)
            output speed = v + 0.2 * a * v ~ normal(0.2)
            observer Controlled: ekf { diffusion v = 0.3 }
            observer Fixed: ekf {
              diffusion v = 0.3
              step = 0.002
            }
            """;

    private record Row(double time, RealVector value) implements Measurement {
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
            return MatrixUtils.createRealDiagonalMatrix(new double[] {0.01, 0.04});
        }
    }

    private static final class Pendulum implements NonLinearProcess<Row> {
        double logLikelihood;

        /** Integrates the state, the transition matrix and the noise that has built up. */
        @Override
        public NonLinearEvolution getEvolution(double time, RealVector state, Row row) {
            double[] y = Reference.integrate(
                    (t, s, out) -> {
                        double c = -Math.cos(s[0]);
                        double[] rates = {
                            s[1],
                            -Math.sin(s[0]) - 0.1 * s[1],
                            s[4],
                            s[5],
                            c * s[2] - 0.1 * s[4],
                            c * s[3] - 0.1 * s[5],
                            2 * s[7],
                            s[8] + c * s[6] - 0.1 * s[7],
                            2 * (c * s[7] - 0.1 * s[8]) + 0.09
                        };
                        System.arraycopy(rates, 0, out, 0, 9);
                    },
                    time,
                    new double[] {state.getEntry(0), state.getEntry(1), 1, 0, 0, 1, 0, 0, 0},
                    row.time());
            return new NonLinearEvolution(
                    row.time(),
                    new ArrayRealVector(y, 0, 2),
                    matrix(y[2], y[3], y[4], y[5]),
                    matrix(y[6], y[7], y[7], y[8]),
                    matrix(Math.cos(y[0]), 0, 0.2 * y[1], 1 + 0.2 * y[0]));
        }

        @Override
        public RealVector getInnovation(Row row, NonLinearEvolution evolution, RealMatrix covariance) {
            double[] y = evolution.getCurrentState().toArray();
            RealVector miss =
                    row.value().subtract(new ArrayRealVector(new double[] {Math.sin(y[0]), y[1] + 0.2 * y[0] * y[1]}));
            LUDecomposition factors = new LUDecomposition(covariance);
            logLikelihood -= Math.log(2 * Math.PI)
                    + 0.5
                            * (Math.log(factors.getDeterminant())
                                    + miss.dotProduct(factors.getSolver().solve(miss)));
            return miss;
        }
    }

    private static RealMatrix matrix(double a, double b, double c, double d) {
        return MatrixUtils.createRealMatrix(new double[][] {{a, b}, {c, d}});
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void agreesToOnePartInABillion(int observer) {
        KalmanFilter filter = Built.of(PENDULUM).observer(observer, KalmanFilter.class);
        Pendulum process = new Pendulum();
        ExtendedKalmanFilter<Row> textbook = new ExtendedKalmanFilter<>(
                new CholeskyDecomposer(1e-9, 1e-15),
                process,
                new ProcessEstimate(0, new ArrayRealVector(new double[] {1, 0}), matrix(0.09, 0, 0, 0.25)));
        Random random = new Random(1);
        filter.start(0);
        double time = 0;
        for (int i = 0; i < 100; i++) {
            time += 0.05 + 0.3 * random.nextDouble();
            double[] values = {
                0.8 * Math.cos(time) + 0.1 * random.nextGaussian(), -Math.sin(time) + 0.2 * random.nextGaussian()
            };
            filter.update(time, values);
            ProcessEstimate expected = textbook.estimationStep(new Row(time, new ArrayRealVector(values)));
            for (int j = 0; j < 2; j++) {
                assertThat(filter.estimate(j)).isCloseTo(expected.getState().getEntry(j), within(1e-9));
                assertThat(filter.upper(j))
                        .isCloseTo(
                                expected.getState().getEntry(j)
                                        + 1.959963984540054
                                                * Math.sqrt(
                                                        expected.getCovariance().getEntry(j, j)),
                                within(1e-8));
                for (int k = 0; k < 2; k++)
                    assertThat(filter.covariance(j, k))
                            .isCloseTo(expected.getCovariance().getEntry(j, k), within(1e-9));
            }
        }
        assertThat(filter.logLikelihood()).isCloseTo(process.logLikelihood, within(1e-7));
    }
}
