package org.episcope.testing;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.episcope.runtime.Observer;
import org.episcope.runtime.internal.Inspection;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

/** Checks that a pole-placement observer's gains give the poles that were asked for. */
final class Poles {
    private Poles() {}

    /** Compares characteristic polynomials, which unlike eigenvalues stay well conditioned when poles coincide. */
    static void check(Observer observer, double time, double[] signals) {
        int size = Inspection.table(observer, "corrected").length;
        double[] system = Inspection.system(observer, time, signals);
        double[] gains = Inspection.gains(observer, time, signals);
        double[] poles = Arrays.copyOfRange(system, size * (size + signals.length), system.length);
        RealMatrix closed = matrix(system, 0, size, size)
                .subtract(matrix(gains, 0, size, signals.length)
                        .multiply(matrix(system, size * size, signals.length, size)));
        double scale = Arrays.stream(poles).map(Math::abs).max().orElseThrow();
        for (int k = 1; k <= size; k++) {
            double s = scale * k / size;
            double expected = Arrays.stream(poles).map(pole -> s - pole).reduce(1, (a, b) -> a * b);
            double actual = new LUDecomposition(
                            MatrixUtils.createRealIdentityMatrix(size)
                                    .scalarMultiply(s)
                                    .subtract(closed),
                            0)
                    .getDeterminant();
            if (!(Math.abs(actual / expected - 1) < 1e-6)) {
                throw new AssertionError("at signals " + Arrays.toString(signals) + " the gains do not give the poles "
                        + Arrays.toString(poles) + ": det(sI - M + KC) at s = " + s + " is " + actual + ", not "
                        + expected);
            }
        }
    }

    private static RealMatrix matrix(double[] values, int offset, int rows, int columns) {
        return MatrixUtils.createRealMatrix(IntStream.range(0, rows)
                .mapToObj(i -> Arrays.copyOfRange(values, offset + i * columns, offset + (i + 1) * columns))
                .toArray(double[][]::new));
    }
}
