package org.episcope.generator.model;

import java.util.Optional;
import org.episcope.generator.diagnostics.Position;
import org.episcope.generator.graph.Expr;

/**
 * A {@code track} line.
 *
 * @param revert the time constant with which the estimate returns to the declared value, if it does
 * @param isLogit whether it is tracked on the logit of its place in its range
 */
public record Tracking(Position position, Expr drift, Optional<Expr> revert, boolean isLogit) {}
