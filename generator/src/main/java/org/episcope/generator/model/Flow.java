package org.episcope.generator.model;

import org.episcope.generator.graph.Expr;
import org.episcope.generator.graph.Role;

/**
 * A movement between compartments, or the feed of a delay or of a count.
 *
 * @param name empty if nothing can count it
 * @param source position among the states, or -1 for outside
 * @param target position among the states, or -1 for outside
 * @param chance where the randomness in its amount comes from
 */
public record Flow(String name, int source, int target, Expr rate, Chance chance) {
    /** What makes the amount that a flow moves differ from its mean in a random model. */
    public sealed interface Chance {}

    /**
     * People move at random.
     *
     * @param line the name of the flow as it was written, which all its stages share; empty if it has none
     */
    public record Own(String line) implements Chance {}

    /** It repeats what the flow of that name moves, with each person weighted at the moment of the move. */
    public record Echo(String flow, Expr weight) implements Chance {}

    /** It moves exactly its rate, since no people are behind it. */
    public record Smooth() implements Chance {}

    /** Returns the variable that {@code count(name)} stands for. */
    public Expr count() {
        return rate.graph().variable(Role.COUNT, name);
    }

    /** Returns whether it touches any state. One that does not is there only to be counted. */
    public boolean hasEnd() {
        return source >= 0 || target >= 0;
    }
}
