package org.episcope.generator.analysis;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.episcope.generator.graph.Conditions;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.hipparchus.complex.Complex;
import org.hipparchus.linear.RealMatrix;

/**
 * Judges an equilibrium by its eigenvalues, where they can decide.
 *
 * @param verdict {@code stable}, {@code unstable} or {@code undecided}
 * @param eigenvalues none where the rates have no slope
 */
record Stability(String verdict, List<Analysis.Eigenvalue> eigenvalues) {
    private static final double TRACE = 1e-280;

    /**
     * An eigenvalue of 0 belongs to a conserved total or a line of equilibria, and does not count against stability, unless
     * it is the infection's own.
     *
     * @param judged the states that are at rest
     * @param absent the infected states that are empty there
     */
    static Stability of(AutonomousSystem frozen, double[] state, List<Integer> judged, List<Integer> absent) {
        int[] at = AutonomousSystem.array(judged);
        RealMatrix jacobian = frozen.jacobian(state).getSubMatrix(at, at);
        double[] nearly = withInfected(state, absent, TRACE);
        double[] rates = frozen.rates(nearly);
        double change =
                frozen.jacobian(nearly).getSubMatrix(at, at).subtract(jacobian).getNorm1();
        if (absent.stream().anyMatch(i -> rates[i] > 1e100 * TRACE)) return new Stability("unstable", List.of());
        if (!absent.isEmpty() && !(change <= 1e-9 * jacobian.getNorm1())) {
            // As with I^0.97, whose slope rises without bound as I falls.
            double growth = growth(frozen, nearly, absent);
            boolean grows =
                    growth > 0 && growth >= growth(frozen, withInfected(state, absent, Math.sqrt(TRACE)), absent);
            return new Stability(grows ? "unstable" : "undecided", List.of());
        }
        List<Complex> spectrum = Spectrum.of(jacobian);
        double noise =
                1e-11 * spectrum.stream().mapToDouble(Complex::norm).max().orElse(0);
        DoubleUnaryOperator cleaned = part -> Math.abs(part) <= noise ? 0 : part;
        List<Analysis.Eigenvalue> eigenvalues = spectrum.stream()
                .map(value -> new Analysis.Eigenvalue(
                        cleaned.applyAsDouble(value.getReal()), cleaned.applyAsDouble(value.getImaginary())))
                .toList();
        if (isOnAnEdge(frozen, state)) return new Stability("undecided", eigenvalues);
        if (eigenvalues.stream().anyMatch(value -> value.real() > 0)) return new Stability("unstable", eigenvalues);
        boolean decays = !spectrum.isEmpty()
                && eigenvalues.stream().allMatch(value -> value.real() < 0 || value.imaginary() == 0)
                && (absent.isEmpty() || growth(frozen, state, absent) < -noise);
        return new Stability(decays ? "stable" : "undecided", eigenvalues);
    }

    private static double[] withInfected(double[] state, List<Integer> infected, double value) {
        double[] changed = state.clone();
        infected.forEach(i -> changed[i] = value);
        return changed;
    }

    /** Returns the fastest rate at which some states grow by themselves. */
    private static double growth(AutonomousSystem frozen, double[] state, List<Integer> states) {
        int[] at = AutonomousSystem.array(states);
        return Spectrum.of(frozen.jacobian(state).getSubMatrix(at, at)).stream()
                .mapToDouble(Complex::getReal)
                .max()
                .orElse(Double.NaN);
    }

    /** The eigenvalues are those of one side of a switch on the states, and say nothing of the other. */
    private static boolean isOnAnEdge(AutonomousSystem frozen, double[] state) {
        Memo<Double> values = frozen.at(state);
        return Walk.nodes(frozen.rates).stream()
                .filter(node -> Conditions.isComparison(node) && node.uses(Role.STATE))
                .anyMatch(node -> Math.abs(values.apply(node.argument(0)) - values.apply(node.argument(1)))
                        < 1e-7 * Math.abs(values.apply(node.argument(0))));
    }
}
