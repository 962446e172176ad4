package org.episcope.generator.graph;

import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;

/** Traversals of the expression graph that visit each shared node only once. */
public final class Walk {
    private Walk() {}

    /** Returns the nodes under the roots, each after its arguments. */
    public static List<Expr> nodes(Collection<Expr> roots) {
        Set<Expr> seen = new LinkedHashSet<>();
        for (Expr root : roots) visit(root, seen);
        return List.copyOf(seen);
    }

    private static void visit(Expr node, Set<Expr> seen) {
        if (seen.contains(node)) return;
        for (Expr argument : node.arguments()) visit(argument, seen);
        seen.add(node);
    }

    /** Returns the variables with a role that occur under the roots. */
    public static List<Expr> variables(Collection<Expr> roots, Role role) {
        return nodes(roots).stream()
                .filter(node -> node.isVariable() && node.uses(role))
                .toList();
    }

    /** Returns how often each node is an argument or a root. */
    public static Map<Expr, Integer> uses(List<Expr> roots) {
        Map<Expr, Integer> uses = new HashMap<>();
        for (Expr root : roots) uses.merge(root, 1, Integer::sum);
        for (Expr node : nodes(roots)) {
            for (Expr argument : node.arguments()) uses.merge(argument, 1, Integer::sum);
        }
        return uses;
    }

    /**
     * Returns a function that substitutes each value of the map for its key. The values themselves are not rewritten.
     */
    public static Memo<Expr> replacing(Map<Expr, Expr> replacements) {
        return new Memo<>((self, node) -> {
            Expr replacement = replacements.get(node);
            return replacement != null ? replacement : keepLabel(node, node.map(self::apply));
        });
    }

    /**
     * Returns a function that substitutes each value of the map for its key, and does so recursively within the values.
     */
    public static Memo<Expr> expanding(Map<Expr, Expr> definitions) {
        return new Memo<>((self, node) -> {
            Expr definition = definitions.get(node);
            return keepLabel(node, definition != null ? self.apply(definition) : node.map(self::apply));
        });
    }

    /** Gives a rewritten node the label of the original node, and returns the rewritten node. */
    public static Expr keepLabel(Expr old, Expr rewritten) {
        old.graph().labelOf(old).ifPresent(label -> old.graph().label(rewritten, label));
        return rewritten;
    }

    /** Returns a function that says whether an expression contains any of the given nodes. */
    public static Memo<Boolean> containing(Set<Expr> wanted) {
        return new Memo<>((self, node) ->
                wanted.contains(node) || node.arguments().stream().anyMatch(self::apply));
    }

    /** Returns a function that evaluates expressions, given the values of the variables. */
    public static Memo<Double> evaluating(ToDoubleFunction<Expr> variables) {
        return new Memo<>((self, node) -> switch (node.op()) {
            case CONSTANT -> node.value();
            case VARIABLE -> variables.applyAsDouble(node);
            default ->
                node.op()
                        .apply(node.arguments().stream()
                                .mapToDouble(self::apply)
                                .toArray());
        });
    }

    /** Returns a map from each key to the value at the same position. The lists must have the same length. */
    public static <T> Map<Expr, T> pairs(List<Expr> keys, List<T> values) {
        Map<Expr, T> pairs = new LinkedHashMap<>();
        for (int i = 0; i < keys.size(); i++) pairs.put(keys.get(i), values.get(i));
        return pairs;
    }
}
