package org.episcope.generator.analysis;

import java.util.function.Function;
import org.episcope.generator.design.ObserverKind;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.episcope.generator.design.Design;
import org.episcope.generator.diagnostics.Diagnostic;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Influence;
import org.episcope.generator.model.ObserverSpec;
import org.jspecify.annotations.Nullable;

/**
 * The answers about a model. The names of the components are the keys of {@code analyze --json}.
 *
 * @param frozenAt the time at which the rates are frozen, or null if they do not change
 */
public record Analysis(
        String model,
        @Nullable Double frozenAt,
        R0 r0,
        List<Equilibrium> equilibria,
        Seen observability,
        List<Gains> observers) {
    /** Past this, dense linear algebra would take minutes. */
    private static final int MOST_STATES = 600;

    /** R0; a null says that there is no small formula, or no value. */
    public record R0(
            @Nullable String formula, @Nullable Double value, List<String> newInfections, List<String> notes) {}

    /** An equilibrium; a state that grows for ever there has the value null. */
    public record Equilibrium(
            String kind,
            Map<String, Double> state,
            Map<String, String> formulas,
            boolean stable,
            List<Eigenvalue> eigenvalues) {}

    /** An eigenvalue of the Jacobian. */
    public record Eigenvalue(double real, double imaginary) {}

    /**
     * What the outputs show.
     *
     * @param rank null if the model is too large to decide
     * @param extraMeasurements those that raise the rank most, each alone, to {@code rankWithExtra}
     */
    public record Seen(
            @Nullable Integer rank,
            int size,
            List<String> observable,
            List<String> unobservable,
            List<String> extraMeasurements,
            @Nullable Integer rankWithExtra,
            List<String> map,
            List<String> singularWhere) {}

    /** What an observer's design has derived, and its errors and warnings. */
    public record Gains(String name, String kind, Map<String, String> formulas, List<String> notes) {}

    /** Analyses a model, given the kind of each of its observers. */
    public static Analysis of(CheckedModel model, Question question, Function<ObserverSpec, ObserverKind> kinds) {
        if (model.states().size() > MOST_STATES)
            throw new IllegalArgumentException("a model may have " + MOST_STATES + " states at most to be analysed");
        AutonomousSystem frozen = new AutonomousSystem(model, question);
        Seen seen = new Identifiability(frozen, question.unknown()).result();
        List<Integer> named = Influence.infected(
                model,
                model.outputs().stream()
                        .map(output -> Influence.asRate(model, output))
                        .toList());
        List<Integer> infected = DiseaseFree.withCarriers(frozen, named);
        List<NewInfection> infections = NewInfection.find(frozen, infected);
        Optional<DiseaseFree> diseaseFree =
                infected.isEmpty() ? Optional.empty() : Optional.of(DiseaseFree.of(frozen, infected, infections));
        R0 r0 = model.infected().isEmpty()
                ? new R0(null, null, List.of(), List.of("The model has no `infected` line, which R0 needs."))
                : new NextGeneration(frozen, infected, infections, diseaseFree.orElseThrow()).result();
        return new Analysis(
                model.name(),
                frozen.dependsOnTime() ? question.time() : null,
                r0,
                Equilibria.of(frozen, infected, diseaseFree),
                seen,
                model.observers().stream().map(spec -> gains(model, spec, kinds.apply(spec))).toList());
    }

    private static Gains gains(CheckedModel model, ObserverSpec spec, ObserverKind kind) {
        Diagnostics diagnostics = new Diagnostics();
        Map<String, String> formulas = kind.design(model, spec, diagnostics)
                .map(Design::formulas)
                .orElse(Map.of());
        return new Gains(
                spec.name(),
                spec.kind().word(),
                formulas,
                diagnostics.all().stream().map(Diagnostic::summary).toList());
    }

    /** Returns the answers as JSON. */
    public String json() {
        return new ObjectMapper().valueToTree(this).toPrettyString().replace("\r", "") + "\n";
    }

    /** Returns the answers as text to read. */
    public String text() {
        return new AnalysisText(this).write();
    }
}
