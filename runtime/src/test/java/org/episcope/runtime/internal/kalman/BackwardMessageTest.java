package org.episcope.runtime.internal.kalman;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.junit.jupiter.api.Test;

class BackwardMessageTest {
    private static final RealVector VALUE = MatrixUtils.createRealVector(new double[] {3, -1});
    private static final RealMatrix NOISE = MatrixUtils.createRealMatrix(new double[][] {{0.5, 0.1}, {0.1, 2}});

    /** Returns the message of one direct measurement, with its log-likelihood in place of the mass. */
    private static BackwardMessage ofMeasurement(RealVector mean, RealMatrix covariance) {
        RealMatrix total = covariance.add(NOISE);
        RealMatrix precision = MatrixUtils.inverse(total);
        RealVector innovation = VALUE.subtract(mean);
        double determinant = total.getEntry(0, 0) * total.getEntry(1, 1) - Math.pow(total.getEntry(0, 1), 2);
        BackwardMessage later = new BackwardMessage(
                2, -(innovation.dotProduct(precision.operate(innovation)) + Math.log(determinant)) / 2);
        later.adjoint = precision.operate(innovation).toArray();
        later.information = precision.getData();
        return later;
    }

    @Test
    void aMessageAboutAnotherBeliefIsWhatTheMeasurementSaysOfThatOne() {
        RealVector mean = MatrixUtils.createRealVector(new double[] {1, 1});
        RealVector d = MatrixUtils.createRealVector(new double[] {0.7, -2});
        RealMatrix covariance = MatrixUtils.createRealMatrix(new double[][] {{2, 0.5}, {0.5, 1}});
        RealMatrix delta = MatrixUtils.createRealMatrix(new double[][] {{-1.5, -0.3}, {-0.3, 4}});
        BackwardMessage own = ofMeasurement(mean, covariance);
        BackwardMessage expected = ofMeasurement(mean.add(d), covariance.add(delta));
        BackwardMessage found = own.about(d.toArray(), delta.getData(), new double[] {3, 0.01});
        assertThat(found.adjoint).containsExactly(expected.adjoint, within(1e-12));
        for (int i = 0; i < 2; i++)
            assertThat(found.information[i]).containsExactly(expected.information[i], within(1e-12));
        assertThat(found.mass).isCloseTo(expected.mass - own.mass, within(1e-12));
    }

    @Test
    void twoExplanationsThatMoveTheMeanApartAddToTheVariance() {
        BackwardMessage first = new BackwardMessage(1, 0.1);
        BackwardMessage second = new BackwardMessage(1, 0.3);
        first.adjoint[0] = 2;
        second.information[0][0] = 0.4;
        first.join(second);
        assertThat(new double[] {first.mass, first.adjoint[0], first.information[0][0], first.spread[0][0]})
                .containsExactly(new double[] {0.4, 0.5, 0.3, 0.25 * 0.75 * 4}, within(1e-15));
    }
}
