package org.episcope.generator.design;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.episcope.generator.algebra.Calculus;
import org.episcope.generator.algebra.Enclosure;
import org.episcope.generator.graph.Conditions;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Formula;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.episcope.runtime.internal.model.SwitchLayout;
import org.episcope.runtime.internal.model.TimeLayout;

/**
 * The switches of one generated class, which are its discontinuous operations, such as {@code t < 30}.
 *
 * <p>Each switch is replaced by a mode: a stored value that the integrator holds fixed (locks) during a step, so that
 * the equations are smooth within the step. Outside a step, each switch is evaluated directly.
 */
public final class Switches {
    private final DesignBuilder builder;
    private final Graph graph;
    private final List<Expr> inTime = new ArrayList<>();
    private final List<Expr> onStates = new ArrayList<>();

    /** The replacement for each switch, and for each {@code min}, {@code max} or {@code abs} of a function of time. */
    private final Map<Expr, Expr> replacements = new HashMap<>();

    private final Memo<Expr> replacing = new Memo<>((self, node) -> replace(node));
    private List<Expr> variables = List.of();
    private Memo<Boolean> varies = Walk.containing(Set.of());

    Switches(DesignBuilder builder) {
        this.builder = builder;
        graph = builder.graph;
    }

    /**
     * Finds the switches in the equations that a class integrates, and returns the equations with each switch replaced
     * by its mode. The class's other kernels get the same replacements when the design is finished.
     *
     * @param variables the variables that the runtime passes to the kernels that evaluate state-dependent switches
     * @param rates the variables' rates, and anything else that must be smooth within a step
     */
    public List<Expr> lock(List<Expr> variables, List<Expr> rates) {
        this.variables = variables;
        varies = Walk.containing(Set.copyOf(variables));
        List<Expr> nodes = Walk.nodes(rates);
        Set<Expr> times = new LinkedHashSet<>();
        for (Expr node : nodes) {
            if (Conditions.isSwitch(node) && varies.apply(node)) onStates.add(node);
            if (Conditions.isSwitch(node) && isOfTime(node)) times.add(node);
        }
        Set<Expr> present = Set.copyOf(nodes);
        Map<Expr, Expr> corners = new LinkedHashMap<>();
        for (Expr node : Walk.nodes(builder.resolve(builder.model.rates()))) {
            if (present.contains(node) && isOfTime(node)) landmark(node).ifPresent(sign -> corners.put(node, sign));
        }
        times.addAll(corners.values());
        inTime.addAll(times);
        List<Expr> all = Lists.concat(inTime, onStates);
        List<Expr> modes = builder.field("modes", Lists.tabulate(all.size(), k -> "mode " + (k + 1)));
        Expr isLocked = builder.field("modesAreLocked", "modes are locked");
        for (int k = 0; k < all.size(); k++) {
            Expr locked = graph.label(isLocked.ifPositive(modes.get(k), atRow(all.get(k))), "switch " + (k + 1));
            replacements.put(all.get(k), locked);
            replacements.put(locked, locked);
        }
        corners.forEach(this::lockCorner);
        return replacing.applyAll(rates);
    }

    private boolean isOfTime(Expr node) {
        return node.uses(Role.TIME) && !varies.apply(node);
    }

    /**
     * Returns a comparison that changes its value where a function of time has a corner, a peak or its steepest rise.
     * The integrator ends a step there, so that it cannot miss a narrow pulse that lies between two Runge-Kutta stages.
     */
    private Optional<Expr> landmark(Expr node) {
        Op op = node.op();
        if (op == Op.MIN || op == Op.MAX)
            return Optional.of(Conditions.compare(Op.IF_LESS, node.argument(0), node.argument(1)));
        boolean turnsAtZero = op == Op.ABS
                || op == Op.TANH
                || op == Op.EXP
                || (op == Op.POWER
                        && node.argument(1).isInteger()
                        && node.argument(1).value() % 2 == 0)
                || (op == Op.MULTIPLY && node.argument(0).equals(node.argument(1)));
        if (!turnsAtZero) return Optional.empty();
        Expr argument = node.argument(0);
        boolean keepsSign = builder.signs.neverNegative(argument) || builder.signs.neverPositive(argument);
        return keepsSign ? Optional.empty() : Optional.of(Conditions.compare(Op.IF_LESS, argument, graph.zero()));
    }

    /**
     * Makes a {@code min}, {@code max} or {@code abs} use one branch throughout a step, since its time derivative is
     * discontinuous at the corner.
     */
    private void lockCorner(Expr node, Expr isFirstLess) {
        if (node.op() != Op.MIN && node.op() != Op.MAX && node.op() != Op.ABS) return;
        Expr first = replacing.apply(node.argument(0));
        Expr second = node.op() == Op.ABS ? first.negate() : replacing.apply(node.argument(1));
        Expr mode = replacing.apply(isFirstLess);
        replacements.put(node, node.op() == Op.MIN ? mode.ifPositive(first, second) : mode.ifPositive(second, first));
    }

