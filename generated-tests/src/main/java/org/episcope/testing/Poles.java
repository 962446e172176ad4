package org.episcope.testing;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.episcope.runtime.Observer;
import org.episcope.runtime.internal.luenberger.LuenbergerProbe;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

/** Checks that a pole-placement observer's gains give the poles that were asked for. */
final class Poles {
    private Poles() {}

    /** Compares characteristic polynomials, which unlike eigenvalues stay well conditioned when poles coincide. */
    static void check(Observer observer, double time, double[] signals) {
        LuenbergerProbe probe = new LuenbergerProbe(observer);
        double[] poles = probe.poles(time, signals);
        int size = poles.length;
        RealMatrix closed = matrix(probe.matrix(time, signals), size, size)
                .subtract(matrix(probe.gains(time, signals), size, signals.length)
                        .multiply(matrix(probe.outputMatrix(time, signals), signals.length, size)));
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

    private static RealMatrix matrix(double[] values, int rows, int columns) {
        return MatrixUtils.createRealMatrix(IntStream.range(0, rows)
                .mapToObj(i -> Arrays.copyOfRange(values, i * columns, (i + 1) * columns))
                .toArray(double[][]::new));
    }
}
