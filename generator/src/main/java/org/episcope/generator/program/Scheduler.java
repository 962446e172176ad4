package org.episcope.generator.program;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.episcope.generator.design.Kernel;
import org.episcope.generator.design.Slot;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Op;

/** Orders a kernel's computations into steps, and splits the steps into parts that each fit in one Java method. */
final class Scheduler {
    /** HotSpot never compiles a method of over 8,000 bytes. The costs below are upper bounds in bytes. */
    private static final int PART_COST = 7_600;

    private static final int NODE_COST = 4;
    private static final int CHOICE_COST = 8;
    private static final int STEP_COST = 13;

    /** An expression with more operations than this gets its own local variable, to keep generated lines readable. */
    private static final int LONGEST_INLINE = 12;

    private final Kernel kernel;
    private final Map<Expr, Slot> slots;

    /** The names of the arrays, in the order in which a part loads values from them. */
    private final List<String> arrays;

    private final Map<Expr, Integer> uses = new HashMap<>();
    private final Set<Expr> named = new HashSet<>();
    private final Map<Expr, Integer> inlineSizes = new HashMap<>();
    private final List<Step> steps = new ArrayList<>();
    private final Map<Expr, Slot> spilled = new HashMap<>();

    /** Takes a kernel, and the slot of each variable and of each precomputed subexpression. */
    Scheduler(Kernel kernel, Map<Expr, Slot> slots) {
        this.kernel = kernel;
        this.slots = slots;
        arrays = slots.values().stream().map(Slot::name).distinct().toList();
    }

    int workspace() {
        return spilled.size();
    }

    Program.Routine schedule() {
        kernel.roots().forEach(this::count);
        // A guarded kernel overwrites its inputs, so all results are computed into local variables before any is
        // stored.
        List<Expr> inPlace = kernel.conditions().isEmpty()
                ? List.of()
                : kernel.results().stream().map(Kernel.Result::value).toList();
        inPlace.forEach(this::count);
        for (Kernel.Condition condition : kernel.conditions()) {
            order(condition.smaller());
            order(condition.larger());
            steps.add(new Step.Guard(condition.smaller(), condition.larger()));
        }
        inPlace.forEach(this::order);
        for (Kernel.Result result : kernel.results()) {
            order(result.value());
            steps.add(new Step.Store(result.slot(), result.value(), result.label()));
        }
        int operations = (int) uses.keySet().stream()
                .filter(node -> !isLeaf(node) && node.op() != Op.NEGATE)
                .count();
        List<List<Step>> parts = cut();
        List<List<Expr>> needs = parts.stream().map(this::needs).toList();
        needs.stream()
                .flatMap(List::stream)
                .filter(named::contains)
                .forEach(node -> spilled.putIfAbsent(node, new Slot("workspace", spilled.size())));
        return new Program.Routine(
                kernel.method(),
                IntStream.range(0, parts.size())
                        .mapToObj(i -> complete(parts.get(i), needs.get(i)))
                        .toList(),
                operations,
                !kernel.conditions().isEmpty());
    }

    private boolean isLeaf(Expr node) {
        if (node.isVariable() && !slots.containsKey(node))
            throw new IllegalStateException(kernel.method() + " has no slot for " + node);
        return node.isConstant() || slots.containsKey(node);
    }

    private void count(Expr node) {
        if (uses.merge(node, 1, Integer::sum) == 1 && !isLeaf(node))
            node.arguments().forEach(this::count);
    }

    /**
     * Adds the steps that compute a node, and returns how many operations remain inline at the place where it is used.
     */
    private int order(Expr node) {
        if (isLeaf(node) || named.contains(node)) return 0;
        Integer known = inlineSizes.get(node);
        if (known != null) return known;
        int size = 1;
        for (Expr argument : node.arguments()) size += order(argument);
        boolean shared = uses.getOrDefault(node, 0) > 1 && (node.op() != Op.NEGATE || size > 1);
        if (shared || size > LONGEST_INLINE) {
            named.add(node);
            steps.add(new Step.Compute(node));
            return 0;
        }
        inlineSizes.put(node, size);
        return size;
    }

