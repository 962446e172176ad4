package org.episcope.runtime.internal.kalman;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.episcope.runtime.internal.numerics.Dense;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LogCoordinatesTest {
    private final LogCoordinates coordinates = new Town().coordinates;

    private double[] point(Belief belief, double[] step) {
        coordinates.locate(belief, step, 1);
        return coordinates.point.clone();
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e4, 4.9e5, 5.1e5, 9e5})
    void aStepKeepsAKnownTotalWhicheverMemberIsLargest(double recovered) {
        Belief belief = Town.belief(1000, 800, recovered, 0.3 * recovered);
        coordinates.locate(belief, new double[] {-5000 - 0.4 * recovered, 5000, 0.4 * recovered}, 1);
        coordinates.move(belief);
        assertThat(Town.total(belief)).isCloseTo(Town.N, within(1e-6));
        assertThat(Town.deviationOfTotal(belief)).isLessThan(0.01);
        assertThat(belief.moments[1] / belief.moments[2])
                .isCloseTo(1000 / recovered * Math.exp(5 - 0.4), withinPercentage(1e-9));
    }

    @Test
    void aMemberThatIsKnownExactlyStaysSo() {
        Belief belief = Town.belief(1e4, 8e3, 6e5, 0);
        coordinates.locate(belief, new double[] {-2e4, 2e4, 0}, 1);
        coordinates.move(belief);
        assertThat(belief.moments[2]).isEqualTo(6e5);
        assertThat(belief.variance(2)).isZero();
        assertThat(Town.total(belief)).isCloseTo(Town.N, within(1e-6));
    }

    @Test
    void theCovarianceAndAGradientFollowTheJacobianOfTheStep() {
        Belief belief = Town.belief(5e4, 3e4, 3e5, 1e5);
        belief.covariance.addOuter(1e8, new double[] {1, 0, 0});
        double[] step = {-2e5, 6e4, 1.7e5};
        RealMatrix jacobian = MatrixUtils.createRealMatrix(3, 3);
        for (int j = 0; j < 3; j++) {
            double[] ahead = step.clone();
            double[] behind = step.clone();
            ahead[j]++;
            behind[j]--;
            double[] column = Dense.scaled(0.5, point(belief, ahead));
            Dense.add(column, -0.5, point(belief, behind));
            jacobian.setColumn(j, column);
        }
        RealMatrix expected = jacobian.multiply(MatrixUtils.createRealMatrix(belief.covariance.toMatrix()))
                .multiplyTransposed(jacobian);
        double[] gradient = {1, -2, 3};
        double[] pulled = jacobian.preMultiply(gradient);
        coordinates.locate(belief, step, 1);
        coordinates.pullBack(gradient);
        coordinates.move(belief);
        assertThat(gradient).containsExactly(pulled, within(1e-7));
        assertThat(MatrixUtils.createRealMatrix(belief.covariance.toMatrix())
                        .subtract(expected)
                        .getNorm1())
                .isLessThan(1e-7 * expected.getNorm1());
    }

    @Test
    void aMergeMatchesTheMomentsOfTheLogarithm() {
        Belief first = Town.belief(100, 10, 1e5, 1e3);
        coordinates.merge(first, Town.belief(600, 120, 1e5, 1e3), 0.25);
        double apart = Math.log(6);
        assertThat(first.moments[1]).isCloseTo(100 * Math.exp(0.25 * apart), withinPercentage(0.5));
        assertThat(first.covariance.deviation(1) / first.moments[1])
                .isCloseTo(Math.sqrt(0.75 * 0.01 + 0.25 * 0.04 + 0.75 * 0.25 * apart * apart), withinPercentage(0.5));
        assertThat(Town.total(first)).isCloseTo(Town.N, within(1e-6));
        assertThat(Town.deviationOfTotal(first)).isLessThan(0.01);
    }
}