    /**
     * Returns a switch as it is evaluated at a row. In a model with dates, that is just before the row's time, so a
     * switch at exactly that time has not happened yet.
     */
    private Expr atRow(Expr node) {
        return builder.model.dates().origin().isEmpty() ? node : earlier(node);
    }

    /** Returns an expression in which each time-dependent switch is evaluated just before the current time. */
    public Expr justBefore(Expr expression) {
        return new Memo<Expr>((self, node) -> Conditions.isSwitch(node) && node.uses(Role.TIME)
                        ? earlier(node)
                        : Walk.keepLabel(node, node.map(self::apply)))
                .apply(expression);
    }

    private Expr earlier(Expr node) {
        Expr earlier = graph.label(graph.time().plus(-TimeLayout.MOMENT), "just before t");
        Memo<Expr> shifted = new Memo<>((self, part) -> part.equals(graph.time()) ? earlier : part.map(self::apply));
        Expr moved = shifted.apply(node);
        replacements.putIfAbsent(moved, moved);
        return moved;
    }

    private Expr replace(Expr node) {
        Expr replacement = replacements.get(node);
        if (replacement != null) return replacement;
        if (Conditions.isSwitch(node)
                && node.uses(Role.TIME)
                && builder.model.dates().origin().isPresent()) return atRow(node);
        return Walk.keepLabel(node, node.map(replacing::apply));
    }

    /** Returns whether the equations are smooth. */
    boolean isEmpty() {
        return inTime.isEmpty() && onStates.isEmpty() && builder.model.jumps().isEmpty();
    }

    /** Returns the kernel with each switch replaced by its mode. */
    Kernel lock(Kernel kernel) {
        boolean hasEffect = !isEmpty() || builder.model.dates().origin().isPresent();
        return hasEffect && !kernel.isSetUp() ? kernel.map(replacing::apply) : kernel;
    }

    /** Returns the kernels with which the runtime locates the times at which the switches change. */
    List<Kernel> kernels() {
        Expr from = graph.variable(Role.SIGNAL, "from");
        Expr to = graph.variable(Role.SIGNAL, "to");
        Enclosure enclosure = new Enclosure(builder.signs, Map.of(graph.time(), new Enclosure.Interval(from, to)));
        List<Enclosure.Interval> ranges = inTime.stream().map(enclosure::of).toList();
        List<String> labels = inTime.stream().map(Switches::label).toList();
        KernelBuilder modes = new KernelBuilder("computeTimeModes", false)
                .reads("from", from)
                .reads("to", to)
                .fills(
                        "lowest",
                        labels,
                        ranges.stream().map(Enclosure.Interval::low).toList())
                .fills(
                        "highest",
                        labels,
                        ranges.stream().map(Enclosure.Interval::high).toList());
        List<Expr> values = replacing.applyAll(onStates.stream()
                .map(node -> node.op() == Op.FLOOR
                        ? node.argument(0)
                        : node.argument(1).minus(node.argument(0)))
                .toList());
        List<String> names = onStates.stream().map(Switches::label).toList();
        List<Expr> rates = variables.stream()
                .map(variable -> graph.variable(Role.SIGNAL, "rate of " + variable))
                .toList();
        List<Expr> speeds = Lists.concat(rates, List.of(graph.one()));
        List<Expr> slopes = Calculus.jacobian(values, Lists.concat(variables, List.of(graph.time()))).stream()
                .map(row -> graph.sum(row.entrySet().stream()
                        .map(entry -> entry.getValue().times(speeds.get(entry.getKey())))
                        .toList()))
                .toList();
        return List.of(
                modes.build(),
                ofVariables("computeSwitchValues")
                        .fills("values", names, values)
                        .build(),
                ofVariables("computeSwitchSlopes")
                        .reads("rates", rates)
                        .fills("slopes", names, slopes)
                        .build());
    }

    private static String label(Expr node) {
        return node.op() == Op.FLOOR ? node.toString() : Formula.condition(node);
    }

    private KernelBuilder ofVariables(String method) {
        return new KernelBuilder(method, false).reads("t", graph.time()).reads("variables", variables);
    }

    SwitchLayout layout() {
        return new SwitchLayout(
                inTime.size(),
                onStates.size(),
                Lists.positions(onStates.size(), k -> onStates.get(k).op() == Op.FLOOR),
                Lists.positions(onStates.size(), k -> onStates.get(k).op() == Op.IF_AT_MOST),
                builder.model.jumps().size());
    }
}