    private List<List<Step>> cut() {
        List<List<Step>> parts = new ArrayList<>(List.of(new ArrayList<>()));
        Set<Expr> known = new HashSet<>();
        int cost = 0;
        for (Step step : steps) {
            int more = cost(step, known);
            if (cost + more > PART_COST) {
                parts.add(new ArrayList<>());
                known.clear();
                cost = 0;
                more = cost(step, known);
            }
            cost += more;
            parts.get(parts.size() - 1).add(step);
        }
        return parts;
    }

    /**
     * Returns a step's size in bytecode, including the loading of values that its part does not have yet and the saving
     * of its result.
     */
    private int cost(Step step, Set<Expr> known) {
        List<Expr> read = new ArrayList<>();
        int cost = STEP_COST + visit(step, read::add);
        for (Expr node : read) cost += known.add(node) ? STEP_COST : 0;
        if (step instanceof Step.Compute compute) known.add(compute.node());
        return cost + (step instanceof Step.Compute ? NODE_COST : 0);
    }

    /**
     * Passes each loaded or named node that a step reads to {@code reader}, and returns the cost of the step's
     * expression.
     */
    private int visit(Step step, Consumer<Expr> reader) {
        if (step instanceof Step.Guard guard) return visit(guard.smaller(), reader) + visit(guard.larger(), reader);
        return step instanceof Step.Compute compute
                ? visitArguments(compute.node(), reader)
                : visit(((Step.Store) step).value(), reader);
    }

    private int visit(Expr node, Consumer<Expr> reader) {
        if (node.isConstant()) return NODE_COST;
        if (!isLeaf(node) && !named.contains(node)) return visitArguments(node, reader);
        reader.accept(node);
        return NODE_COST;
    }

    private int visitArguments(Expr node, Consumer<Expr> reader) {
        int cost = node.op().isChoice() ? CHOICE_COST : NODE_COST;
        for (Expr argument : node.arguments()) cost += visit(argument, reader);
        return cost;
    }

    /** Returns the nodes that a part reads but does not compute, and must therefore load. */
    private List<Expr> needs(List<Step> part) {
        Set<Expr> needs = new LinkedHashSet<>();
        part.forEach(step -> visit(step, needs::add));
        for (Step step : part) {
            if (step instanceof Step.Compute compute) needs.remove(compute.node());
        }
        return List.copyOf(needs);
    }

    private List<Step> complete(List<Step> part, List<Expr> needs) {
        List<Step> whole = new ArrayList<>();
        Set<Expr> unread = new HashSet<>(needs);
        if (!kernel.loadsLate()) whole.addAll(loads(needs, unread));
        for (Step step : part) {
            boolean overwrites =
                    step instanceof Step.Store && !kernel.conditions().isEmpty();
            if (!unread.isEmpty()) whole.addAll(loads(overwrites ? needs : needs(List.of(step)), unread));
            whole.add(step);
            if (step instanceof Step.Compute compute && spilled.containsKey(compute.node()))
                whole.add(new Step.Store(spilled.get(compute.node()), compute.node(), ""));
        }
        return whole;
    }

    /** Returns a load step for each of the nodes that is in {@code unread}, and removes those nodes from that set. */
    private List<Step.Load> loads(List<Expr> nodes, Set<Expr> unread) {
        return nodes.stream()
                .filter(unread::remove)
                .map(node -> new Step.Load(node, Objects.requireNonNull(slots.getOrDefault(node, spilled.get(node)))))
                .sorted(Comparator.comparing(
                                (Step.Load load) -> arrays.indexOf(load.slot().name()))
                        .thenComparingInt(load -> load.slot().index()))
                .toList();
    }
}
