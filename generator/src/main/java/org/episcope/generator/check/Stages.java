package org.episcope.generator.check;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Limits;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Terms;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.Quantity;
import org.episcope.generator.syntax.Statement;
import org.episcope.generator.syntax.Term;

/**
 * Records how many stages each compartment has, and creates the state variables for the stages of compartments and
 * delays.
 */
final class Stages {
    private static final int DELAY_STAGES = 4;

    private final Context context;
    private final Map<String, Integer> counts = new HashMap<>();

    Stages(Context context) {
        this.context = context;
    }

    /** Reads the flows' {@code in n stages}, which must be known before any state's name is translated. */
    void read(Scope scope, List<Statement> statements) {
        for (Statement statement : statements) {
            if (!(statement.body() instanceof Statement.Flow flow) || flow.stages() == null) continue;
            scope.translator.repeat(statement.loops(), Bindings.NONE, bindings -> read(scope, flow, bindings));
        }
    }

    private void read(Scope scope, Statement.Flow flow, Bindings bindings) {
        Term stages = Objects.requireNonNull(flow.stages());
        if (flow.source() == null) {
            context.diagnostics.error(
                    Code.DYNAMICS, stages.position(), "an inflow has no source to divide into stages", "use `delay`");
            return;
        }
        int count = count(scope, stages, bindings);
        scope.find(flow.source(), bindings, Statement.Sort.STATE).ifPresent(source -> {
            Integer earlier = counts.putIfAbsent(source.name(), count);
            if (earlier != null && earlier != count) {
                context.diagnostics.error(
                        Code.DYNAMICS,
                        stages.position(),
                        "`" + source.name() + "` is already divided into " + earlier + " stages by another flow",
                        "give each flow that leaves after the stay the same number of stages");
            }
            if (earlier != null) return;
            for (int k = 1; k < count; k++) context.countElement(Statement.Sort.STATE, stages.position());
        });
    }

    private int count(Scope scope, Term term, Bindings bindings) {
        Expr value = context.restrict(scope.translator.value(term, bindings), term.position(), "a number of stages");
        if (value.isConstant() && value.value() >= 1 && value.value() == Math.rint(value.value()))
            return (int) Math.min(value.value(), Limits.STATES + 1);
        if (value.isConstant())
            context.diagnostics.error(
                    Code.OUT_OF_RANGE, term.position(), "a number of stages must be whole, and 1 or more");
        return 1;
    }

    /** Returns the variable of a compartment, or those of its stages. */
    List<Expr> of(String compartment) {
        int count = counts.getOrDefault(compartment, 1);
        return count == 1 ? List.of(context.graph.variable(Role.STATE, compartment)) : numbered(compartment, count);
    }

    /** Returns the states of a delay. */
    List<Expr> ofDelay(Element delay, Statement.Delay line) {
        Term stages = line.stages();
        return numbered(delay.name(), stages == null ? DELAY_STAGES : count(delay.scope(), stages, delay.bindings()));
    }

    private List<Expr> numbered(String name, int count) {
        return IntStream.rangeClosed(1, count)
                .mapToObj(k -> context.graph.variable(Role.STATE, name + " stage " + k))
                .toList();
    }

    /**
     * For a named flow or jump that takes from every stage of its source, returns those stages. The result is empty if
     * it takes from a single state.
     */
    List<Expr> splitting(Element move) {
        if (!(move.declaration().clauses().line() instanceof Statement.Flow flow) || flow.stages() != null)
            return List.of();
        List<Expr> stages = source(move, flow);
        return stages.size() > 1 ? stages : List.of();
    }

    /** Returns the stages of a named flow's source. */
    List<Expr> source(Element move, Statement.Flow flow) {
        return flow.source() == null
                ? List.of()
                : move.scope()
                        .find(flow.source(), move.bindings(), Statement.Sort.STATE)
                        .map(state -> of(state.name()))
                        .orElse(List.of());
    }

    /** Returns the name of the part of a flow that leaves one stage. */
    static String part(String flow, Expr stage) {
        return flow.isEmpty() ? "" : flow + " from " + stage.name();
    }

    /**
     * Returns the expression for {@code count} of a flow or jump, which sums over the stages if it takes from several.
     */
    Expr count(Element move) {
        List<Expr> stages = splitting(move);
        if (stages.isEmpty()) return context.graph.variable(Role.COUNT, move.name());
        return context.graph.sum(stages.stream()
                .map(stage -> context.graph.variable(Role.COUNT, part(move.name(), stage)))
                .toList());
    }

    /** Converts the total rate of a flow out of a compartment, given as its stages, into a per-capita rate. */
    static Expr perHead(Expr rate, List<Expr> stages) {
        Expr whole = rate.graph().sum(stages);
        Map<Expr, Integer> factors = Terms.factors(rate);
        return factors.getOrDefault(whole, 0) > 0
                ? Terms.ratio(rate, whole)
                : rate.over(whole.max(rate.graph().constant(1e-100)));
    }

    /**
     * Returns the rate of a flow with stages out of one stage. With n stages, its per-capita rate is n times the
     * written one.
     */
    static Expr leaving(Expr rate, List<Expr> stages, int stage) {
        return stages.size() == 1
                ? rate
                : perHead(rate, stages).times(stages.size()).times(stages.get(stage));
    }

    /**
     * Expands a declared state into its stages. The initial value and the initial variance are both divided equally
     * among them.
     */
    Stream<Quantity> expand(Quantity state) {
        List<Expr> stages = of(state.name());
        if (stages.size() == 1) return Stream.of(state);
        Expr deviation = Walk.replacing(Map.of(state.variable(), context.graph.sum(stages)))
                .apply(state.deviation())
                .times(1 / Math.sqrt(stages.size()));
        Expr share = state.value().over(context.graph.constant(stages.size()));
        return stages.stream()
                .map(stage -> new Quantity(
                        state.position(),
                        stage,
                        share,
                        deviation,
                        state.low().min(context.graph.zero()),
                        state.high()));
    }
}
