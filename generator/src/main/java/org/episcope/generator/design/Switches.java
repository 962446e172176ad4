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
 * The switches of one generated class. Each becomes a mode that a stepper can hold, so that the equations are smooth
 * between two stops. Outside a step, each is decided where it stands.
 */
public final class Switches {
    private final DesignBuilder builder;
    private final Graph graph;
    private final List<Expr> inTime = new ArrayList<>();
    private final List<Expr> onStates = new ArrayList<>();

    /** What stands in for each switch, and for each corner in time. */
    private final Map<Expr, Expr> replacements = new HashMap<>();

    private final Memo<Expr> replacing = new Memo<>((self, node) -> replace(node));
    private List<Expr> variables = List.of();
    private Memo<Boolean> varies = Walk.containing(Set.of());

    Switches(DesignBuilder builder) {
        this.builder = builder;
        graph = builder.graph;
    }

    /**
     * Finds the switches in what a class integrates, and returns it with their modes in their place. The class's other
     * kernels get the same modes when the design is finished.
     *
     * @param variables what the runtime hands to the kernels of the switches on the states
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
     * Returns a comparison that changes where a function of time has a corner, a peak or its steepest rise. A stop there
     * shows the stepper a pulse that it could otherwise pass between two stages.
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

    /** A corner takes one side in each step too, since a derivative by the time jumps there. */
    private void lockCorner(Expr node, Expr isFirstLess) {
        if (node.op() != Op.MIN && node.op() != Op.MAX && node.op() != Op.ABS) return;
        Expr first = replacing.apply(node.argument(0));
        Expr second = node.op() == Op.ABS ? first.negate() : replacing.apply(node.argument(1));
        Expr mode = replacing.apply(isFirstLess);
        replacements.put(node, node.op() == Op.MIN ? mode.ifPositive(first, second) : mode.ifPositive(second, first));
    }

    /** In a model with dates, a row shows the moment before a switch at its time. */
    private Expr atRow(Expr node) {
        return builder.model.dates().origin().isEmpty() ? node : earlier(node);
    }

    /** Returns an expression with each switch in time on the side that it had a moment before. */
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

    /** Returns a kernel with the modes in it. */
    Kernel lock(Kernel kernel) {
        boolean hasEffect = !isEmpty() || builder.model.dates().origin().isPresent();
        return hasEffect && !kernel.isSetUp() ? kernel.map(replacing::apply) : kernel;
    }

    /** Returns the kernels that find the switches. */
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
