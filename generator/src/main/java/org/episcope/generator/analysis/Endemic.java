package org.episcope.generator.analysis;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.DecompositionSolver;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.QRDecomposition;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;
import org.hipparchus.linear.SingularValueDecomposition;

/**
 * Finds endemic equilibria at which every infected compartment is positive, by Newton's method on the logarithms of the
 * states. The rate of each infected compartment is divided by its size. This removes the disease-free root, to which
 * the iteration would otherwise converge.
 */
final class Endemic {
    private static final int MOST_STEPS = 80;

    private final AutonomousSystem frozen;
    private final List<Integer> infected;
    private final int[] core;
    private final double[] start;
    private final boolean[] logarithmic;
    private final List<double[]> conserved;

    /**
     * Prepares a search over {@code core}, the states that can affect the infected. The caller must find the
     * equilibrium values of the other states.
     */
    Endemic(AutonomousSystem frozen, List<Integer> infected, List<Integer> core) {
        this.frozen = frozen;
        this.infected = infected;
        this.core = AutonomousSystem.array(core);
        start = frozen.numbers(frozen.starts);
        logarithmic = new boolean[core.size()];
        for (int k = 0; k < logarithmic.length; k++)
            logarithmic[k] =
                    frozen.values.apply(frozen.model.states().get(core.get(k)).low()) >= 0;
        conserved = conservedTotals();
    }

    /**
     * Returns the linear conservation laws, as the weight vectors that are orthogonal to the rates at many random
     * states.
     */
    private List<double[]> conservedTotals() {
        Random random = new Random(1);
        double[] typical = frozen.typicalState();
        double[][] samples = new double[2 * core.length + 4][];
        for (int s = 0; s < samples.length; s++) {
            double[] rates = frozen.rates(Arrays.stream(typical)
                    .map(value -> value * (0.2 + 0.8 * random.nextDouble()))
                    .toArray());
            samples[s] = Arrays.stream(core)
                    .mapToDouble(i -> Double.isFinite(rates[i]) ? rates[i] : 0)
                    .toArray();
        }
        RealMatrix matrix = MatrixUtils.createRealMatrix(samples);
        double[] norms = IntStream.range(0, core.length)
                .mapToDouble(k -> matrix.getColumnVector(k).getNorm())
                .map(norm -> norm > 0 ? norm : 1)
                .toArray();
        for (int k = 0; k < core.length; k++)
            matrix.setColumnVector(k, matrix.getColumnVector(k).mapDivide(norms[k]));
        SingularValueDecomposition parts = new SingularValueDecomposition(matrix);
        return IntStream.range(0, core.length)
                .filter(k -> parts.getSingularValues()[k] < 1e-13)
                .mapToObj(k -> parts.getV()
                        .getColumnVector(k)
                        .ebeDivide(new ArrayRealVector(norms))
                        .toArray())
                .toList();
    }

    Optional<double[]> from(double[] guess) {
        double[] state = guess.clone();
        for (int round = 0; round < MOST_STEPS; round++) {
            Optional<RealVector> newton = step(state);
            if (newton.isEmpty()) return Optional.empty();
            double largest = newton.get().getLInfNorm();
            for (int k = 0; k < core.length; k++) {
                double change = newton.get().getEntry(k) / Math.max(1, largest);
                state[core[k]] += logarithmic[k] ? state[core[k]] * Math.expm1(change) : change * scale(state, k);
            }
            if (largest < 1e-10) return Optional.of(state).filter(this::isAtRest);
        }
        return Optional.empty();
    }

    private double scale(double[] state, int k) {
        return logarithmic[k] ? state[core[k]] : 1 + Math.abs(state[core[k]]);
    }

    private boolean isAtRest(double[] state) {
        double[] rates = frozen.rates(state);
        RealMatrix jacobian = frozen.jacobian(state);
        return Arrays.stream(core)
                .allMatch(i -> Math.abs(rates[i])
                        <= 1e-9
                                * jacobian.getRowVector(i)
                                        .ebeMultiply(new ArrayRealVector(state))
                                        .getL1Norm());
    }

    private Optional<RealVector> step(double[] state) {
        double[] rates = frozen.rates(state);
        RealMatrix jacobian = frozen.jacobian(state);
        RealMatrix system = MatrixUtils.createRealMatrix(core.length + conserved.size(), core.length);
        RealVector right = new ArrayRealVector(system.getRowDimension());
        for (int r = 0; r < right.getDimension(); r++) {
            double[] weights = r < core.length
                    ? Arrays.stream(core)
                            .mapToDouble(jacobian.getRowVector(core[r])::getEntry)
                            .toArray()
                    : conserved.get(r - core.length);
            RealVector row = new ArrayRealVector(IntStream.range(0, core.length)
                    .mapToDouble(k -> weights[k] * scale(state, k))
                    .toArray());
            double miss = r < core.length
                    ? rates[core[r]]
                    : IntStream.range(0, core.length)
                            .mapToDouble(k -> weights[k] * (state[core[k]] - start[core[k]]))
                            .sum();
            if (r < core.length && logarithmic[r] && infected.contains(core[r])) row.addToEntry(r, -miss);
            double norm = row.getL1Norm() + 1e-300;
            if (!Double.isFinite(norm + miss)) return Optional.empty();
            system.setRowVector(r, row.mapDivide(norm));
            right.setEntry(r, -miss / norm);
        }
        DecompositionSolver solver = new QRDecomposition(system, 1e-14).getSolver();
        return solver.isNonSingular() ? Optional.of(solver.solve(right)) : Optional.empty();
    }
}
