package org.episcope.generator.check;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.episcope.generator.diagnostics.Code;
import org.episcope.generator.diagnostics.Diagnostics;
import org.episcope.generator.diagnostics.Limits;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;
import org.episcope.generator.syntax.Statement;

/**
 * The state that the checks of one model share: the expression graph, the diagnostics, the counters for the size
 * limits, and the stack of definitions that are being translated.
 */
final class Context {
    private static final int LONGEST_CHAIN = 5_000;

    final Graph graph = new Graph();
    final Diagnostics diagnostics;
    final Calendar calendar;
    final Stages stages = new Stages(this);
    final Counts counts = new Counts(this);

    /**
     * The argument of each {@code floor} and the difference of the two sides of each comparison, with its position in
     * the text.
     */
    final Map<Expr, Position> switches = new LinkedHashMap<>();

    /** The labels of all indices. */
    final Set<String> labels = new HashSet<>();

    private final IdentityHashMap<Object, Integer> open = new IdentityHashMap<>();
    private final List<String> chain = new ArrayList<>();

    /**
     * For each translated definition, the length of the longest chain of definitions that starts at it.
     * {@code deepestBelow} is the longest such chain found so far under the current definition.
     */
    private final IdentityHashMap<Object, Integer> depths = new IdentityHashMap<>();

    private int deepestBelow;
    private int steps;
    private int elements;
    private int states;

    Context(Diagnostics diagnostics, Calendar calendar) {
        this.calendar = calendar;
        this.diagnostics = diagnostics;
    }

    /** Returns the placeholder for an expression whose error has already been reported. */
    Expr error() {
        return graph.variable(Role.ERROR, "?");
    }

    Expr error(Code code, Position position, String message, String remedy) {
        diagnostics.error(code, position, message, remedy);
        return error();
    }

    /**
     * Evaluates a definition by running {@code work}. If the definition is already being evaluated, this reports the
     * cycle and returns the fallback.
     */
    <T> T guarded(Object definition, String name, Position position, T fallback, Supplier<T> work) {
        Integer start = open.putIfAbsent(definition, chain.size());
        if (start != null) {
            diagnostics.error(
                    Code.CYCLE,
                    position,
                    "`" + name + "` is defined from itself: " + String.join(" -> ", chain.subList(start, chain.size()))
                            + " -> " + name);
            return fallback;
        }
        requireShortChain(1, position);
        chain.add(name);
        int beside = deepestBelow;
        deepestBelow = 0;
        T result = work.get();
        depths.put(definition, deepestBelow + 1);
        deepestBelow = Math.max(beside, deepestBelow + 1);
        chain.remove(chain.size() - 1);
        open.remove(definition);
        return result;
    }

    /**
     * Records a use of a cached definition, so that its chain of dependencies still counts towards the limit on depth.
     */
    void reuse(Object definition, Position position) {
        int depth = depths.getOrDefault(definition, 0);
        requireShortChain(depth, position);
        deepestBelow = Math.max(deepestBelow, depth);
    }

    private void requireShortChain(int more, Position position) {
        if (chain.size() + more > LONGEST_CHAIN) {
            throw diagnostics.tooLarge(
                    position, "definitions may depend on each other " + LONGEST_CHAIN + " deep at most");
        }
    }

    void noteSwitch(Expr value, Position position) {
        if (!value.isConstant()) switches.putIfAbsent(value, position);
    }

    void countStep(Position position) {
        if (++steps > Limits.EXPANSION) {
            throw diagnostics.tooLarge(
                    position,
                    "the sums, repetitions and function calls expand to more than " + Limits.EXPANSION + " operations");
        }
    }

    void countElement(Statement.Sort sort, Position position) {
        if (sort == Statement.Sort.STATE && ++states > Limits.STATES) {
            throw diagnostics.tooLarge(position, "a model may have " + Limits.STATES + " states at most");
        }
        if (++elements > Limits.ELEMENTS) {
            throw diagnostics.tooLarge(
                    position, "a model may expand to " + Limits.ELEMENTS + " declarations and flows at most");
        }
    }

    /**
     * Returns the value if all its variables have an allowed role. Otherwise reports an error and returns the error
     * placeholder.
     */
    Expr restrict(Expr value, Position position, String what, Role... allowed) {
        if (value.uses(Role.ERROR) || value.usesOnly(allowed)) return value;
        Expr culprit = Walk.nodes(List.of(value)).stream()
                .filter(node -> node.isVariable() && !node.usesOnly(allowed))
                .findFirst()
                .orElseThrow();
        return error(
                Code.DEPENDENCY,
                position,
                what + " cannot depend on `" + culprit + "`",
                switch (culprit.role()) {
                    case COUNT ->
                        "`count` belongs in an output or a derived value; elsewhere the flow's name gives its rate";
                    case LOWER, UPPER -> "bounds belong in the gains of an interval observer";
                    case STATE, TIME ->
                        what.startsWith("parameter") ? "use `let` for a value that changes with time" : "";
                    case PARAMETER -> allowed.length == 0 ? "declare it with `constant`" : "";
                    default -> "";
                });
    }
}
