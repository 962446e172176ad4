package org.episcope.generator.model;

import java.util.Arrays;
import java.util.List;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;

/**
 * A sum of states that is known and stays so.
 *
 * @param remainder the member whose starting value is written as the rest of the total, or -1
 * @param isBalancedInPairs whether as many enter it from each other total, and from outside all totals, as leave for there
 */
public record Total(Position position, List<Integer> members, Expr value, int remainder, boolean isBalancedInPairs) {
    /** Returns the sum less its value, which is always 0. */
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
