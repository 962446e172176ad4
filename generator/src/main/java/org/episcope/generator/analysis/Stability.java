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
 * The local stability of an equilibrium, judged from the eigenvalues of the Jacobian.
 *
 * @param verdict {@code stable}, {@code unstable} or {@code undecided}
 * @param eigenvalues empty if the rates are not differentiable at the equilibrium
 */
record Stability(String verdict, List<Analysis.Eigenvalue> eigenvalues) {
    private static final double TRACE = 1e-280;

    /**
     * Judges the local stability of an equilibrium. An eigenvalue of 0 is attributed to a conserved total or a line of
     * equilibria, and does not count against stability, unless it is the growth rate of the absent infection.
     *
     * @param judged the states that are stationary at the equilibrium
     * @param absent the infected states that are 0 there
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
            // The Jacobian is not continuous here. An example is the incidence I^0.97, whose slope grows without bound
            // as I falls to 0.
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

    /** Returns the largest real part of the eigenvalues of the Jacobian, restricted to the given states. */
    private static double growth(AutonomousSystem frozen, double[] state, List<Integer> states) {
        int[] at = AutonomousSystem.array(states);
        return Spectrum.of(frozen.jacobian(state).getSubMatrix(at, at)).stream()
                .mapToDouble(Complex::getReal)
                .max()
                .orElse(Double.NaN);
    }

    /**
     * Returns whether the equilibrium lies on the threshold of a condition on the states. The eigenvalues then describe
     * only one side of the threshold, and cannot decide stability.
     */
    private static boolean isOnAnEdge(AutonomousSystem frozen, double[] state) {
        Memo<Double> values = frozen.at(state);
        return Walk.nodes(frozen.rates).stream()
                .filter(node -> Conditions.isComparison(node) && node.uses(Role.STATE))
                .anyMatch(node -> Math.abs(values.apply(node.argument(0)) - values.apply(node.argument(1)))
                        < 1e-7 * Math.abs(values.apply(node.argument(0))));
    }
}
