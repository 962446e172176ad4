package org.episcope.generator.program;

import org.episcope.generator.design.Slot;
import org.episcope.generator.graph.Expr;

/**
 * One instruction of a routine. A node that an earlier step of the same part put in a local variable is read from
 * there, and any other node is computed inline.
 */
public sealed interface Step {
    /** Reads a node's value from a slot into a local variable. */
    record Load(Expr node, Slot slot) implements Step {}

    /** Computes a node's value into a local variable. */
    record Compute(Expr node) implements Step {}

    /** Ends the routine unless {@code smaller <= larger}. */
    record Guard(Expr smaller, Expr larger) implements Step {}

    /** Writes a value to a slot; {@code label} says what it is. */
    record Store(Slot slot, Expr value, String label) implements Step {}
}
