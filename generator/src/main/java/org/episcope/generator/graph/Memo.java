package org.episcope.generator.graph;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;

/** A memoized function of nodes: it is computed once for each node. The rule may call it recursively. */
public final class Memo<T> implements Function<Expr, T> {
    private final Map<Expr, T> known = new HashMap<>();
    private final BiFunction<Memo<T>, Expr, T> rule;

    public Memo(BiFunction<Memo<T>, Expr, T> rule) {
        this.rule = rule;
    }

    @Override
    public T apply(Expr node) {
        T result = known.get(node);
        if (result == null) {
            result = rule.apply(this, node);
            known.put(node, result);
        }
        return result;
    }

    public List<T> applyAll(List<Expr> nodes) {
        return nodes.stream().map(this).toList();
    }
}
