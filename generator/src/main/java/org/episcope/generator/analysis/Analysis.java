package org.episcope.generator.analysis;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.episcope.generator.design.ObserverKind;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.model.CheckedModel;
import org.episcope.generator.model.ObserverSpec;
import org.jspecify.annotations.Nullable;

/**
 * The results of analysing a model. The names of the components are the keys of {@code analyze --json}.
 *
 * @param switches the first times, or dates, at which the model switches or jumps
 * @param frozenAt the time at which time-dependent rates are evaluated, or null if no rate depends on time
 */
public record Analysis(
        String model,
        @Nullable Double frozenAt,
        List<String> switches,
        Map<String, Shown> equations,
        @Nullable Matrix jacobian,
        R0 r0,
        List<Equilibrium> equilibria,
        Global globalStability,
        Seen observability,
        List<Gains> observers,
        List<String> leftOut) {
    /** The equations and matrices of more states than this are not written out. */
    static final int MOST_PRINTED = 16;

    /** A square matrix over some states, with the entries that are not 0 by row and column. */
    public record Matrix(List<String> states, Map<String, Map<String, Shown>> entries) {
        static Matrix of(List<String> states, List<List<Expr>> rows) {
            Map<String, Map<String, Shown>> entries = new LinkedHashMap<>();
            for (int i = 0; i < rows.size(); i++) {
                for (int j = 0; j < rows.size(); j++) {
                    if (!rows.get(i).get(j).is(0))
                        entries.computeIfAbsent(states.get(i), unused -> new LinkedHashMap<>())
                                .put(states.get(j), Shown.tidied(rows.get(i).get(j)));
                }
            }
            return new Matrix(states, entries);
        }
    }

    /**
     * The basic reproduction number. The formula is null if no small one was found, and the value is null if R0 is
     * undefined.
     *
     * @param atStart the reproduction number at the declared initial state, or null if it is within 1% of R0 and on the
     *     same side of 1
     * @param transmissions the matrix F of new infections
     * @param transitions the matrix V of the other transitions of the infected
     */
    public record R0(
            @Nullable Shown formula,
            @Nullable Double value,
            @Nullable Double atStart,
            List<String> newInfections,
            @Nullable Matrix transmissions,
            @Nullable Matrix transitions,
            List<String> notes) {}

    /**
     * An equilibrium. A state that grows without bound there, such as cumulative deaths, has the value null.
     *
     * @param formulas closed forms for the states, each in terms of the parameters and the states listed before it
     * @param stability whether it is locally stable, unstable or undecided
     * @param unique whether it is known to be the only endemic equilibrium at which every state is positive
     * @param global {@code proved} if it is globally asymptotically stable at the given values, and otherwise
     *     {@code undecided}
     */
    public record Equilibrium(
            String kind,
            Map<String, Double> state,
            Map<String, Shown> formulas,
            boolean stable,
            String stability,
            List<Eigenvalue> eigenvalues,
            boolean unique,
            String global,
            @Nullable Shown lyapunov,
            List<Shown> conditions) {}

    /**
     * A statement on global stability that is proved for all parameter values that meet its conditions.
     *
     * @param equilibrium the kind of equilibrium that it concerns, {@code disease-free} or {@code endemic}
     * @param applies whether R0, at the given values, is on the side of 1 that the statement requires
     */
    public record Theorem(
            String equilibrium,
            String statement,
            List<Shown> conditions,
            Shown lyapunov,
            boolean applies,
            List<String> notes) {}

    /**
     * The results on global stability.
     *
     * @param region the inequalities that define a positively invariant region
     * @param undecided the reason why each unsuccessful attempt at a proof failed
     */
    public record Global(
            List<Shown> region,
            List<Shown> regionConditions,
            List<Theorem> theorems,
            Map<String, Shown> endemicFormulas,
            List<String> undecided) {}

    /** An eigenvalue of the Jacobian. */
    public record Eigenvalue(double real, double imaginary) {}

    /**
     * The results on observability and structural identifiability.
     *
     * @param rank the rank of the observability matrix, or null if the model is too large to decide
     * @param undecided the variables whose identifiability depends on the time course of the switches, jumps or inputs
     * @param extraMeasurements the best additional measurements, any one of which raises the rank to
     *     {@code rankWithExtra}
     * @param ambiguous the variables that are locally but not globally identifiable, because they differ in a second
     *     solution that gives the same outputs
     * @param witness every value that differs in that second solution
     */
    public record Seen(
            @Nullable Integer rank,
            int size,
            List<String> observable,
            List<String> unobservable,
            List<String> undecided,
            List<String> extraMeasurements,
            @Nullable Integer rankWithExtra,
            List<String> observableDerived,
            List<String> unobservableDerived,
            List<Shown> combinations,
            List<String> ambiguous,
            Map<String, Double> witness,
            List<Shown> map,
            List<Shown> singularWhere) {}

    /** The formulas, such as gains, that were derived for an observer, and the errors and warnings from its design. */
    public record Gains(String name, String kind, Map<String, Shown> formulas, String remark, List<String> notes) {}

    /** Analyses a model, given the kind of each of its observers. */
    public static Analysis of(CheckedModel model, Question question, Function<ObserverSpec, ObserverKind> kinds) {
        return new Analyst(model, question).answer(kinds);
    }

    /** Returns the answers as JSON. */
    public String json() {
        return new ObjectMapper().valueToTree(this).toPrettyString().replace("\r", "") + "\n";
    }

    /** Returns the answers as text to read. */
    public String text() {
        return new AnalysisText(this, new TextPage(model)).write();
    }

    /** Returns the answers as a LaTeX document. */
    public String latex() {
        return new AnalysisText(this, new LatexPage(model)).write();
    }

    /** Returns a model's flow diagram, for Graphviz. */
    public static String diagram(CheckedModel model, Question question) {
        return new FlowDiagram(new AutonomousSystem(model, question)).write();
    }
}
