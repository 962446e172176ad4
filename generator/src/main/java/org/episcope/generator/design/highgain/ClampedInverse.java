package org.episcope.generator.design.highgain;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.episcope.generator.algebra.Algebra;
import org.episcope.generator.design.DesignBuilder;
import org.episcope.generator.design.Kernel;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Terms;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.model.Quantity;

/**
 * The closed-form inverse of an observability map z = ψ(x), for a map whose equations can be solved for one state at a
 * time. Each state is clamped to its range before it is used to find the next, so the inverse is defined for every z.
 */
final class ClampedInverse {
    /**
     * A divisor below this fraction of its typical size is treated as 0, and the state then keeps its last estimate.
     */
    private static final double SINGULAR = 1e-12;

    /** An infinite end of a range is replaced by this multiple of the size of the initial estimate. */
    private static final double REACH = 1e6;

    private static final int CHECKS = 25;

    /** The inverse without clamps. It equals the clamped inverse wherever the conditions {@link #inside} hold. */
    final Map<Expr, Expr> unclamped = new LinkedHashMap<>();

    final List<Kernel.Condition> inside = new ArrayList<>();

    private final DesignBuilder builder;
    private final Expr size;
    private final Memo<Double> typical;

    /**
     * An expression as {@code rest + weight * core}, where only the core contains the state that is being solved for.
     */
    private record Affine(Expr rest, Expr weight, Expr core) {}

    /** Takes the variable that holds the size of the initial estimate. */
    ClampedInverse(DesignBuilder builder, Expr size) {
        this.builder = builder;
        this.size = size;
        typical = builder.model.typicalValues(builder.parameters);
    }

    /** Returns each corrected state in terms of z and of the last estimates, or nothing if there is no closed form. */
    Optional<Map<Expr, Expr>> of(List<Expr> map, List<Expr> z, Map<Expr, Expr> last) {
        Map<Expr, Expr> solved = new LinkedHashMap<>();
        List<List<Expr>> occurring = map.stream()
                .map(equation -> Walk.variables(List.of(equation), Role.STATE))
                .toList();
        for (int before = -1; solved.size() > before; ) {
            before = solved.size();
            for (int k = 0; k < map.size(); k++) {
                List<Expr> open = occurring.get(k).stream()
                        .filter(state -> !solved.containsKey(state))
                        .toList();
                if (open.size() != 1) continue;
                Expr state = open.get(0);
                solve(map.get(k), z.get(k), state, Objects.requireNonNull(last.get(state)))
                        .ifPresent(value -> solved.put(
                                state,
                                builder.graph.label(Walk.replacing(solved).apply(value), state.name())));
            }
        }
        return solved.size() == map.size() ? Optional.of(solved) : Optional.empty();
    }

    private Optional<Expr> solve(Expr equation, Expr z, Expr state, Expr last) {
        Graph graph = builder.graph;
        Affine form = affine(equation, state);
        Expr target = graph.variable(Role.AUXILIARY, "target");
        Quantity range = builder.model.states().get(builder.states.indexOf(state));
        UnaryOperator<Expr> coreAt =
                value -> Walk.replacing(Map.of(state, value)).apply(form.core());
        return Algebra.solve(form.core(), state, target)
                .filter(inverse -> isValid(form.core(), range, inverse, target))
                .map(inverse -> {
                    Expr wanted = z.minus(form.rest());
                    UnaryOperator<Expr> stateAt =
                            value -> Walk.replacing(Map.of(target, value)).apply(inverse);
                    builder.formula(state.name(), stateAt.apply(wanted.over(form.weight())));
                    Expr core = wanted.over(form.weight());
                    Expr plainCore = core;
                    unclamped.put(
                            state, graph.label(Walk.replacing(unclamped).apply(stateAt.apply(core)), state.name()));
                    if (!form.weight().usesOnly(Role.PARAMETER)) {
                        Expr usual = Walk.replacing(
                                        Walk.pairs(builder.states, Collections.nCopies(builder.states.size(), size)))
                                .apply(form.weight());
                        Expr damping =
                                usual.times(usual).times(SINGULAR * SINGULAR).plus(1e-290);
                        noteInside(damping.times(1e14), form.weight().times(form.weight()));
                        core = form.weight()
                                .times(wanted)
                                .plus(damping.times(coreAt.apply(last)))
                                .over(form.weight().times(form.weight()).plus(damping));
                    }
                    Expr low = range.low().is(Double.NEGATIVE_INFINITY) ? size.times(-REACH) : range.low();
                    Expr high = range.high().is(Double.POSITIVE_INFINITY) ? size.times(REACH) : range.high();
                    if (!form.core().equals(state)) {
                        // Clamp the core between its values at the two ends of the state's range. Outside them, its
                        // inverse may be infinite or undefined.
                        Expr least = coreAt.apply(low).min(coreAt.apply(high));
                        Expr most = coreAt.apply(low).max(coreAt.apply(high));
                        core = core.max(least).min(most);
                        noteInside(least, plainCore);
                        noteInside(plainCore, most);
                    }
                    noteInside(low, state);
                    noteInside(state, high);
                    return stateAt.apply(core).max(low).min(high);
                });
    }

