package org.episcope.generator.analysis;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.DecompositionSolver;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

/**
 * Finds the equilibrium that a solution converges to, by pseudo-transient continuation: linearly implicit Euler steps
 * that grow until they are effectively Newton steps. The steps preserve every conserved sum of states.
 */
final class Relaxation {
    private static final int MOST_STEPS = 400;

    private Relaxation() {}

    /**
     * Returns the equilibrium of the states at the indices {@code moving} while the other states are held fixed, or
     * nothing if the iteration does not converge.
     */
    static Optional<double[]> settle(AutonomousSystem frozen, double[] start, List<Integer> moving) {
        double[] state = start.clone();
        int[] at = AutonomousSystem.array(moving);
        if (at.length == 0) return Optional.of(state);
        double first = 0.1 / (frozen.jacobian(state).getSubMatrix(at, at).getNorm1() + 1e-9);
        double step = first;
        for (int round = 0; round < MOST_STEPS && step > 1e-9 * first; round++) {
            double[] rates = frozen.rates(state);
            RealMatrix system = MatrixUtils.createRealIdentityMatrix(at.length)
                    .scalarMultiply(1 / step)
                    .subtract(frozen.jacobian(state).getSubMatrix(at, at));
            DecompositionSolver solver = new LUDecomposition(system, 1e-300).getSolver();
            if (!solver.isNonSingular()) return Optional.empty();
            double[] change = solver.solve(new ArrayRealVector(
                            Arrays.stream(at).mapToDouble(i -> rates[i]).toArray()))
                    .toArray();
            double size = Arrays.stream(state).map(Math::abs).max().orElse(0) + 1e-300;
            boolean overshoots = IntStream.range(0, at.length)
                    .anyMatch(k -> !(state[at[k]] + change[k]
                            >= Math.min(
                                            state[at[k]],
                                            frozen.values.apply(frozen.model
                                                    .states()
                                                    .get(at[k])
                                                    .low()))
                                    - 1e-12 * size));
            if (overshoots) {
                step /= 4;
                continue;
            }
            for (int k = 0; k < at.length; k++) state[at[k]] += change[k];
            if (step > 1e7 * first && Arrays.stream(change).allMatch(moved -> Math.abs(moved) <= 1e-9 * size)) {
                return Optional.of(Arrays.stream(state)
                        .map(value -> Math.abs(value) < 1e-13 * size ? 0 : value)
                        .toArray());
            }
            step = Math.min(1.5 * step, 1e8 * first);
        }
        return Optional.empty();
    }
}
