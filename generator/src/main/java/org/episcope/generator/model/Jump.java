package org.episcope.generator.model;

import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;

/**
 * An instant move between compartments.
 *
 * @param flow its position among the model's flows, where it has a rate of 0 and can be counted
 * @param period the time between its repeats, or 0
 */
public record Jump(Position position, int flow, Expr amount, Expr time, Expr period) {}
