package org.episcope.generator.analysis;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.algebra.SymbolicMatrix;
import org.episcope.generator.analysis.Analysis.Theorem;
import org.episcope.generator.design.ObserverKind;
import org.episcope.generator.diagnostics.Diagnostic;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Formula;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Influence;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.runtime.internal.model.TimeLayout;
import org.jspecify.annotations.Nullable;

/** Puts the parts of an analysis together. */
final class Analyst {
    /** With more states than this, dense linear algebra would take minutes. */
    private static final int MOST_STATES = 600;

    private static final int LONGEST_FORMULA = 200;

    private final CheckedModel model;
    private final Question question;
    private final AutonomousSystem frozen;
    private final List<String> leftOut = new ArrayList<>();

    Analyst(CheckedModel model, Question question) {
        if (model.states().size() > MOST_STATES)
            throw new IllegalArgumentException("a model may have " + MOST_STATES + " states at most to be analysed");
        this.model = model;
        this.question = question;
        frozen = new AutonomousSystem(model, question);
    }

    Analysis answer(Function<ObserverSpec, ObserverKind> kinds) {
        List<Phase> phases = Phase.of(frozen);
        Analysis.Seen seen = new Identifiability(frozen, question.unknown(), leftOut).result(phases);
        List<Integer> infected = DiseaseFree.withCarriers(
                frozen,
                Influence.infected(
                        model,
                        model.outputs().stream()
                                .map(output -> Influence.asRate(model, output))
                                .toList()));
        List<NewInfection> infections = NewInfection.find(frozen, infected);
        Optional<DiseaseFree> diseaseFree =
                infected.isEmpty() ? Optional.empty() : Optional.of(DiseaseFree.of(frozen, infected, infections));
        Analysis.R0 r0 = model.infected().isEmpty()
                ? new Analysis.R0(
                        null,
                        null,
                        null,
                        List.of(),
                        null,
                        null,
                        List.of("The model has no `infected` line, which R0 needs."))
                : new NextGeneration(frozen, infected, infections, diseaseFree.orElseThrow()).result();
        List<Equilibria.Found> found = Equilibria.of(frozen, infected, diseaseFree);
        Optional<double[]> endemic = found.stream()
                .filter(one -> one.kind().equals("endemic"))
                .map(Equilibria.Found::state)
                .filter(state -> infected.stream().allMatch(i -> state[i] > 0))
                .findFirst();
        GlobalStability proofs = new GlobalStability(frozen, infected, endemic);
        diseaseFree.ifPresentOrElse(
                free -> proofs.prove(free, r0),
                () -> proofs.undecided.add("Global stability is undecided, because the model has no `infected` line."));
        EndemicFormulas elimination = new EndemicFormulas(frozen);
        boolean isProved = proofs.theorems.stream()
                .anyMatch(theorem -> theorem.equilibrium().equals("endemic"));
        Map<Expr, Expr> solved = isProved || endemic.isPresent() ? elimination.solve() : Map.of();
        List<Analysis.Equilibrium> equilibria = new ArrayList<>();
        for (Equilibria.Found one : found) {
            boolean isFree = one.kind().equals("disease-free");
            boolean fits = !isFree && holdAt(solved, one.state());
            Optional<Theorem> theorem = proofs.theorems.stream()
                    .filter(proved -> proved.applies() && proved.equilibrium().equals(one.kind()))
                    .findFirst();
            equilibria.add(Equilibria.describe(
                    frozen,
                    one,
                    infected,
                    isFree ? withoutDisease(diseaseFree.orElseThrow()) : shown(fits ? solved : Map.of()),
                    !isFree && (theorem.isPresent() || (fits && elimination.isUnique)),
                    theorem));
        }
        return new Analysis(
                model.name(),
                frozen.dependsOnTime() ? question.time().in(model) : null,
                phases.stream()
                        .skip(1)
                        .map(phase -> label(model, phase.start()))
                        .toList(),
                equations(),
                jacobian(),
                r0,
                equilibria,
                new Analysis.Global(
                        proofs.bounds,
                        proofs.boundConditions,
                        proofs.theorems,
                        shown(isProved ? solved : Map.of()),
                        proofs.undecided),
                seen,
                model.observers().stream()
                        .map(spec -> gains(spec, kinds.apply(spec)))
                        .toList(),
                leftOut);
    }

    private boolean holdAt(Map<Expr, Expr> formulas, double[] state) {
        Memo<Double> values = frozen.at(state);
        return !formulas.isEmpty()
                && Equilibria.isSame(
                        formulas.keySet().stream().mapToDouble(values::apply).toArray(),
                        formulas.values().stream().mapToDouble(values::apply).toArray());
    }

    private static Map<String, Shown> shown(Map<Expr, Expr> formulas) {
        Map<String, Shown> shown = new LinkedHashMap<>();
        formulas.forEach((state, formula) -> shown.put(state.name(), Shown.of(formula)));
        return shown;
    }

    private Map<String, Shown> withoutDisease(DiseaseFree free) {
        Map<Expr, Expr> formulas =
                free.formulas().isEmpty() ? new LinkedHashMap<>() : Walk.pairs(frozen.states, free.formulas());
        formulas.values()
                .removeIf(formula -> formula.isConstant() || Formula.of(formula).length() > LONGEST_FORMULA);
        formulas.keySet().removeIf(state -> !frozen.compartmentOf(state.name()).equals(Optional.of(state.name())));
        return shown(formulas);
    }

    private Map<String, Shown> equations() {
        if (frozen.states.size() <= Analysis.MOST_PRINTED) return shown(Walk.pairs(frozen.states, model.rates()));
        leftOut.add("The equations and the Jacobian are written out only for models of up to " + Analysis.MOST_PRINTED
                + " states, and F and V for as many infected compartments.");
        return Map.of();
    }

    private Analysis.@Nullable Matrix jacobian() {
        int size = frozen.states.size();
        return size > Analysis.MOST_PRINTED
                ? null
                : Analysis.Matrix.of(
                        frozen.names,
                        SymbolicMatrix.dense(frozen.graph, Calculus.jacobian(model.rates(), frozen.states), size));
    }

    private static String label(CheckedModel model, double time) {
        double days = time * TimeLayout.days(model.timeUnit());
        return model.dates()
                .origin()
                .map(origin ->
                        origin.plusDays((long) Math.floor(days + 1e-6) + 1).toString())
                .orElseGet(() -> AnalysisText.number(time));
    }

    private Analysis.Gains gains(ObserverSpec spec, ObserverKind kind) {
        Diagnostics diagnostics = new Diagnostics();
        Map<String, Shown> formulas = new LinkedHashMap<>();
        kind.design(model, spec, diagnostics)
                .ifPresent(design ->
                        design.formulas().forEach((name, formula) -> formulas.put(name, Shown.tidied(formula))));
        return new Analysis.Gains(
                spec.name(),
                spec.kind().word(),
                formulas,
                diagnostics.errorCount() > 0 || formulas.keySet().stream().anyMatch(name -> name.startsWith("gain"))
                        ? ""
                        : kind.withoutGains(),
                diagnostics.all().stream().map(Diagnostic::summary).toList());
    }
}
