package org.episcope.generator.model;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Walk;

/** Which states an expression depends on, directly or through the dynamics. */
public final class Influence {
    private Influence() {}

    /** Returns the positions of the states from which a change reaches any of the expressions, under the given rates. */
    public static List<Integer> on(List<Expr> expressions, List<Expr> states, List<Expr> rates) {
        Map<Expr, Expr> rateOf = Walk.pairs(states, rates);
        Set<Expr> seen = new HashSet<>(expressions);
        Deque<Expr> open = new ArrayDeque<>(seen);
        while (!open.isEmpty()) {
            Expr node = open.pop();
            Expr rate = rateOf.get(node);
            for (Expr next : rate == null ? node.arguments() : List.of(rate)) {
                if (seen.add(next)) open.push(next);
            }
        }
        return IntStream.range(0, states.size())
                .filter(i -> seen.contains(states.get(i)))
                .boxed()
                .toList();
    }

    /** Returns an output with each count replaced by its flow's rate. */
    public static Expr asRate(CheckedModel model, Output output) {
        Map<Expr, Expr> rates = new HashMap<>();
        model.flows().forEach(flow -> rates.put(flow.count(), flow.rate()));
        return Walk.replacing(rates).apply(output.value());
    }
}
