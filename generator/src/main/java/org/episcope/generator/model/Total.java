package org.episcope.generator.model;

import java.util.List;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;

/**
 * A sum of states that is known and stays so.
 *
 * @param remainder the member whose starting value is written as the rest of the total, or -1
 */
public record Total(Position position, List<Integer> members, Expr value, int remainder) {
    /** Returns the sum less its value, which is always 0. */
    public Expr surplus(List<Expr> states) {
        return value.graph().sum(members.stream().map(states::get).toList()).minus(value);
    }
}
