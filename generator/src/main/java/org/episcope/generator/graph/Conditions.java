package org.episcope.generator.graph;

/**
 * Builds a model's conditions as nodes whose value is 1 where the condition holds and 0 elsewhere. Each comparison
 * stays a separate node, so that a later stage can find the switches (the discontinuities of the equations) even after
 * expressions have been substituted into one another.
 */
public final class Conditions {
    private Conditions() {}

    /** Returns a comparison; {@code test} is {@link Op#IF_LESS} or {@link Op#IF_AT_MOST}. */
    public static Expr compare(Op test, Expr smaller, Expr larger) {
        Graph graph = smaller.graph();
        return graph.apply(test, smaller, larger, graph.one(), graph.zero());
    }

    public static Expr and(Expr first, Expr second) {
        return choose(first, second, first.graph().zero());
    }

    public static Expr or(Expr first, Expr second) {
        return choose(first, first.graph().one(), second);
    }

    public static Expr not(Expr condition) {
        return choose(condition, condition.graph().zero(), condition.graph().one());
    }

    /** Returns {@code if(condition, then, otherwise)}. */
    public static Expr choose(Expr condition, Expr then, Expr otherwise) {
        return then.is(1) && otherwise.is(0) ? condition : condition.ifPositive(then, otherwise);
    }

    /** Returns whether a node compares two numbers. */
    public static boolean isComparison(Expr node) {
        return node.op().isChoice()
                && node.argument(2).is(1)
                && node.argument(3).is(0)
                && !isChoiceByCondition(node);
    }

    /** Returns whether a node has the form {@code if(condition, then, otherwise)} that {@link #choose} builds. */
    public static boolean isChoiceByCondition(Expr node) {
        return node.op() == Op.IF_LESS && node.argument(0).is(0) && isCondition(node.argument(1));
    }

    private static boolean isCondition(Expr node) {
        return node.op().isChoice()
                && node.arguments().subList(2, 4).stream()
                        .allMatch(branch -> branch.is(0) || branch.is(1) || isCondition(branch));
    }

    /** Returns whether a node is a switch, that is, a discontinuous operation: a comparison or a {@code floor}. */
    public static boolean isSwitch(Expr node) {
        return node.op() == Op.FLOOR || isComparison(node);
    }
}
