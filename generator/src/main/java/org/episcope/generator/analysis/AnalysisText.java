package org.episcope.generator.analysis;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Objects;
import org.episcope.generator.graph.Formula;

/** Writes an analysis for a reader. */
final class AnalysisText {
    private static final int MOST_LISTED = 24;

    private final Analysis analysis;
    private final StringBuilder text = new StringBuilder();

    AnalysisText(Analysis analysis) {
        this.analysis = analysis;
    }

    String write() {
        text.append("Model ").append(analysis.model()).append('\n');
        if (analysis.frozenAt() != null)
            line("Its rates change with time. R0 and the equilibria are for the rates frozen at t = "
                    + number(analysis.frozenAt()) + " (--at).");
        List<String> switches = analysis.switches();
        if (!switches.isEmpty()) {
            line("It switches or jumps at " + String.join(", ", switches.subList(0, Math.min(6, switches.size())))
                    + (switches.size() > 6 ? " and later" : "") + ". Observability is judged over these phases.");
        }
        r0(analysis.r0());
        heading("Equilibria");
        analysis.equilibria().forEach(this::equilibrium);
        if (analysis.equilibria().stream()
                .noneMatch(equilibrium -> !equilibrium.kind().equals("disease-free"))) {
            line(analysis.equilibria().isEmpty() ? "None was found." : "No endemic equilibrium was found.");
        }
        observability(analysis.observability());
        analysis.observers().forEach(this::observer);
        return text.toString();
    }

    private void heading(String title) {
        text.append('\n').append(title).append('\n');
    }

    private void line(String content) {
        text.append("  ").append(content).append('\n');
    }

    static String number(double value) {
        return Formula.number(new BigDecimal(value).round(new MathContext(7)).doubleValue());
    }

    private static String list(List<String> entries) {
        String shown = String.join(", ", entries.subList(0, Math.min(MOST_LISTED, entries.size())));
        return entries.size() > MOST_LISTED ? shown + " and " + (entries.size() - MOST_LISTED) + " more" : shown;
    }

    private void r0(Analysis.R0 r0) {
        heading("Basic reproduction number");
        if (r0.formula() != null) line("R0 = " + r0.formula());
        if (r0.value() != null)
            line((r0.formula() == null ? "R0 = " : "   = ")
                    + number(r0.value())
                    + (r0.formula() == null ? " (there is no small formula)" : ""));
        if (r0.atStart() != null && r0.value() != null) {
            line("That is at the disease-free equilibrium. At the declared start the reproduction number is "
                    + number(r0.atStart())
                    + (r0.atStart() > 1 && r0.value() <= 1 ? ", so an outbreak grows from there." : "."));
        }
        if (!r0.newInfections().isEmpty()) line("Taken as new infections: " + list(r0.newInfections()));
        r0.notes().forEach(this::line);
    }

    private void equilibrium(Analysis.Equilibrium equilibrium) {
        long neutral = equilibrium.eigenvalues().stream()
                .filter(value -> value.real() == 0 && value.imaginary() == 0)
                .count();
        boolean grows = equilibrium.stability().equals("unstable");
        line(equilibrium.kind() + ": "
                + (equilibrium.stable() ? "locally stable" : grows ? "unstable" : "its stability is undecided")
                + (neutral > 0 && equilibrium.stable()
                        ? ", apart from " + neutral + (neutral == 1 ? " direction" : " directions")
                                + " in which nothing pulls it back"
                        : ""));
        line("  "
                + list(equilibrium.state().entrySet().stream()
                        .map(state -> state.getKey()
                                + (state.getValue() == null
                                        ? " grows for ever"
                                        : " = "
                                                + (equilibrium.formulas().containsKey(state.getKey())
                                                        ? equilibrium.formulas().get(state.getKey()) + " = "
                                                        : "")
                                                + number(state.getValue())))
                        .toList()));
        line(
                equilibrium.eigenvalues().isEmpty()
                        ? "  the rates have no slope there, and so no eigenvalues"
                        : "  eigenvalues "
                                + list(equilibrium.eigenvalues().stream()
                                        .filter(value -> value.imaginary() >= 0)
                                        .map(value -> number(value.real())
                                                + (value.imaginary() == 0
                                                        ? ""
                                                        : " ± " + number(value.imaginary()) + "i"))
                                        .toList()));
    }

    private void observability(Analysis.Seen seen) {
        heading("Observability");
        if (seen.rank() == null) {
            line("Not decided: the model is too large.");
            return;
        }
        line("Rank " + (seen.undecided().isEmpty() ? "" : "at least ") + seen.rank() + " of " + seen.size());
        if (!seen.observable().isEmpty()) line("Can be told from the outputs: " + list(seen.observable()));
        if (!seen.undecided().isEmpty())
            line("Undecided, since it rests on the course of the switches, jumps or inputs: " + list(seen.undecided()));
        if (!seen.unobservable().isEmpty()) {
            line("Cannot be told: " + list(seen.unobservable()));
            boolean mends = Objects.equals(seen.rankWithExtra(), seen.size());
            line(
                    seen.extraMeasurements().isEmpty()
                            ? "No measurement of one state or flow was found that would help."
                            : (mends
                                            ? "Measuring any one of these too would mend it: "
                                            : "No one measurement mends it; any of these raises the rank to "
                                                    + seen.rankWithExtra() + ": ")
                                    + list(seen.extraMeasurements()));
        }
        if (seen.map().isEmpty()) return;
        line("Observability map, for known parameters:");
        seen.map().forEach(row -> line("  " + row));
        line(
                seen.singularWhere().isEmpty()
                        ? "It is singular at no state."
                        : "It is singular where " + String.join(", or ", seen.singularWhere()));
    }

    private void observer(Analysis.Gains observer) {
        heading("Observer " + observer.name() + " (" + observer.kind() + ")");
        observer.formulas().forEach((name, formula) -> line(name + " = " + formula));
        if (!observer.remark().isEmpty()) line(observer.remark());
        observer.notes().forEach(this::line);
    }
}