    private void noteInside(Expr smaller, Expr larger) {
        Memo<Expr> inZ = Walk.replacing(unclamped);
        inside.add(new Kernel.Condition(inZ.apply(smaller), inZ.apply(larger)));
    }

    private static Affine affine(Expr equation, Expr state) {
        Graph graph = equation.graph();
        Memo<Boolean> holds = Walk.containing(Set.of(state));
        return new Memo<Affine>((self, node) -> {
                    Affine whole = new Affine(graph.zero(), graph.one(), node);
                    if (!holds.apply(node)) return new Affine(node, graph.zero(), state);
                    if (node.isVariable()) return whole;
                    Affine a = self.apply(node.argument(0));
                    Affine b = self.apply(
                            node.argument(Math.min(1, node.arguments().size() - 1)));
                    Op op = node.op();
                    if (op == Op.NEGATE)
                        return new Affine(a.rest().negate(), a.weight().negate(), a.core());
                    if (op == Op.ADD || op == Op.SUBTRACT) {
                        if (!a.weight().is(0) && !b.weight().is(0) && !a.core().equals(b.core())) return whole;
                        return new Affine(
                                graph.apply(op, a.rest(), b.rest()),
                                graph.apply(op, a.weight(), b.weight()),
                                a.weight().is(0) ? b.core() : a.core());
                    }
                    if (op != Op.MULTIPLY && op != Op.DIVIDE) return whole;
                    if (b.weight().is(0))
                        return new Affine(
                                graph.apply(op, a.rest(), b.rest()), graph.apply(op, a.weight(), b.rest()), a.core());
                    if (a.weight().is(0) && op == Op.MULTIPLY)
                        return new Affine(a.rest().times(b.rest()), a.rest().times(b.weight()), b.core());
                    Map<Expr, Integer> factors = Terms.factors(node);
                    return new Affine(
                            graph.zero(),
                            Terms.product(graph, factors, factor -> !holds.apply(factor)),
                            Terms.product(graph, factors, holds::apply));
                })
                .apply(equation);
    }

    /**
     * Checks, at points across the state's range, that the core is monotone and that {@code inverse} really inverts it.
     */
    private boolean isValid(Expr core, Quantity state, Expr inverse, Expr target) {
        double span = 100 * Math.abs(typical.apply(state.variable()));
        double low = typical.apply(state.low());
        double high = typical.apply(state.high());
        double from = Double.isFinite(low) ? low : Math.min(-span, high - span);
        double to = Double.isFinite(high) ? high : from + 2 * span;
        Set<Double> directions = new HashSet<>();
        double previous = Double.NaN;
        for (int i = 0; i <= CHECKS; i++) {
            double x = from + (to - from) * Math.pow((i + 0.1) / (CHECKS + 0.2), 2);
            double value = Walk.evaluating(variable -> variable.equals(state.variable()) ? x : typical.apply(variable))
                    .apply(core);
            double back = Walk.evaluating(variable -> variable.equals(target) ? value : typical.apply(variable))
                    .apply(inverse);
            if (!(Math.abs(back - x) <= 1e-6 * (to - from))) return false;
            if (i > 0) directions.add(Math.signum(value - previous));
            previous = value;
        }
        return directions.size() == 1;
    }
}
