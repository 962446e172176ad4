package org.episcope.generator.analysis;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.episcope.generator.algebra.Algebra;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.algebra.RandomPoint;
import org.episcope.generator.algebra.SymbolicMatrix;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Terms;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.Influence;
import org.hipparchus.complex.Complex;
import org.hipparchus.linear.DecompositionSolver;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.RealMatrix;
import org.jspecify.annotations.Nullable;

/** R0 as the spectral radius of the next-generation matrix FV⁻¹ (van den Driessche and Watmough 2002). */
final class NextGeneration {
    private static final int MOST_INFECTED_IN_A_FORMULA = 16;
    private static final int LONGEST_FORMULA = 1_500;

    private final AutonomousSystem frozen;
    private final Graph graph;
    private final List<Integer> infected;
    private final List<NewInfection> infections;
    private final DiseaseFree diseaseFree;
    private final List<SortedMap<Integer, Expr>> births;
    private final List<SortedMap<Integer, Expr>> transitions;
    private final List<Expr> fresh;
    private final List<Expr> leaving;
    private final List<String> notes = new ArrayList<>();

    NextGeneration(
            AutonomousSystem frozen, List<Integer> infected, List<NewInfection> infections, DiseaseFree diseaseFree) {
        this.frozen = frozen;
        this.infected = infected;
        this.infections = infections;
        this.diseaseFree = diseaseFree;
        graph = frozen.graph;
        List<Expr> variables = infected.stream().map(frozen.states::get).toList();
        fresh = infected.stream()
                .map(i -> graph.sum(infections.stream()
                        .filter(infection -> infection.target() == i)
                        .map(NewInfection::rate)
                        .toList()))
                .toList();
        births = Calculus.jacobian(fresh, variables);
        leaving = IntStream.range(0, fresh.size())
                .mapToObj(k -> outflow(frozen.rates.get(infected.get(k)), k))
                .toList();
        transitions = Calculus.jacobian(leaving, variables);
    }

    /**
     * Returns an infected state's net outflow, which is its new infections minus its rate. Where possible, the
     * infection terms are simply removed from the sum, so that no symbolic cancellation is needed.
     */
    private Expr outflow(Expr rate, int position) {
        List<Expr> own = infections.stream()
                .filter(infection -> infection.target() == infected.get(position))
                .map(NewInfection::rate)
                .toList();
        List<Expr> terms = new ArrayList<>(Terms.of(rate, own::contains));
        return own.stream().allMatch(terms::remove)
                ? graph.sum(terms.stream().map(Expr::negate).toList())
                : Algebra.tidy(fresh.get(position).minus(rate));
    }

    Analysis.R0 result() {
        List<String> labels = infections.stream().map(NewInfection::label).toList();
        List<String> added = infected.stream()
                .filter(i -> !frozen.model.infected().contains(i))
                .map(frozen.names::get)
                .toList();
        if (!added.isEmpty())
            notes.add(Diagnostics.quote(added) + " can bring the infection back, and so must count as infected too.");
        if (!frozen.model.jumps().isEmpty()) notes.add("R0 and the equilibria leave out the jumps.");
        if (!diseaseFree.isAtRest())
            notes.add("The uninfected compartments have no equilibrium, so their declared values are taken.");
        double[] nearly = diseaseFree.state().clone();
        infected.forEach(i -> nearly[i] = 1e-40);
        double value = radius(diseaseFree.state());
        double[] rates = frozen.rates(diseaseFree.state());
        if (infected.stream().anyMatch(i -> rates[i] != 0))
            notes.add("Infection is also brought in from outside, which R0 leaves out.");
        if (infections.isEmpty()
                || !Double.isFinite(value)
                || !(Math.abs(radius(nearly) - value) <= 0.01 * (1 + value))) {
            notes.add(
                    infections.isEmpty()
                            ? "No term makes new infections."
                            : "R0 is not finite: the infected never leave, or the incidence has no finite derivative at the disease-free equilibrium.");
            return new Analysis.R0(null, null, null, labels, null, null, notes);
        }
        Optional<Shown> formula = formula()
                .filter(radius -> Math.abs(frozen.at(diseaseFree.state()).apply(radius) - value) <= 1e-7 * value)
                .map(radius -> {
                    if (radius.uses(Role.STATE))
                        notes.add("The states in the formula are those of the disease-free equilibrium.");
                    return Shown.of(radius);
                })
                .filter(text -> text.toString().length() <= LONGEST_FORMULA);
        double atStart = atStart();
        boolean differs = Math.abs(atStart - value) > 0.01 * value || (atStart > 1) != (value > 1);
        return new Analysis.R0(
                formula.orElse(null),
                value,
                differs ? atStart : null,
                labels,
                shown(births),
                shown(transitions),
                notes);
    }

    /**
     * Returns the effective reproduction number at the declared initial state. In an infection term, a factor that does
     * not vanish with the infected, such as S / (S + I + R), is held at its initial value and is not differentiated.
     */
    private double atStart() {
        Memo<Expr> withoutInfected = Influence.vanishing(frozen.model, infected);
        Memo<Double> start = frozen.at(frozen.numbers(frozen.starts));
        Predicate<Expr> vanishes = node -> withoutInfected.apply(node).is(0);
        Memo<Expr> held = new Memo<>((self, node) -> node.map(part ->
                (node.op() == Op.MULTIPLY || node.op() == Op.DIVIDE) && vanishes.test(node) && !vanishes.test(part)
                        ? graph.constant(start.apply(part))
                        : self.apply(part)));
        List<Expr> variables = infected.stream().map(frozen.states::get).toList();
        return radius(
                Calculus.jacobian(held.applyAll(fresh), variables),
                Calculus.jacobian(held.applyAll(leaving), variables),
                frozen.numbers(frozen.starts));
    }

