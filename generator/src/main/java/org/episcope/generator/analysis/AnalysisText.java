package org.episcope.generator.analysis;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.episcope.generator.graph.Formula;

/**
 * Writes the results of an analysis as a report. The wording is the same for plain text and LaTeX; see {@link Page}.
 */
final class AnalysisText {
    private static final int MOST_LISTED = 24;

    private final Analysis analysis;
    private final Page page;

    AnalysisText(Analysis analysis, Page page) {
        this.analysis = analysis;
        this.page = page;
    }

    String write() {
        if (analysis.frozenAt() != null)
            page.sentence("Its rates change with time. R0 and the equilibria are for the rates frozen at t = "
                    + number(analysis.frozenAt()) + " (--at).");
        List<String> switches = analysis.switches();
        if (!switches.isEmpty()) {
            page.sentence("It switches or jumps at "
                    + String.join(", ", switches.subList(0, Math.min(6, switches.size())))
                    + (switches.size() > 6 ? " and later" : "") + ". Observability is judged over these phases.");
        }
        equations();
        r0(analysis.r0());
        page.heading("Equilibria");
        analysis.equilibria().forEach(this::equilibrium);
        if (analysis.equilibria().stream()
                .allMatch(equilibrium -> equilibrium.kind().equals("disease-free")))
            page.sentence(analysis.equilibria().isEmpty() ? "None was found." : "No endemic equilibrium was found.");
        global(analysis.globalStability());
        observability(analysis.observability());
        analysis.observers().forEach(this::observer);
        if (!analysis.leftOut().isEmpty()) page.heading("Left out");
        analysis.leftOut().forEach(page::sentence);
        return page.finish();
    }

    static String number(double value) {
        return Formula.number(new BigDecimal(value).round(new MathContext(7)).doubleValue());
    }

    private static String list(List<String> entries) {
        String shown = String.join(", ", entries.subList(0, Math.min(MOST_LISTED, entries.size())));
        return entries.size() > MOST_LISTED ? shown + " and " + (entries.size() - MOST_LISTED) + " more" : shown;
    }

    private String names(List<String> names) {
        return list(names.stream().map(page::name).toList());
    }

    private void equations() {
        if (analysis.equations().isEmpty()) return;
        page.heading("Equations");
        analysis.equations().forEach((state, rate) -> page.formula(state + "'", rate));
        Analysis.Matrix jacobian = analysis.jacobian();
        if (jacobian == null) return;
        page.sentence("The Jacobian has its rows and columns in that order:");
        page.matrix("J", jacobian);
    }

    private void r0(Analysis.R0 r0) {
        page.heading("Basic reproduction number");
        if (r0.formula() != null) page.formula("R0", r0.formula());
        if (r0.value() != null)
            page.sentence("R0 = " + number(r0.value()) + (r0.formula() == null ? " (there is no short formula)" : ""));
        if (r0.atStart() != null && r0.value() != null) {
            page.sentence("That is at the disease-free equilibrium. At the declared start the reproduction number is "
                    + number(r0.atStart())
                    + (r0.atStart() > 1 && r0.value() <= 1 ? ", so an outbreak grows from there." : "."));
        }
        if (!r0.newInfections().isEmpty()) page.sentence("Taken as new infections: " + list(r0.newInfections()));
        if (r0.transmissions() != null && r0.transitions() != null) {
            page.sentence("R0 is the spectral radius of F times the inverse of V, which are for "
                    + names(r0.transmissions().states()) + ":");
            page.matrix("F", r0.transmissions());
            page.matrix("V", r0.transitions());
        }
        r0.notes().forEach(page::sentence);
    }

    private void equilibrium(Analysis.Equilibrium equilibrium) {
        long neutral = equilibrium.eigenvalues().stream()
                .filter(value -> value.real() == 0 && value.imaginary() == 0)
                .count();
        String local = equilibrium.stable()
                ? "locally stable"
                : equilibrium.stability().equals("unstable") ? "unstable" : "its stability is undecided";
        page.sentence(equilibrium.kind() + ": "
                + (equilibrium.global().equals("proved") ? "globally stable, as proved below" : local)
                + (neutral > 0 && equilibrium.stable()
                        ? ", apart from " + neutral + (neutral == 1 ? " direction" : " directions")
                                + " in which it is neutrally stable"
                        : ""));
        page.sentence("  "
                + list(equilibrium.state().entrySet().stream()
                        .map(state -> page.name(state.getKey())
                                + (state.getValue() == null ? " grows for ever" : " = " + number(state.getValue())))
                        .toList()));
        equilibrium.formulas().entrySet().stream()
                .limit(MOST_LISTED)
                .forEach(formula -> page.formula(formula.getKey(), formula.getValue()));
        page.sentence(
                equilibrium.eigenvalues().isEmpty()
                        ? "  the rates are not differentiable there, so there are no eigenvalues"
                        : "  eigenvalues "
                                + list(equilibrium.eigenvalues().stream()
                                        .filter(value -> value.imaginary() >= 0)
                                        .map(value -> number(value.real())
                                                + (value.imaginary() == 0
                                                        ? ""
                                                        : " ± " + number(value.imaginary()) + "i"))
                                        .toList()));
        if (equilibrium.unique())
            page.sentence("  It is the only endemic equilibrium at which every state is positive"
                    + (neutral > 0 ? " and the conserved sums have their starting values." : "."));
    }

