package org.episcope.generator.analysis;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.episcope.generator.algebra.Algebra;
import org.episcope.generator.algebra.Monomials;
import org.episcope.generator.algebra.SymbolicMatrix;
import org.episcope.generator.design.Lists;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Formula;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.DecompositionSolver;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;

/**
 * Builds the terms of Lyapunov functions for one equilibrium. The name {@code S_star} stands for the equilibrium value
 * of {@code S}.
 */
final class Lyapunov {
    private static final int MOST_SYMBOLIC_WEIGHTS = 8;
    private static final int LONGEST_WEIGHT = 300;

    /** Notes for the reader, which explain the weights and any symbols that are not in the model. */
    final List<String> notes = new ArrayList<>();

    private final Kinetics kinetics;
    private final Graph graph;
    private final Memo<Expr> starred;
    private final Optional<Memo<Double>> values;

    /** Takes the numerical equilibrium, which is empty unless the theorem applies at the given parameter values. */
    Lyapunov(Kinetics kinetics, Optional<double[]> equilibrium) {
        this.kinetics = kinetics;
        graph = kinetics.graph;
        List<Expr> stars = kinetics.frozen.names.stream()
                .map(name -> graph.variable(Role.AUXILIARY, name.replaceFirst("\\[|$", "_star$0")))
                .toList();
        starred = Walk.replacing(Walk.pairs(kinetics.frozen.states, stars));
        values = equilibrium.map(state -> Walk.evaluating(variable ->
                stars.contains(variable) ? state[stars.indexOf(variable)] : kinetics.frozen.values.apply(variable)));
    }

    /** Returns a function's value at the equilibrium. */
    Expr star(Expr function) {
        return starred.apply(kinetics.written(function));
    }

    /**
     * Returns positive weights w for the infected states x, given the matrix M for which x′ = Mx at the equilibrium. If
     * M is irreducible, the first weight is 1, and every entry of wM except the first is 0. Otherwise every entry of wM
     * is −1.
     */
    List<Expr> weights(List<Integer> infected, List<List<Expr>> matrix, boolean isIrreducible) {
        int size = matrix.size();
        List<List<Expr>> system = new ArrayList<>(SymbolicMatrix.transposed(matrix));
        if (isIrreducible) system.set(0, SymbolicMatrix.unit(graph, size, 0));
        List<Expr> right = isIrreducible ? system.get(0) : Collections.nCopies(size, graph.constant(-1));
        Optional<List<Expr>> formulas = size > MOST_SYMBOLIC_WEIGHTS
                ? Optional.empty()
                : SymbolicMatrix.solve(system, right, kinetics.frozen.point())
                        .map(found -> found.stream().map(Algebra::tidy).toList());
        return formulas.filter(found ->
                        found.stream().allMatch(weight -> Formula.of(weight).length() <= LONGEST_WEIGHT))
                .or(() -> values.flatMap(at -> numbers(system, right, at)))
                .orElseGet(() -> {
                    notes.add("The weights c are positive, and solve a linear system that is too large to print.");
                    return infected.stream()
                            .map(i -> graph.variable(
                                    Role.AUXILIARY,
                                    "c[" + kinetics.frozen.names.get(i).replaceAll("[\\[\\]]", "") + "]"))
                            .toList();
                });
    }

    private Optional<List<Expr>> numbers(List<List<Expr>> system, List<Expr> right, Memo<Double> at) {
        double[][] rows = system.stream()
                .map(row -> row.stream().mapToDouble(at::apply).toArray())
                .toArray(double[][]::new);
        DecompositionSolver solver = new LUDecomposition(MatrixUtils.createRealMatrix(rows), 1e-300).getSolver();
        if (!solver.isNonSingular()) return Optional.empty();
        notes.add("The weights have no short formula, and are rounded from their values at the given parameters.");
        double[] weights = solver.solve(new ArrayRealVector(
                        right.stream().mapToDouble(at::apply).toArray()))
                .toArray();
        return Optional.of(Lists.tabulate(weights.length, k -> graph.constant(weights[k])));
    }

    /**
     * Returns the integral of 1 − φ(x*) / φ(s) over s from x* to x, where φ is {@code shape}. For φ(s) = s, this is the
     * Volterra function x − x* − x* log(x / x*).
     */
    Expr well(Expr variable, Expr shape) {
        Expr x = kinetics.written(variable);
        Expr rest = star(variable);
        List<Expr> integral = new ArrayList<>();
        for (Map.Entry<Map<Expr, Integer>, Expr> term :
                Monomials.of(graph.one().over(shape)).terms().entrySet()) {
            Optional<Expr> power = exponent(term.getKey(), variable).map(exponent -> exponent.plus(1));
            if (power.isEmpty()) {
                Expr name =
                        graph.variable(Role.AUXILIARY, "G[" + variable.name().replaceAll("[\\[\\]]", "") + "]");
                notes.add("`" + name + "` is the integral of `"
                        + Shown.of(
                                kinetics.written(graph.one().minus(star(shape).over(shape)))) + "` from `" + rest
                        + "` to `" + x + "`.");
                return name;
            }
            Expr raised = power.get();
            integral.add(term.getValue()
                    .times(
                            kinetics.premises.sign(raised) == 0
                                    ? x.over(rest).apply(Op.LOG)
                                    : x.power(raised).minus(rest.power(raised)).over(raised)));
        }
        return x.minus(rest).minus(star(shape).times(graph.sum(integral)));
    }

    /** Returns p if the monomial equals {@code variable} to the power p, and nothing if it has any other factor. */
    private Optional<Expr> exponent(Map<Expr, Integer> powers, Expr variable) {
        Map<Expr, Expr> exponents = new HashMap<>();
        powers.forEach((atom, power) -> {
            boolean isPower = atom.op() == Op.POWER && !atom.argument(1).uses(Role.STATE);
            exponents.merge(
                    isPower ? atom.argument(0) : atom,
                    (isPower ? atom.argument(1) : graph.one()).times(power),
                    Expr::plus);
        });
        return exponents.keySet().stream().allMatch(variable::equals)
                ? Optional.of(exponents.getOrDefault(variable, graph.zero()))
                : Optional.empty();
    }
}