    private double radius(double[] state) {
        return radius(births, transitions, state);
    }

    /** Returns a matrix at the disease-free equilibrium. */
    private List<List<Expr>> atRest(List<SortedMap<Integer, Expr>> matrix) {
        Memo<Expr> withoutInfected = Influence.vanishing(frozen.model, infected);
        Memo<Expr> atRest = Walk.replacing(
                diseaseFree.formulas().isEmpty() ? Map.of() : Walk.pairs(frozen.states, diseaseFree.formulas()));
        return SymbolicMatrix.dense(graph, matrix, infected.size()).stream()
                .map(row -> row.stream()
                        .map(withoutInfected)
                        .map(atRest)
                        .map(Algebra::tidy)
                        .toList())
                .toList();
    }

    private Analysis.@Nullable Matrix shown(List<SortedMap<Integer, Expr>> matrix) {
        return infected.size() > Analysis.MOST_PRINTED
                ? null
                : Analysis.Matrix.of(infected.stream().map(frozen.names::get).toList(), atRest(matrix));
    }

    private double radius(List<SortedMap<Integer, Expr>> gains, List<SortedMap<Integer, Expr>> losses, double[] state) {
        RealMatrix outflows = AutonomousSystem.matrix(losses, infected.size(), frozen.at(state));
        DecompositionSolver solver = new LUDecomposition(outflows, 1e-14 * outflows.getNorm1() + 1e-300).getSolver();
        if (!solver.isNonSingular()) return Double.NaN;
        return Spectrum.of(AutonomousSystem.matrix(gains, infected.size(), frozen.at(state))
                        .multiply(solver.getInverse()))
                .stream()
                .mapToDouble(Complex::norm)
                .max()
                .orElse(Double.NaN);
    }

    private Optional<Expr> formula() {
        int size = infected.size();
        if (size > MOST_INFECTED_IN_A_FORMULA) return Optional.empty();
        List<List<Expr>> all = atRest(births);
        List<List<Expr>> outflows = atRest(transitions);
        List<Integer> entries = IntStream.range(0, size)
                .filter(k -> !all.get(k).stream().allMatch(entry -> entry.is(0)))
                .boxed()
                .toList();
        RandomPoint point = frozen.point();
        List<List<Expr>> matrix = new ArrayList<>();
        for (int entry : entries) {
            Optional<List<Expr>> stay = SymbolicMatrix.solve(outflows, SymbolicMatrix.unit(graph, size, entry), point);
            if (stay.isEmpty()) return Optional.empty();
            matrix.add(entries.stream()
                    .map(k -> SymbolicMatrix.dot(all.get(k), stay.get()))
                    .toList());
        }
        return entries.isEmpty() ? Optional.of(graph.zero()) : spectralRadius(matrix, point);
    }

    /**
     * Returns a formula for the spectral radius if the matrix has rank 1, is triangular, is a single cycle, or is 2 ×
     * 2.
     */
    private Optional<Expr> spectralRadius(List<List<Expr>> k, RandomPoint point) {
        int size = k.size();
        List<Expr> diagonal = IntStream.range(0, size)
                .mapToObj(i -> Algebra.tidy(k.get(i).get(i)))
                .toList();
        Predicate<BiPredicate<Integer, Integer>> everywhere =
                test -> IntStream.range(0, size * size).allMatch(at -> test.test(at / size, at % size));
        if (!point.isZero(diagonal.get(0))
                && everywhere.test((i, j) -> point.isZero(k.get(i)
                        .get(j)
                        .times(k.get(0).get(0))
                        .minus(k.get(i).get(0).times(k.get(0).get(j)))))) {
            return Optional.of(Algebra.tidy(graph.sum(diagonal)));
        }
        if (everywhere.test((i, j) -> i <= j || k.get(i).get(j).is(0))
                || everywhere.test((i, j) -> i >= j || k.get(i).get(j).is(0))) {
            return diagonal.stream()
                    .filter(entry -> !entry.is(0))
                    .reduce(Expr::max)
                    .or(() -> Optional.of(graph.zero()));
        }
        if (isOneCycle(k)) {
            notes.add("This is the growth in one step of a cycle of " + size
                    + ", such as host to vector to host. Over the whole cycle it is R0^" + size
                    + ", which some papers call R0.");
            return Optional.of(Algebra.tidy(k.stream().map(graph::sum).reduce(graph.one(), Expr::times))
                    .power(1.0 / size));
        }
        if (size > 2) return Optional.empty();
        Expr root = diagonal.get(0)
                .minus(diagonal.get(1))
                .power(2)
                .plus(Algebra.tidy(k.get(0).get(1).times(k.get(1).get(0)).times(4)))
                .power(0.5);
        return Optional.of(graph.sum(diagonal).plus(root).over(graph.constant(2)));
    }

    /** Returns whether each compartment is infected by exactly one other, and these links join all of them in one cycle. */
    private static boolean isOneCycle(List<List<Expr>> k) {
        int at = 0;
        for (int length = 1; length <= k.size(); length++) {
            List<Expr> row = k.get(at);
            int[] sources =
                    IntStream.range(0, k.size()).filter(j -> !row.get(j).is(0)).toArray();
            if (sources.length != 1) return false;
            at = sources[0];
            if (at == 0) return length == k.size();
        }
        return false;
    }
}