    private void global(Analysis.Global global) {
        page.heading("Global stability");
        if (!global.region().isEmpty()) {
            page.sentence("No solution leaves the region where the states are not negative and");
            global.region().forEach(bound -> page.formula("", bound));
            conditions(global.regionConditions());
        }
        List<Shown> before = List.of();
        for (Analysis.Theorem theorem : global.theorems()) {
            page.sentence(
                    "Proved: " + theorem.statement() + (theorem.applies() ? " The given values are such a case." : ""));
            if (!theorem.conditions().toString().equals(before.toString())) conditions(theorem.conditions());
            else if (!before.isEmpty()) page.sentence("  The conditions are the same.");
            before = theorem.conditions();
            page.sentence("  Its Lyapunov function, with a star for a value at that equilibrium:");
            page.formula("L", theorem.lyapunov());
            theorem.notes().forEach(note -> page.sentence("  " + note));
        }
        if (!global.endemicFormulas().isEmpty()
                && analysis.equilibria().stream()
                        .noneMatch(found -> found.kind().equals("endemic"))) {
            page.sentence("Where R0 > 1, the endemic equilibrium is");
            global.endemicFormulas().forEach(page::formula);
        }
        global.undecided().forEach(page::sentence);
    }

    private void conditions(List<Shown> conditions) {
        if (!conditions.isEmpty()) page.list("  This holds for all parameters with", conditions);
    }

    private void observability(Analysis.Seen seen) {
        page.heading("Observability");
        if (seen.rank() == null) {
            page.sentence("Not decided: the model is too large.");
            return;
        }
        page.sentence("Rank " + (seen.undecided().isEmpty() ? "" : "at least ") + seen.rank() + " of " + seen.size());
        if (!seen.observable().isEmpty())
            page.sentence("Locally identifiable from the outputs: " + names(seen.observable()));
        if (!seen.undecided().isEmpty())
            page.sentence("Undecided, since it depends on the course of the switches, jumps or inputs: "
                    + names(seen.undecided()));
        if (!seen.unobservable().isEmpty()) page.sentence("Not identifiable: " + names(seen.unobservable()));
        if (!seen.observableDerived().isEmpty())
            page.sentence("Derived values that are locally identifiable: " + names(seen.observableDerived()));
        if (!seen.unobservableDerived().isEmpty())
            page.sentence("Derived values that are not identifiable: " + names(seen.unobservableDerived()));
        if (!seen.unobservable().isEmpty()) remedies(seen);
        secondSolution(seen);
        if (seen.map().isEmpty()) return;
        page.sentence("Observability map, for known parameters:");
        seen.map().forEach(row -> page.formula("", row));
        if (seen.singularWhere().isEmpty()) page.sentence("It is singular at no state.");
        else
            page.list(
                    seen.singularWhere().size() == 1
                            ? "It is singular where"
                            : "It is singular where any of these holds:",
                    seen.singularWhere());
    }

    private void remedies(Analysis.Seen seen) {
        if (!seen.combinations().isEmpty()) {
            page.list(
                    Objects.equals(seen.combinations().size(), seen.rank())
                            ? "All that is locally identifiable is a function of these combinations:"
                            : "These combinations are locally identifiable, and so are others that have no short formula:",
                    seen.combinations());
        }
        page.sentence(
                seen.extraMeasurements().isEmpty()
                        ? "No measurement of one state or flow was found that would help."
                        : (Objects.equals(seen.rankWithExtra(), seen.size())
                                        ? "Measuring any one of these too would make everything locally identifiable: "
                                        : "No one measurement makes everything identifiable; any of these raises the rank to "
                                                + seen.rankWithExtra() + ": ")
                                + names(seen.extraMeasurements()));
    }

    private void secondSolution(Analysis.Seen seen) {
        if (seen.ambiguous().isEmpty()) return;
        page.sentence("A second solution gives the same outputs, so these are not globally identifiable: "
                + names(seen.ambiguous()));
        page.sentence("  It has "
                + String.join(
                        ", ",
                        seen.witness().entrySet().stream().map(this::assignment).toList())
                + ", and the given values for the rest.");
    }

    private String assignment(Map.Entry<String, Double> value) {
        return page.name(value.getKey()) + " = " + number(value.getValue());
    }

    private void observer(Analysis.Gains observer) {
        page.heading("Observer " + observer.name() + " (" + observer.kind() + ")");
        observer.formulas().forEach(page::formula);
        if (!observer.remark().isEmpty()) page.sentence(observer.remark());
        observer.notes().forEach(page::sentence);
    }
}
