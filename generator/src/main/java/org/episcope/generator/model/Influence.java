package org.episcope.generator.model;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Graph;
import org.episcope.generator.graph.Memo;
import org.episcope.generator.graph.Op;
import org.episcope.generator.graph.Role;
import org.episcope.generator.graph.Walk;

/** Which states an expression depends on, directly or through the dynamics. */
public final class Influence {
    private static final int MOST_SEARCHED = 100;

    private Influence() {}

    /** Returns the indices of the states that affect any of the expressions, directly or through the given rates. */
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

    /**
     * Returns the indices of the infected states. Without an {@code infected} line, they are inferred as a minimal set
     * of states that stay at 0 once they are all 0, and that then make all outputs 0. The result is empty if no proper
     * subset of the states does that, or if the model is too large to search.
     */
    public static List<Integer> infected(CheckedModel model, List<Expr> outputs) {
        List<Expr> states = model.stateVariables();
        if (!model.infected().isEmpty() || states.size() > MOST_SEARCHED) return model.infected();
        List<Double> start = model.valuesAt(List.of(), Map.of()).applyAll(states);
        List<Integer> all = IntStream.range(0, states.size())
                .boxed()
                .sorted(Comparator.comparing(i -> -start.get(i)))
                .toList();
        List<Integer> least = stayingAtZero(model, all);
        for (int spared : all) {
            List<Integer> fewer =
                    stayingAtZero(model, least.stream().filter(i -> i != spared).toList());
            if (vanishing(model, fewer).applyAll(outputs).stream().allMatch(output -> output.is(0))) least = fewer;
        }
        boolean silences = vanishing(model, least).applyAll(outputs).stream().allMatch(output -> output.is(0));
        return silences && least.size() < states.size()
                ? least.stream().sorted().toList()
                : List.of();
    }

    private static List<Integer> stayingAtZero(CheckedModel model, List<Integer> states) {
        Memo<Expr> atZero = vanishing(model, states);
        List<Integer> staying = states.stream()
                .filter(i -> atZero.apply(model.rates().get(i)).is(0))
                .toList();
        return staying.size() == states.size() ? states : stayingAtZero(model, staying);
    }

    /** Returns a function that sets some states to 0. */
    public static Memo<Expr> vanishing(CheckedModel model, List<Integer> states) {
        return vanishing(
                model.graph(),
                states.stream().map(i -> model.states().get(i).variable()).toList());
    }

    /** Returns a function that sets some variables to 0. */
    public static Memo<Expr> vanishing(Graph graph, List<Expr> variables) {
        Set<Expr> zeroed = Set.copyOf(variables);
        return new Memo<>((self, node) -> zeroed.contains(node)
                        || (node.op() == Op.POWER
                                && !node.argument(1).isInteger()
                                && self.apply(node.argument(0)).is(0))
                ? graph.zero()
                : node.map(self::apply));
    }

    /** Returns an output with each count replaced by its flow's rate. */
    public static Expr asRate(CheckedModel model, Output output) {
        return asRate(model, output.value());
    }

    /** Returns a value with each count replaced by its flow's rate. */
    public static Expr asRate(CheckedModel model, Expr value) {
        if (!value.uses(Role.COUNT)) return value;
        Map<Expr, Expr> rates = new HashMap<>();
        model.flows().forEach(flow -> rates.put(flow.count(), flow.rate()));
        return Walk.replacing(rates).apply(value);
    }
}
