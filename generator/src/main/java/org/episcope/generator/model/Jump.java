package org.episcope.generator.model;

import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;

/**
 * An instantaneous transfer between compartments.
 *
 * @param flow the index of the flow that represents the jump, which has a rate of 0 and can be counted
 * @param period the time between repetitions, or 0 if the jump happens once
 */
public record Jump(Position position, int flow, Expr amount, Expr time, Expr period) {}
