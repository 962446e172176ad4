package org.episcope.runtime.internal.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.EigenDecompositionSymmetric;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.QRDecomposition;
import org.hipparchus.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The dense kernels against Hipparchus. */
class AlgebraTest {
    private final Random random = new Random(1);

    private RealMatrix matrix(int size) {
        return MatrixUtils.createRealMatrix(
                Stream.generate(() -> vector(size)).limit(size).toArray(double[][]::new));
    }

    private double[] vector(int size) {
        return random.doubles(size, -1, 1).toArray();
    }

    private static Covariance packed(RealMatrix matrix) {
        int size = matrix.getRowDimension();
        double[] values = new double[2 + Covariance.length(size)];
        Covariance covariance = new Covariance(values, 2, size);
        for (int i = 0; i < size; i++) {
            for (int j = i; j < size; j++) values[covariance.at(i, j)] = matrix.getEntry(i, j);
        }
        return covariance;
    }

    private static RealMatrix unpacked(Covariance covariance, int size) {
        RealMatrix matrix = MatrixUtils.createRealMatrix(size, size);
        for (int k = 0; k < size * size; k++) matrix.setEntry(k / size, k % size, covariance.get(k / size, k % size));
        return matrix;
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 5, 12})
    void solvesALinearSystem(int size) {
        RealMatrix matrix = matrix(size);
        double[] right = vector(size);
        double[] expected = new LUDecomposition(matrix)
                .getSolver()
                .solve(new ArrayRealVector(right))
                .toArray();
        Lu system = new Lu(size);
        Arrays.setAll(system.matrix, k -> matrix.getEntry(k / size, k % size));
        assertThat(system.factor()).isTrue();
        system.solve(right);
        assertThat(right).containsExactly(expected, within(1e-10));
    }

    @Test
    void refusesASingularSystem() {
        Lu system = new Lu(2);
        System.arraycopy(new double[] {1, 2, 2, 4}, 0, system.matrix, 0, 4);
        assertThat(system.factor()).isFalse();
    }

    /** Up to 12 rows are worked on as one list, and more by rows, two at a time. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 12, 13, 14})
    void updatesAndRescalesACovariance(int size) {
        RealMatrix root = matrix(size);
        RealMatrix before = root.multiplyTransposed(root);
        ArrayRealVector vector = new ArrayRealVector(vector(size));
        double[] factors = vector(size);
        Covariance covariance = packed(before);

        covariance.addOuter(-0.3, vector.toArray());
        covariance.rescale(factors);

        RealMatrix scaling = MatrixUtils.createRealDiagonalMatrix(factors);
        RealMatrix expected = scaling.multiply(
                        before.subtract(vector.outerProduct(vector).scalarMultiply(0.3)))
                .multiply(scaling);
        assertThat(unpacked(covariance, size).subtract(expected).getNorm1()).isLessThan(1e-12);
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 12, 13, 14})
    void repairsOnlyWhatIsIndefiniteWhateverTheUnits(int size) {
        RealMatrix directions = new QRDecomposition(matrix(size)).getQ();
        RealMatrix units = MatrixUtils.createRealDiagonalMatrix(
                random.doubles(size, -30, 30).map(Math::exp).toArray());
        RealMatrix back = MatrixUtils.createRealMatrix(size, size);
        for (int i = 0; i < size; i++) back.setEntry(i, i, 1 / units.getEntry(i, i));
        for (double least : new double[] {1e-9, -1e-9}) {
            double[] variances = random.doubles(size, 1, 2).toArray();
            variances[0] = least;
            RealMatrix plain = directions
                    .multiply(MatrixUtils.createRealDiagonalMatrix(variances))
                    .multiplyTransposed(directions);
            Covariance covariance = packed(units.multiply(plain).multiply(units));

            covariance.repair();

            RealMatrix after = back.multiply(unpacked(covariance, size)).multiply(back);
            assertThat(after.subtract(plain).getNorm1()).isLessThan(least > 0 ? 1e-13 : 1e-6);
            assertThat(Arrays.stream(new EigenDecompositionSymmetric(after.add(after.transpose())).getEigenvalues()))
                    .allMatch(value -> value > 0);
        }
    }

    @Test
    void shearsSomeVariablesOfACovariance() {
        RealMatrix root = matrix(5);
        RealMatrix before = root.multiplyTransposed(root);
        double[] shares = {0.3, 0, 0.6, -1, 0};
        double[] weights = {0.5, 0, -2, 1, 0};
        RealMatrix change = MatrixUtils.createRealIdentityMatrix(5)
                .add(MatrixUtils.createRealVector(shares).outerProduct(MatrixUtils.createRealVector(weights)));
        Covariance covariance = packed(before);
        covariance.shear(new int[] {0, 2, 3}, shares, weights);
        RealMatrix expected = change.multiply(before).multiplyTransposed(change);
        assertThat(unpacked(covariance, 5).subtract(expected).getNorm1()).isLessThan(1e-12);
        assertThat(MatrixUtils.createRealMatrix(
                                Dense.congruence(change.transpose().getData(), before.getData()))
                        .subtract(expected)
                        .getNorm1())
                .isLessThan(1e-12);
    }

    @Test
    void repairsASlightlyIndefiniteCovarianceAndLittleElse() {
        RealMatrix before = MatrixUtils.createRealMatrix(new double[][] {{4, 2 + 1e-9}, {2 + 1e-9, 1}});
        Covariance covariance = packed(before);
        covariance.repair();
        RealMatrix after = unpacked(covariance, 2);
        assertThat(Arrays.stream(new EigenDecompositionSymmetric(after).getEigenvalues()))
                .allMatch(value -> value > 0);
        assertThat(after.subtract(before).getNorm1()).isLessThan(1e-7);
    }
}
