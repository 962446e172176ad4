package org.episcope.generator.program;

import org.episcope.generator.design.Slot;
import org.episcope.generator.graph.Expr;

/** One instruction. An expression reads the nodes that earlier steps of its part have named, and computes the rest. */
public sealed interface Step {
    /** Names a node by reading it from a slot. */
    record Load(Expr node, Slot slot) implements Step {}

    /** Names a node by computing it. */
    record Compute(Expr node) implements Step {}

    /** Ends the routine unless one value is at most another. */
    record Guard(Expr smaller, Expr larger) implements Step {}

    /** Writes a value to a slot; {@code label} says what it is. */
    record Store(Slot slot, Expr value, String label) implements Step {}
}
