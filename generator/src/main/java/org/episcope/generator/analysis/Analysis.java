package org.episcope.generator.analysis;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.episcope.generator.design.Design;
import org.episcope.generator.design.ObserverKind;
import org.episcope.generator.diagnostics.Diagnostic;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.Influence;
import org.episcope.generator.model.ObserverSpec;
import org.episcope.runtime.internal.model.TimeLayout;
import org.jspecify.annotations.Nullable;

/**
 * The answers about a model. The names of the components are the keys of {@code analyze --json}.
 *
 * @param switches the first times, or dates, at which the model switches or jumps
 * @param frozenAt the time at which the rates are frozen, or null if they do not change
 */
public record Analysis(
        String model,
        @Nullable Double frozenAt,
        List<String> switches,
        R0 r0,
        List<Equilibrium> equilibria,
        Seen observability,
        List<Gains> observers) {
    /** Past this, dense linear algebra would take minutes. */
    private static final int MOST_STATES = 600;

    /**
     * R0; a null says that there is no small formula, or no value.
     *
     * @param atStart the reproduction number at the declared start, or null if it is the same
     */
    public record R0(
            @Nullable String formula,
            @Nullable Double value,
            @Nullable Double atStart,
            List<String> newInfections,
            List<String> notes) {}

    /**
     * An equilibrium; a state that grows for ever there has the value null.
     *
     * @param stability {@code stable}, "unstable" or {@code undecided}
     */
    public record Equilibrium(
            String kind,
            Map<String, Double> state,
            Map<String, String> formulas,
            boolean stable,
            String stability,
            List<Eigenvalue> eigenvalues) {}

    /** An eigenvalue of the Jacobian. */
    public record Eigenvalue(double real, double imaginary) {}

    /**
     * What the outputs show.
     *
     * @param rank null if the model is too large to decide
     * @param undecided those that only some course of the switches, jumps or inputs might show
     * @param extraMeasurements those that raise the rank most, each alone, to {@code rankWithExtra}
     */
    public record Seen(
            @Nullable Integer rank,
            int size,
            List<String> observable,
            List<String> unobservable,
            List<String> undecided,
            List<String> extraMeasurements,
            @Nullable Integer rankWithExtra,
            List<String> map,
            List<String> singularWhere) {}

    /** What an observer's design has derived, and its errors and warnings. */
    public record Gains(String name, String kind, Map<String, String> formulas, String remark, List<String> notes) {}

    /** Analyses a model, given the kind of each of its observers. */
    public static Analysis of(CheckedModel model, Question question, Function<ObserverSpec, ObserverKind> kinds) {
        if (model.states().size() > MOST_STATES)
            throw new IllegalArgumentException("a model may have " + MOST_STATES + " states at most to be analysed");
        AutonomousSystem frozen = new AutonomousSystem(model, question);
        List<Phase> phases = Phase.of(frozen);
        Seen seen = new Identifiability(frozen, question.unknown()).result(phases);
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
                ? new R0(null, null, null, List.of(), List.of("The model has no `infected` line, which R0 needs."))
                : new NextGeneration(frozen, infected, infections, diseaseFree.orElseThrow()).result();
        return new Analysis(
                model.name(),
                frozen.dependsOnTime() ? question.time().in(model) : null,
                phases.stream()
                        .skip(1)
                        .map(phase -> label(model, phase.start()))
                        .toList(),
                r0,
                Equilibria.of(frozen, infected, diseaseFree),
                seen,
                model.observers().stream()
                        .map(spec -> gains(model, spec, kinds.apply(spec)))
                        .toList());
    }

    private static String label(CheckedModel model, double time) {
        double days = time * TimeLayout.days(model.timeUnit());
        return model.dates()
                .origin()
                .map(origin ->
                        origin.plusDays((long) Math.floor(days + 1e-6) + 1).toString())
                .orElseGet(() -> AnalysisText.number(time));
    }

    private static Gains gains(CheckedModel model, ObserverSpec spec, ObserverKind kind) {
        Diagnostics diagnostics = new Diagnostics();
        Map<String, String> formulas =
                kind.design(model, spec, diagnostics).map(Design::formulas).orElse(Map.of());
        return new Gains(
                spec.name(),
                spec.kind().word(),
                formulas,
                diagnostics.errorCount() > 0 || formulas.keySet().stream().anyMatch(name -> name.startsWith("gain"))
                        ? ""
                        : kind.withoutGains(),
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
