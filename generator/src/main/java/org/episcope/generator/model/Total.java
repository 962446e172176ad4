package org.episcope.generator.model;

import java.util.Arrays;
import java.util.List;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;

/**
 * A {@code total} line: a sum of states that is known and constant.
 *
 * @param remainder the member whose initial value is written as the rest of the total, as in {@code S = N - I}, or -1
 * @param isBalancedInPairs whether inflow equals outflow separately between this total and each other total, and
 *     between this total and everything that is in no total
 */
public record Total(Position position, List<Integer> members, Expr value, int remainder, boolean isBalancedInPairs) {
    /** Returns the sum of the members minus the total's value. This residual is 0 on every solution. */
    public Expr surplus(List<Expr> states) {
        return value.graph().sum(members.stream().map(states::get).toList()).minus(value);
    }

    /** Returns the position of the total that each state belongs to, or -1. */
    public static int[] owners(List<Total> totals, int states) {
        int[] owners = new int[states];
        Arrays.fill(owners, -1);
        for (int k = 0; k < totals.size(); k++) {
            for (int member : totals.get(k).members()) owners[member] = k;
        }
        return owners;
    }
}
