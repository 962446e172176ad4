package org.episcope.generator.analysis;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntPredicate;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.algebra.OverBudget;
import org.episcope.generator.algebra.SymbolicMatrix;
import org.episcope.generator.analysis.Analysis.Theorem;
import org.episcope.generator.analysis.Kinetics.Term;
import org.episcope.generator.design.Lists;
import org.episcope.generator.graph.Digraph;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Walk;

/**
 * Tries to prove that the disease-free or the endemic equilibrium is globally stable. A proof holds for all parameter
 * values that satisfy the same inequalities as the given values; see {@link Premises}.
 */
final class GlobalStability {
    private static final int MOST_STATES = 100;

    /** If R0 is closer to 1 than this, exact arithmetic is used to decide which theorem applies. */
    private static final double NEAR_ONE = 1e-6;

    private final AutonomousSystem frozen;
    private final List<Integer> infected;
    private final Optional<double[]> endemic;
    final List<Theorem> theorems = new ArrayList<>();
    final List<String> undecided = new ArrayList<>();
    private final List<String> accumulating = new ArrayList<>();
    List<Shown> bounds = List.of();
    List<Shown> boundConditions = List.of();

    /** The sign of R0 − 1 at the given values. */
    private Optional<Integer> side = Optional.empty();

    /** Takes the endemic equilibrium with every strain present, if one was found. */
    GlobalStability(AutonomousSystem frozen, List<Integer> infected, Optional<double[]> endemic) {
        this.frozen = frozen;
        this.infected = infected;
        this.endemic = endemic;
    }

    void prove(DiseaseFree diseaseFree, Analysis.R0 r0) {
        attempt("Global stability", () -> {
            if (frozen.dependsOnTime() || !frozen.model.jumps().isEmpty())
                throw new Undecided("the model's rates change with time, or it has jumps");
            if (frozen.states.size() > MOST_STATES)
                throw new Undecided("it is tried only for models of up to " + MOST_STATES + " states");
            Kinetics kinetics = new Kinetics(frozen, infected);
            InvariantRegion region = new InvariantRegion(kinetics);
            bounds = region.bounds();
            boundConditions = bounds.isEmpty() ? List.of() : region.premises.list();
            Double value = r0.value();
            if (value == null) throw new Undecided("the model has no finite R0");
            side = Math.abs(value - 1) > NEAR_ONE
                    ? Optional.of(Double.compare(value, 1))
                    : exactSide(kinetics, diseaseFree);
            checkFollowers(kinetics);
            proveTheorems(kinetics, region, diseaseFree);
        });
    }

    private void attempt(String what, Runnable proof) {
        try {
            proof.run();
        } catch (Undecided reason) {
            undecided.add(what + " is undecided, because " + reason.getMessage() + ".");
        } catch (OverBudget tooLarge) {
            undecided.add(what + " is undecided, because the rates have too many terms.");
        }
    }

    private Optional<Integer> exactSide(Kinetics kinetics, DiseaseFree diseaseFree) {
        if (diseaseFree.formulas().isEmpty()) return Optional.empty();
        Memo<Expr> atRest = Walk.replacing(Walk.pairs(frozen.states, diseaseFree.formulas()));
        List<Integer> own = kinetics.core.stream().filter(infected::contains).toList();
        return kinetics.premises.exact.growth(SymbolicMatrix.dense(
                        frozen.graph,
                        Calculus.jacobian(
                                own.stream().map(frozen.rates::get).toList(),
                                own.stream().map(frozen.states::get).toList()),
                        own.size())
                .stream()
                .map(row -> row.stream().map(atRest).toList())
                .toList());
    }

    /**
     * Checks that the variables outside {@link Kinetics#core} converge whenever the core does, which is so if linear
     * flows drain each of them. An uninfected variable that no rate depends on, such as cumulative deaths, only
     * accumulates and is left out of the theorems.
     */
    private void checkFollowers(Kinetics kinetics) {
        List<Integer> rest = Lists.positions(kinetics.variables.size(), i -> !kinetics.core.contains(i));
        for (List<Integer> cycle : new Digraph(rest, (from, to) -> uses(kinetics, to, from)).components()) {
            int first = cycle.get(0);
            if (!infected.contains(first) && rest.stream().noneMatch(other -> uses(kinetics, other, first))) {
                accumulating.add(kinetics.name(first));
                continue;
            }
            for (int i : cycle) {
                for (Term term : kinetics.terms.get(i)) {
                    if (!term.isLinear() && term.uses().stream().anyMatch(cycle::contains))
                        throw kinetics.unfit(i, term, "is not linear");
                }
            }
            if (!kinetics.drains(cycle, kinetics.premises))
                throw new Undecided(kinetics.name(first) + " could not be shown to converge");
        }
    }

    private static boolean uses(Kinetics kinetics, int rate, int variable) {
        return kinetics.terms.get(rate).stream().anyMatch(term -> term.uses().contains(variable));
    }

    private void proveTheorems(Kinetics kinetics, InvariantRegion region, DiseaseFree diseaseFree) {
        String everywhere = " It attracts every solution whose states are not negative.";
        attempt("The endemic case", () -> {
            Transmission proof = new Transmission(kinetics);
            add(
                    kinetics,
                    "disease-free",
                    Optional.of(diseaseFree.state()),
                    proof.premises,
                    sign -> sign < 0 || (sign == 0 && proof.isIrreducible),
                    parts -> proof.function(parts, false),
                    "If R0 " + (proof.isIrreducible ? "<=" : "<")
                            + " 1, the disease-free equilibrium is globally asymptotically stable." + everywhere);
            if (!proof.isIrreducible)
                throw new Undecided("the infection cannot pass from every infected compartment to every other");
            add(
                    kinetics,
                    "endemic",
                    endemic,
                    proof.premises,
                    sign -> sign > 0,
                    parts -> proof.function(parts, true),
                    "If R0 > 1, there is exactly one endemic equilibrium, and it is globally asymptotically stable. It attracts every solution in which the infection is present.");
        });
        if (!theorems.isEmpty()) return;
        attempt("The disease-free case", () -> {
            Comparison proof = new Comparison(kinetics, region, diseaseFree.formulas());
            add(
                    kinetics,
                    "disease-free",
                    Optional.of(diseaseFree.state()),
                    proof.premises,
                    sign -> sign < 0,
                    proof::function,
                    "If R0 < 1, the disease-free equilibrium is globally asymptotically stable in the invariant region.");
        });
    }

    private void add(
            Kinetics kinetics,
            String kind,
            Optional<double[]> state,
            Premises premises,
            IntPredicate holdsAt,
            Function<Lyapunov, Expr> function,
            String statement) {
        boolean applies = side.filter(holdsAt::test).isPresent();
        Lyapunov parts = new Lyapunov(kinetics, applies ? state : Optional.empty());
        Shown lyapunov = Shown.of(function.apply(parts));
        premises.include(kinetics.premises);
        if (!accumulating.isEmpty())
            parts.notes.add("It leaves out " + String.join(", ", accumulating) + ", which can only accumulate.");
        theorems.add(new Theorem(kind, statement, premises.list(), lyapunov, applies, parts.notes));
    }
}
